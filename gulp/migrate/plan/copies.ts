// Finds the folders that the old build only copied.
import path, { posix } from 'node:path';
import { statOf } from '../../disk/paths.ts';
import { cssAddresses } from '../../parsers/css.ts';
import { nearness } from '../candidates.ts';
import type { DetectedTheme, TracedFile } from '../detect.ts';
import {
	type FileIndex,
	inBuiltFolder,
	inLibraryFolder,
	inSourceFolder,
	isBrowserReady,
	isInside,
	languageOf,
	relativeTo,
	suffixOf,
} from '../file-index.ts';
import { importsOf, withImports } from '../imports.ts';
import type { Draft } from './pipelines.ts';

const MEDIA = /\.(png|jpe?g|gif|webp|avif|svg|ico|woff2?|[ot]tf|eot)$/i;

export interface Copy {
	src: string;
	dest: string;
}

/** Whether the output is a finished library, which must be copied byte for byte. */
export function isCopied(fileIndex: FileIndex, { file, sources: [source = '', ...more] }: TracedFile): boolean {
	const isSame = more.length === 0 && posix.basename(source) === posix.basename(file) && isBrowserReady(source);
	if (!isSame || posix.dirname(file) === '.' || !fileIndex.files.has(source)) return false;
	return suffixOf(source) !== '' || (inLibraryFolder(source) && importsOf(fileIndex, source).files.length === 0);
}

/** Images and fonts beside a source folder are copied beside its outputs, where the stylesheets' URLs expect them. */
function besideSources({ fileIndex }: DetectedTheme, drafts: Draft[]): Copy[] {
	return drafts.flatMap(({ src, dest }) => {
		const [above, built] = [posix.dirname(src), posix.dirname(dest)];
		if (!inSourceFolder(`${above}/`) || isInside(above, dest)) return [];
		const inside = [...fileIndex.files]
			.filter((file) => isInside(above, file))
			.map((file) => relativeTo(fileIndex, above, file));
		const folders = new Set(
			inside.filter((file) => file.includes('/') && MEDIA.test(file)).map((file) => file.replace(/\/.*/, '')),
		);
		const isPlain = (name: string): boolean =>
			!inside.some((file) => isInside(name, file) && /\.(php|twig|s[ac]ss|less)$/.test(file));
		return built === '.'
			? []
			: [...folders].filter(isPlain).map((name) => ({ src: `${above}/${name}`, dest: `${built}/${name}` }));
	});
}

/** How many names two paths share at their end. */
function sharedEnd(a: string, b: string): number {
	const [own = [], other = []] = [a, b].map((file) => file.split('/').reverse());
	const at = own.findIndex((name, index) => name !== other[index]);
	return at < 0 ? own.length : at;
}

/** The original of each picture or font that the old build left, or that the theme loads in vain. */
function ofOriginals({ fileIndex, loadedFiles, traced }: DetectedTheme): Copy[] {
	const { files, theme } = fileIndex;
	const media = [...files].filter((file) => MEDIA.test(file));
	const inSheets = traced.flatMap(({ file, sources }) =>
		(languageOf(file) === 'styles' ? withImports(fileIndex, sources) : []).flatMap((source) =>
			cssAddresses(fileIndex.read(source))
				.map(({ raw }) => raw.replace(/[?#].*/, ''))
				.filter(
					(address) =>
						MEDIA.test(address) &&
						![source, sources[0]].some((from = '') => files.has(posix.join(from, '..', address))),
				)
				.map((address) => posix.join(file, '..', address)),
		),
	);
	const missing = [...new Set([...loadedFiles.map(({ file }) => file), ...inSheets])].filter(
		(file) => !languageOf(file) && !files.has(file),
	);
	const sizeOf = (file: string): number | undefined => statOf(path.resolve(theme, file))?.size;
	return [...media.filter((file) => !inSourceFolder(file)), ...missing].flatMap((file) => {
		const score = (one: string): number =>
			sharedEnd(one, file) + nearness(one, file) / 1000 + (sizeOf(one) === sizeOf(file) ? 10 : 0);
		const [source, another] = (files.has(file) ? media : [...files])
			.filter(
				(one) =>
					posix.basename(one) === posix.basename(file) &&
					!inBuiltFolder(one) &&
					(inSourceFolder(one) || inBuiltFolder(file)),
			)
			.sort((a, b) => score(b) - score(a));
		// Outside a folder of built files, a picture that only has the name of another may be the user's only copy.
		const isSure = source && (inBuiltFolder(file) || score(source) >= (files.has(file) ? 12 : 2));
		if (!isSure || (another && score(another) === score(source))) return [];
		// The topmost two folders that agree in all names below them, and that hold no code.
		let copy = { src: posix.dirname(source), dest: posix.dirname(file) };
		for (let shared = sharedEnd(source, file); shared > 2; shared--) {
			const src = posix.dirname(copy.src);
			if ([...files].some((one) => isInside(src, one) && (languageOf(one) ?? one.endsWith('.php')))) break;
			copy = { src, dest: posix.dirname(copy.dest) };
		}
		return copy;
	});
}

export function findCopies(detected: DetectedTheme, drafts: Draft[]): Copy[] {
	const { fileIndex, traced, loadedFiles, old } = detected;
	const libraries = traced
		.filter((one) => isCopied(fileIndex, one))
		.map(({ file, sources }) => ({ src: posix.dirname(sources[0] ?? ''), dest: posix.dirname(file) }));
	const isSafe = ({ src, dest }: Copy): boolean =>
		dest !== '.' &&
		!dest.startsWith('..') &&
		!isInside(src, dest) &&
		!fileIndex.files.has(src) &&
		[...fileIndex.files].some((file) => isInside(src, file)) &&
		// A copied folder no longer ships from its old path, so the theme must not load anything from there.
		!loadedFiles.some(({ file }) => isInside(src, file)) &&
		!drafts.some((draft) => isInside(src, draft.src)) &&
		!traced.some((one) => !isCopied(fileIndex, one) && one.sources.some((file) => isInside(src, file)));
	// Any Grunt or Gulp task has a source and a destination. It made a copy if the theme has that folder, or uses it.
	const isUsed = ({ dest }: Copy): boolean =>
		inBuiltFolder(`${dest}/`) ||
		[...fileIndex.files].some((file) => isInside(dest, file)) ||
		[...loadedFiles, ...traced].some(({ file }) => isInside(dest.replace(/\/.*/, ''), file)) ||
		detected.code.some((text) => text.includes(`${dest}/`));
	const known = [...old.copies.filter(isUsed), ...ofOriginals(detected)]
		.filter(isSafe)
		.sort((a, b) => a.src.length - b.src.length);
	const overlaps = ({ src }: Copy): boolean => known.some((one) => isInside(one.src, src) || isInside(src, one.src));
	const others = [...known, ...besideSources(detected, drafts).filter((copy) => isSafe(copy) && !overlaps(copy))];
	const isCoveredBy = ({ src, dest }: Copy, other: Copy): boolean =>
		other.src === src || (isInside(other.src, src) && other.dest + src.slice(other.src.length) === dest);
	const distinct = others.filter((copy, index) => !others.slice(0, index).some((other) => isCoveredBy(copy, other)));
	return [...new Map([...distinct, ...libraries].map((copy) => [copy.src, copy])).values()];
}
