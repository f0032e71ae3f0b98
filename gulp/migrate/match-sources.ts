// Finds the source of a built file that the old build's config does not explain: by its source map, or by its name.
import { posix } from 'node:path';
import { headerField, THEME_HEADER_FILE } from '../config/header.ts';
import {
	commonFolder,
	type FileIndex,
	inBuiltFolder,
	inLibraryFolder,
	inSourceFolder,
	isBrowserReady,
	isPartial,
	languageOf,
	pluginHeaderOf,
	readObject,
	suffixOf,
	textsOf,
	toThemePath,
} from './file-index.ts';
import { importsOf, withImports } from './imports.ts';

/** `app.bundle.min.js` and `app/index.ts` are both "app". */
const bareNameOf = (file: string): string =>
	posix.basename(file).replace(/([.-](min|bundle|build|compiled|src|dev))*\.\w+$/, '');

const namesOf = (file: string): string[] =>
	/^(index|main)$/.test(bareNameOf(file))
		? [bareNameOf(file), posix.basename(posix.dirname(file))]
		: [bareNameOf(file)];

/** A score for how alike two paths are. Shared folder names count most, then the file's name, then a short path. */
export function similarity(source: string, output: string): number {
	const [own, other] = [source, output].map((file) => posix.dirname(file).split('/')) as [string[], string[]];
	const shared = new Set(own.filter((name) => other.includes(name))).size;
	return (
		shared * 100 + (bareNameOf(source) === bareNameOf(output) ? 50 : 0) + (isBrowserReady(source) ? 0 : 20) - own.length
	);
}

const BANNER = /^[\s;]*(?:@charset[^;]*;\s*)?(\/\*[^]*?\*\/)/;
const USUAL_NAME = /^(styles?|main|theme|app|editor|admin|scripts?|custom|index|global|site|all)$/;

const lettersOf = (text: string): string => text.toLowerCase().replace(/[^a-z\d]/g, '');

/**
 * Whether a file is someone else's library, which often comes with its own sources. A library's licence comment names
 * the library, and not the theme.
 */
function isLibrary(fileIndex: FileIndex, file: string): boolean {
	if (!fileIndex.files.has(file)) return false;
	const banner = BANNER.exec(fileIndex.read(file).slice(0, 4000))?.[1] ?? '';
	const [word = ''] = bareNameOf(file).toLowerCase().split(/[.-]/);
	const own = lettersOf(headerField(fileIndex.read(THEME_HEADER_FILE), 'Theme Name') ?? '');
	const isTheirs = /^\/\*!|licen[cs]e|copyright|\(c\)/i.test(banner) && !(own && lettersOf(banner).includes(own));
	return (
		inLibraryFolder(file) ||
		word === 'jquery' ||
		(isTheirs && !USUAL_NAME.test(word) && lettersOf(banner).includes(lettersOf(word)))
	);
}

/** Whether `output` is the minified copy of `source` in the same folder, as x.min.js is of x.js. */
export const isBeside = (source: string, output: string): boolean =>
	source === output.replace(/[.-]min(\.\w+)$/, '$1') && source !== output;

/**
 * True for a library among the theme's sources, such as src/js/vendor/x.js. False for a src/ folder inside the library.
 */
function isAmongOwnSources(source: string, output: string): boolean {
	const around = commonFolder([source, output]);
	const isOfLibrary = inLibraryFolder(`${around}/`) || lettersOf(around).includes(lettersOf(bareNameOf(output)));
	return inSourceFolder(source) && !isOfLibrary;
}

