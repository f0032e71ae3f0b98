import { posix } from 'node:path';
import { headerField } from '../config/header.ts';
import {
	commonFolder,
	type FileIndex,
	inBuiltFolder,
	inSourceFolder,
	isPartial,
	isReadyMade,
	isUsable,
	languageOf,
	located,
	readObject,
	suffixOf,
	textsOf,
} from './file-index.ts';
import { importsOf, withImports } from './imports.ts';

// The source of a built file, where nothing but names tell.

/** `app.bundle.min.js` and `app/index.ts` are both "app". */
export const bareNameOf = (file: string): string =>
	posix.basename(file).replace(/([.-](min|bundle|build|compiled|src|dev))*\.\w+$/, '');

export const namesOf = (file: string): string[] =>
	/^(index|main)$/.test(bareNameOf(file))
		? [bareNameOf(file), posix.basename(posix.dirname(file))]
		: [bareNameOf(file)];

/** How well two paths agree: by the folders that they share, and then by being near the top. */
export function likeness(source: string, output: string): number {
	const [own, other] = [source, output].map((file) => posix.dirname(file).split('/')) as [string[], string[]];
	const shared = new Set(own.filter((name) => other.includes(name))).size;
	return shared * 100 + (bareNameOf(source) === bareNameOf(output) ? 50 : 0) + (isUsable(source) ? 0 : 20) - own.length;
}

const BANNER = /^[\s;]*(?:@charset[^;]*;\s*)?(\/\*[^]*?\*\/)/;
const USUAL_NAME = /^(styles?|main|theme|app|editor|admin|scripts?|custom|index|global|site|all)$/;

const lettersOf = (text: string): string => text.toLowerCase().replace(/[^a-z\d]/g, '');

/** Other people's work, which often comes with its sources. Its licence comment names the file, and not the theme. */
export function isLibrary(fileIndex: FileIndex, file: string): boolean {
	if (!fileIndex.files.has(file)) return false;
	const banner = BANNER.exec(fileIndex.read(file).slice(0, 4000))?.[1] ?? '';
	const [word = ''] = bareNameOf(file).toLowerCase().split(/[.-]/);
	const own = lettersOf(headerField(fileIndex.read('style.css'), 'Theme Name') ?? '');
	const isTheirs = /^\/\*!|licen[cs]e|copyright|\(c\)/i.test(banner) && !(own && lettersOf(banner).includes(own));
	return (
		isReadyMade(file) ||
		word === 'jquery' ||
		(isTheirs && !USUAL_NAME.test(word) && lettersOf(banner).includes(lettersOf(word)))
	);
}

export const isBeside = (source: string, output: string): boolean =>
	source === output.replace(/[.-]min(\.\w+)$/, '$1') && source !== output;

/** As src/js/vendor/x.js is, and the src/ that came inside a library's own folder is not. */
function isAmongOwnSources(source: string, output: string): boolean {
	const around = commonFolder([source, output]);
	const isOfLibrary = isReadyMade(`${around}/`) || lettersOf(around).includes(lettersOf(bareNameOf(output)));
	return inSourceFolder(source) && !isOfLibrary;
}

function mayMake(fileIndex: FileIndex, source: string, output: string): boolean {
	// Sass with the name of style.css is another sheet unless it has the header.
	if (output === 'style.css')
		return withImports(fileIndex, [source]).some((file) => /Theme Name:/i.test(fileIndex.read(file)));
	if (isBeside(source, output))
		return !fileIndex.files.has(output) || ![source, output].some((file) => isLibrary(fileIndex, file));
	if (isLibrary(fileIndex, output) && !isAmongOwnSources(source, output)) return false;
	if (isReadyMade(source) !== isReadyMade(output) && !inBuiltFolder(output) && fileIndex.files.has(output))
		return false;
	if (!isUsable(source)) return true;
	if (inBuiltFolder(source) && !inSourceFolder(source)) return false;
	if (suffixOf(source)) return inSourceFolder(source) && posix.basename(source) === posix.basename(output);
	return inSourceFolder(source) || inBuiltFolder(output) || /\.(src|dev)\.\w+$/.test(source) || suffixOf(output) !== '';
}

/** The likeliest sources among `candidates`. Several are equally likely. */
export function sourcesByName(fileIndex: FileIndex, candidates: string[], output: string): string[] {
	const language = languageOf(output);
	const sameLanguage = candidates.filter((file) => languageOf(file) === language && file !== output);
	const named = sameLanguage.filter(
		(file) => namesOf(file).includes(bareNameOf(output)) && !isPartial(file) && mayMake(fileIndex, file, output),
	);
	// What another source imports is a part of that, unless nothing else can make a file that is plainly built.
	const isImported = (file: string): boolean =>
		sameLanguage.some((other) => !suffixOf(other) && importsOf(fileIndex, other).files.includes(file));
	const entries = named.filter((file) => !isImported(file));
	const isPlainlyBuilt = !fileIndex.files.has(output) || inBuiltFolder(output) || suffixOf(output) !== '';
	const isNear = (file: string): boolean => isPlainlyBuilt || posix.dirname(file) === posix.dirname(output);
	const likely = entries.length > 0 ? entries : named.filter(isNear);
	// A readable file beside the minified one may be built itself.
	const score = (file: string): number => (isBeside(file, output) ? -Infinity : likeness(file, output));
	const best = Math.max(...likely.map(score));
	return likely.filter((file) => score(file) === best);
}

/** The theme's own files that the old source map lists, in its order. */
function mappedFiles(fileIndex: FileIndex, output: string): string[] {
	if (!fileIndex.files.has(`${output}.map`)) return [];
	const { sources, sourceRoot } = readObject(fileIndex, `${output}.map`);
	return textsOf(sources).flatMap((given) => {
		const name = given.replace(/^webpack:\/\/[^/]*\/|\?.*/g, '');
		const beside = posix.join(posix.dirname(output), ...textsOf(sourceRoot), name);
		const tries = [beside, located(fileIndex, name.replace(/^\//, ''))];
		return tries.find((file) => fileIndex.files.has(file) && file !== output && !isBeside(file, output)) ?? [];
	});
}

/** The entry that imports all that the map lists, or else the scripts that were joined. */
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
