import { posix } from 'node:path';
import { isBeside, isLibrary, nameOf, namesOf } from './by-name.ts';
import { withImports } from './imports.ts';
import { isPartial, languageOf, suffixOf } from './names.ts';
import { type FileIndex, located, readObject, textsOf } from './survey.ts';

/** The theme's own files that the old source map lists, in its order. */
function mappedFiles(survey: FileIndex, output: string): string[] {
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
export function sourcesByMap(survey: FileIndex, candidates: string[], output: string): string[] {
	const language = languageOf(output);
	const mapped = [...new Set(mappedFiles(survey, output))].filter((file) => candidates.includes(file));
	const own = mapped.filter((file) => languageOf(file) === language);
	if (own.length === 0 || isLibrary(survey, output)) return [];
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