function mayMake(fileIndex: FileIndex, source: string, output: string): boolean {
	// A source with the header file's name builds that file only if it contains the header.
	if (output === THEME_HEADER_FILE && !pluginHeaderOf(fileIndex))
		return withImports(fileIndex, [source]).some((file) => /Theme Name:/i.test(fileIndex.read(file)));
	if (isBeside(source, output))
		return !fileIndex.files.has(output) || ![source, output].some((file) => isLibrary(fileIndex, file));
	if (isLibrary(fileIndex, output) && !isAmongOwnSources(source, output)) return false;
	if (inLibraryFolder(source) !== inLibraryFolder(output) && !inBuiltFolder(output) && fileIndex.files.has(output))
		return false;
	if (!isBrowserReady(source)) return true;
	if (inBuiltFolder(source) && !inSourceFolder(source)) return false;
	if (suffixOf(source)) return inSourceFolder(source) && posix.basename(source) === posix.basename(output);
	return inSourceFolder(source) || inBuiltFolder(output) || /\.(src|dev)\.\w+$/.test(source) || suffixOf(output) !== '';
}

/** The likeliest source among `candidates`. If it returns several, they are equally likely. */
export function sourcesByName(fileIndex: FileIndex, candidates: string[], output: string): string[] {
	const language = languageOf(output);
	const sameLanguage = candidates.filter((file) => languageOf(file) === language && file !== output);
	const named = sameLanguage.filter(
		(file) => namesOf(file).includes(bareNameOf(output)) && !isPartial(file) && mayMake(fileIndex, file, output),
	);
	// A file that another source imports is not an entry, unless there is no other candidate for a built file.
	const isImported = (file: string): boolean =>
		sameLanguage.some((other) => !suffixOf(other) && importsOf(fileIndex, other).files.includes(file));
	const entries = named.filter((file) => !isImported(file));
	const isPlainlyBuilt = !fileIndex.files.has(output) || inBuiltFolder(output) || suffixOf(output) !== '';
	const isNear = (file: string): boolean => isPlainlyBuilt || posix.dirname(file) === posix.dirname(output);
	const likely = entries.length > 0 ? entries : named.filter(isNear);
	// x.css beside x.min.css may itself be built from Sass, so it is the last choice.
	const score = (file: string): number => (isBeside(file, output) ? -Infinity : similarity(file, output));
	const best = Math.max(...likely.map(score));
	return likely.filter((file) => score(file) === best);
}

/** The theme's files that the old source map lists, in the map's order. */
function mappedFiles(fileIndex: FileIndex, output: string): string[] {
	if (!fileIndex.files.has(`${output}.map`)) return [];
	const { sources, sourceRoot } = readObject(fileIndex, `${output}.map`);
	return textsOf(sources).flatMap((given) => {
		const name = given.replace(/^webpack:\/\/[^/]*\/|\?.*/g, '');
		const beside = posix.join(posix.dirname(output), ...textsOf(sourceRoot), name);
		const tries = [beside, toThemePath(fileIndex, name.replace(/^\//, ''))];
		return tries.find((file) => fileIndex.files.has(file) && file !== output && !isBeside(file, output)) ?? [];
	});
}

/** The entry that imports every file in the source map, or else the scripts that were concatenated. */
export function sourcesByMap(fileIndex: FileIndex, candidates: string[], output: string): string[] {
	const language = languageOf(output);
	const mapped = [...new Set(mappedFiles(fileIndex, output))].filter((file) => candidates.includes(file));
	const own = mapped.filter((file) => languageOf(file) === language);
	if (own.length === 0 || isLibrary(fileIndex, output)) return [];
	const reaches = candidates
		.filter((file) => languageOf(file) === language && !isPartial(file) && !suffixOf(file) && file !== output)
		.map((file) => ({ file, all: withImports(fileIndex, [file]) }))
		.filter(({ all }) => own.every((file) => all.includes(file)));
	const isNamesake = ({ file }: { file: string }): number => Number(namesOf(file).includes(bareNameOf(output)));
	const [entry] = reaches.sort((a, b) => isNamesake(b) - isNamesake(a) || a.all.length - b.all.length);
	if (entry) return [entry.file];
	const tops = own.filter(
		(file) => !own.some((other) => other !== file && withImports(fileIndex, [other]).includes(file)),
	);
	return tops.some(isPartial) && language === 'styles' ? [] : tops;
}
