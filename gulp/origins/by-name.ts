// The source of a built file, where nothing but names and the old source map tell.
import { posix } from 'node:path';
import { importsOf, withImports } from './imports.ts';
import { inBuiltFolder, inSourceFolder, isPartial, isReadyMade, isUsable, languageOf, suffixOf } from './names.ts';
import { located, readObject, type Survey, textsOf } from './survey.ts';

/** `app.bundle.min.js` and `app/index.ts` are both "app". */
const nameOf = (file: string): string =>
	posix.basename(file).replace(/([.-](min|bundle|build|compiled|src|dev))*\.\w+$/, '');

const namesOf = (file: string): string[] =>
	/^(index|main)$/.test(nameOf(file)) ? [nameOf(file), posix.basename(posix.dirname(file))] : [nameOf(file)];

/** How well two paths agree: by the folders that they share, and then by being near the top. */
export function likeness(source: string, output: string): number {
	const [own, other] = [source, output].map((file) => posix.dirname(file).split('/')) as [string[], string[]];
	const shared = new Set(own.filter((name) => other.includes(name))).size;
	return shared * 100 + (nameOf(source) === nameOf(output) ? 50 : 0) + (isUsable(source) ? 0 : 20) - own.length;
}

/** A library that came with both a readable and a minified file. */
const isLibrary = (survey: Survey, file: string): boolean =>
	isReadyMade(file) ||
	/(^|\/)jquery[.-]/.test(file) ||
	/^[\s;]*(@charset[^;]*;\s*)?\/\*(!|((?!\*\/)[^])*(@license|\bMIT\b|\bcopyright\b|\(c\)))/i.test(survey.read(file));

export const isBeside = (source: string, output: string): boolean =>
	source === output.replace(/[.-]min(\.\w+)$/, '$1') && source !== output;

function mayMake(survey: Survey, source: string, output: string): boolean {
	// Sass with the name of style.css is another sheet unless it has the header.
	if (output === 'style.css')
		return withImports(survey, [source]).some((file) => /Theme Name:/i.test(survey.read(file)));
	if (isBeside(source, output)) return !survey.files.has(output) || !isLibrary(survey, source);
	if (survey.files.has(output) && isReadyMade(output) && !inSourceFolder(source)) return false;
	if (isReadyMade(source) !== isReadyMade(output) && !inBuiltFolder(output) && survey.files.has(output)) return false;
	if (!isUsable(source)) return true;
	if (inBuiltFolder(source) && !inSourceFolder(source)) return false;
	if (suffixOf(source)) return inSourceFolder(source) && posix.basename(source) === posix.basename(output);
	return inSourceFolder(source) || inBuiltFolder(output) || /\.(src|dev)\.\w+$/.test(source) || suffixOf(output) !== '';
}

/** The likeliest sources among `candidates`. Several are equally likely. */
export function sourcesByName(survey: Survey, candidates: string[], output: string): string[] {
	const language = languageOf(output);
	const sameLanguage = candidates.filter((file) => languageOf(file) === language && file !== output);
	const named = sameLanguage.filter(
		(file) => namesOf(file).includes(nameOf(output)) && !isPartial(file) && mayMake(survey, file, output),
	);
	// What another source imports is a part of that, unless nothing else can make a file that is plainly built.
	const isImported = (file: string): boolean =>
		sameLanguage.some((other) => !suffixOf(other) && importsOf(survey, other).files.includes(file));
	const entries = named.filter((file) => !isImported(file));
	const isPlainlyBuilt = !survey.files.has(output) || inBuiltFolder(output) || suffixOf(output) !== '';
	const isNear = (file: string): boolean => isPlainlyBuilt || posix.dirname(file) === posix.dirname(output);
	const likely = entries.length > 0 ? entries : named.filter(isNear);
	// A readable file beside the minified one may be built itself.
	const score = (file: string): number => (isBeside(file, output) ? -Infinity : likeness(file, output));
	const best = Math.max(...likely.map(score));
	return likely.filter((file) => score(file) === best);
}

/** The theme's own files that the old source map lists, in its order. */
function mappedFiles(survey: Survey, output: string): string[] {
	if (!survey.files.has(`${output}.map`)) return [];
	const { sources, sourceRoot } = readObject(survey, `${output}.map`);
	return textsOf(sources).flatMap((given) => {
		const name = given.replace(/^webpack:\/\/[^/]*\/|\?.*/g, '');
		const beside = posix.join(posix.dirname(output), ...textsOf(sourceRoot), name);
		const tries = [beside, located(survey, name.replace(/^\//, ''))];
		return tries.find((file) => survey.files.has(file) && file !== output && !isBeside(file, output)) ?? [];
	});
}

/** The entry that imports all that the map lists, or else the scripts that were joined. */
export function sourcesByMap(survey: Survey, candidates: string[], output: string): string[] {
	const language = languageOf(output);
	const mapped = [...new Set(mappedFiles(survey, output))].filter((file) => candidates.includes(file));
	const own = mapped.filter((file) => languageOf(file) === language);
	if (own.length === 0 || (isReadyMade(output) && own.every(isReadyMade))) return [];
	const reaches = candidates
		.filter((file) => languageOf(file) === language && !isPartial(file) && !suffixOf(file) && file !== output)
		.map((file) => ({ file, all: withImports(survey, [file]) }))
		.filter(({ all }) => own.every((file) => all.includes(file)));
	const isNamesake = ({ file }: { file: string }): number => Number(namesOf(file).includes(nameOf(output)));
	const [entry] = reaches.sort((a, b) => isNamesake(b) - isNamesake(a) || a.all.length - b.all.length);
	if (entry) return [entry.file];
	const tops = own.filter(
		(file) => !own.some((other) => other !== file && withImports(survey, [other]).includes(file)),
	);
	return tops.some(isPartial) && language === 'styles' ? [] : tops;
}
