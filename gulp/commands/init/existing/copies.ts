// The folders whose files the old build only copied.
import { posix } from 'node:path';
import { importsOf } from '../../../migrate/imports.ts';
import { inBuiltFolder, inSourceFolder, isReadyMade, isUsable, languageOf, suffixOf } from '../../../migrate/names.ts';
import type { Origin } from '../../../migrate/origins.ts';
import { type FileIndex, from, isInside } from '../../../migrate/survey.ts';
import { endsIn } from '../../../migrate/wanted.ts';
import type { Evidence } from './evidence.ts';
import type { Draft } from './pipelines.ts';

export interface Copy {
	src: string;
	dest: string;
}

/** A finished library, which must arrive byte for byte. */
export function isCopied(survey: FileIndex, { file, sources: [source = '', ...more] }: Origin): boolean {
	const isSame = more.length === 0 && posix.basename(source) === posix.basename(file) && isUsable(source);
	if (!isSame || posix.dirname(file) === '.' || !survey.files.has(source)) return false;
	return suffixOf(source) !== '' || (isReadyMade(source) && importsOf(survey, source).files.length === 0);
}

/** Pictures and fonts that lie beside a folder of sources go beside its outputs, as the sheets' addresses expect. */
function besideSources({ survey }: Evidence, drafts: Draft[]): Copy[] {
	return drafts.flatMap(({ src, dest }) => {
		const [above, built] = [posix.dirname(src), posix.dirname(dest)];
		if (!inSourceFolder(`${above}/`) || isInside(above, dest)) return [];
		const inside = [...survey.files].filter((file) => isInside(above, file)).map((file) => from(survey, above, file));
		const folders = new Set(
			inside
				.filter((file) => /\/.*\.(png|jpe?g|gif|webp|avif|svg|woff2?|[ot]tf)$/i.test(file))
				.map((file) => file.replace(/\/.*/, '')),
		);
		const isPlain = (name: string): boolean =>
			!inside.some((file) => isInside(name, file) && /\.(php|twig|s[ac]ss|less)$/.test(file));
		return built === '.'
			? []
			: [...folders].filter(isPlain).map((name) => ({ src: `${above}/${name}`, dest: `${built}/${name}` }));
	});
}

/** A picture or a font that the theme loads and lacks, and that one source folder has under the same path. */
function ofMissingFiles({ survey, wanted }: Evidence): Copy[] {
	return wanted.flatMap(({ file }) => {
		const tail = file.split('/').slice(-2).join('/');
		if (languageOf(file) || survey.files.has(file) || !tail.includes('/')) return [];
		const [source, rival] = [...survey.files].filter(
			(one) => endsIn(one, tail) && (inSourceFolder(one) || inBuiltFolder(file)),
		);
		return source && !rival ? { src: posix.dirname(source), dest: posix.dirname(file) } : [];
	});
}

export function findCopies(evidence: Evidence, drafts: Draft[]): Copy[] {
	const { survey, traced, wanted, old } = evidence;
	const libraries = traced
		.filter((one) => isCopied(survey, one))
		.map(({ file, sources }) => ({ src: posix.dirname(sources[0] ?? ''), dest: posix.dirname(file) }));
	const isSafe = ({ src, dest }: Copy): boolean =>
		dest !== '.' &&
		!dest.startsWith('..') &&
		!isInside(src, dest) &&
		!survey.files.has(src) &&
		[...survey.files].some((file) => isInside(src, file)) &&
		// What is copied no longer ships from where it is.
		!wanted.some(({ file }) => isInside(src, file)) &&
		!drafts.some((draft) => isInside(src, draft.src));
	const others = [...old.copies, ...besideSources(evidence, drafts), ...ofMissingFiles(evidence)].filter(isSafe);
	const distinct = others.filter(({ src }, index) => !others.slice(0, index).some((other) => isInside(other.src, src)));
	return [...new Map([...distinct, ...libraries].map((copy) => [copy.src, copy])).values()];
}
