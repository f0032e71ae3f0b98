// The shortest `entries` that gives some outputs, and no others.
import { posix } from 'node:path';
import { globMatcher } from '../../../disk/globs.ts';
import { foldersOf } from '../../../disk/paths.ts';
import { languageOf } from '../../../migrate/names.ts';
import { type FileIndex, from, isInside } from '../../../migrate/survey.ts';

export interface Built {
	sources: string[];
	/** The output without suffix and extension. */
	stem: string;
}

type Entries = string | string[] | Record<string, string | string[]>;

const single = (items: string[]): string | string[] => (items.length === 1 && items[0] ? items[0] : items);

/** Globs that leave out `unwanted`, each a whole folder where that has nothing wanted. */
function leavingOut(unwanted: string[], wanted: string[]): string[] {
	const globs = unwanted.map((file) => {
		const folder = foldersOf(file).find((one) => !wanted.some((other) => other.startsWith(one)));
		return folder ? `!${folder}**` : `!${file}`;
	});
	return [...new Set(globs)];
}

/** `undefined` stands for the default, which is every file. */
export function shortestEntries(survey: FileIndex, src: string, dest: string, built: Built[]): Entries | undefined {
	const named = Object.fromEntries(
		built.map(({ stem, sources }) => [
			from(survey, dest, stem),
			single(sources.map((file) => from(survey, src, file))),
		]),
	);
	const wanted = built.map(({ sources }) => from(survey, src, sources[0] ?? ''));
	const keepsNames = Object.entries(named).every(
		([name, source]) =>
			typeof source === 'string' && source.replace(/\.\w+$/, '') === name && /^(?!_)((?!\/_)[\w./@ -])+$/.test(source),
	);
	// A glob at the top of the theme would have all of it searched.
	if (!keepsNames || src === '.' || wanted.length < built.length) return named;

	const language = languageOf(wanted[0] ?? '');
	const all = [...survey.files]
		.filter((file) => isInside(src, file) && languageOf(file) === language)
		.map((file) => from(survey, src, file))
		.filter((file) => !/(^|\/)_/.test(file));
	const extension = posix.extname(wanted[0] ?? '');
	// Among its own outputs a glob must not take those, nor the ones that are yet to be built.
	const isInPlace = isInside(src, dest);
	const outputs = isInPlace && /^\.(css|js)$/.test(extension) ? [`!**/*.min${extension}`] : [];
	const ending = isInPlace ? extension : '';
	const options = ['**/*', '*'].flatMap((glob) => {
		const start = [glob + ending, ...outputs];
		const matches = globMatcher(start);
		const unwanted = all.filter((file) => matches(file) && !wanted.includes(file));
		return wanted.every((file) => matches(file)) ? [[...start, ...leavingOut(unwanted, wanted)]] : [];
	});
	if (options.some((globs) => globs.join() === '**/*')) return undefined;
	const [best = wanted] = [wanted, ...options].sort((a, b) => a.join().length - b.join().length);
	return single(best);
}
