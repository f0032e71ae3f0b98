// Groups the traced files into as few pipelines as will build them.
import { posix } from 'node:path';
import type { UserConfig } from '../../config/schema.ts';
import { globMatcher } from '../../disk/globs.ts';
import { foldersOf } from '../../disk/paths.ts';
import type { TracedFile } from '../detect.ts';
import {
	commonFolder,
	type FileIndex,
	isInPackage,
	isInside,
	type Language,
	languageOf,
	relativeTo,
	stemOf,
	suffixOf,
} from '../file-index.ts';

interface Built {
	sources: string[];
	/** The output's path, without `.min` and without its extension. */
	stem: string;
}

type Entries = string | string[] | Record<string, string | string[]>;

const single = (items: string[]): string | string[] => (items.length === 1 && items[0] ? items[0] : items);

/** Negated globs that exclude `unwanted`. One glob excludes a whole folder if nothing in it is wanted. */
function leavingOut(unwanted: string[], wanted: string[]): string[] {
	const globs = unwanted.map((file) => {
		const folder = foldersOf(file).find((one) => !wanted.some((other) => other.startsWith(one)));
		return folder ? `!${folder}**` : `!${file}`;
	});
	return [...new Set(globs)];
}

/** The shortest `entries` setting that gives these outputs and no others. `undefined` means the default: every file. */
function shortestEntries(fileIndex: FileIndex, src: string, dest: string, built: Built[]): Entries | undefined {
	const named = Object.fromEntries(
		built.map(({ stem, sources }) => [
			relativeTo(fileIndex, dest, stem),
			single(sources.map((file) => relativeTo(fileIndex, src, file))),
		]),
	);
	const wanted = built.map(({ sources }) => relativeTo(fileIndex, src, sources[0] ?? ''));
	const keepsNames = Object.entries(named).every(
		([name, source]) =>
			typeof source === 'string' && source.replace(/\.\w+$/, '') === name && /^(?!_)((?!\/_)[\w./@ -])+$/.test(source),
	);
	// A glob at the top of the theme would search the whole theme.
	const isOwnOutput = built.some(({ stem, sources }) => sources.join() === `${stem}.css`);
	if (!keepsNames || isOwnOutput || src === '.' || wanted.length < built.length) return named;

	const language = languageOf(wanted[0] ?? '');
	const all = [...fileIndex.files]
		.filter((file) => isInside(src, file) && languageOf(file) === language)
		.map((file) => relativeTo(fileIndex, src, file))
		.filter((file) => !/(^|\/)_/.test(file));
	const extension = posix.extname(wanted[0] ?? '');
	// Where outputs are written among the sources, the glob must not match them, now or once they are built.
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

type PipelineConfig = NonNullable<NonNullable<UserConfig['pipelines']>[string]>;

/** A pipeline before it has a name. */
export type Draft = PipelineConfig & Required<Pick<PipelineConfig, 'type' | 'src' | 'dest'>>;

const DEFAULTS = {
	styles: { src: 'assets/css/src', dest: 'assets/css' },
	scripts: { src: 'assets/js/src', dest: 'assets/js' },
};

const topOf = (file: string): string => /^(\.\.\/)*[^/]+(?=\/)/.exec(file)?.[0] ?? '.';

/** An entry's sources, without those from packages. */
const ownSources = ({ sources }: Built): string[] => sources.filter((file) => !isInPackage(file));

/** A script and the stylesheet that it imports are one entry. So are a readable file and its minified copy. */
function entriesOf(fileIndex: FileIndex, traced: TracedFile[]): (Built & { keys: PipelineConfig })[] {
	const outputOf = ({ script, file }: TracedFile): string => script ?? file;
	// We write x-rtl.min.css. To get x.min-rtl.css, as some themes load it, the suffix becomes part of the name.
	const nameOf = (file: string): string =>
		suffixOf(file) &&
		fileIndex.files.has(file.replace(/\.css$|$/, '-rtl.css')) &&
		!fileIndex.files.has(`${stemOf(file)}-rtl.min.css`)
			? `${stemOf(file)}.min`
			: stemOf(file);
	const keyOf = (one: TracedFile): string => [nameOf(outputOf(one)), languageOf(outputOf(one)), one.sources].join();
	return [...new Map(traced.map((one) => [keyOf(one), one])).values()].map((first) => {
		const all = traced.filter((one) => keyOf(one) === keyOf(first));
		const [output, { sources }] = [outputOf(first), first];
		const [stem, extension] = [nameOf(output), posix.extname(output)];
		// Build both x.js and x.min.js if both exist, or the one that is not loaded would go stale.
		const isThere = (file: string): boolean =>
			fileIndex.files.has(file) && !sources.includes(file) && !traced.some((one) => one.file === file);
		const suffixes = ['', '.min'].filter(
			(suffix) =>
				all.some(({ file }) => (stem.endsWith('.min') ? '' : suffixOf(file)) === suffix) ||
				isThere(stem + suffix + extension),
		);
		const sheets = posix.dirname(all.find(({ script }) => script)?.file ?? output);
		const plugins: PipelineConfig['plugins'] = [
			...(sources.some((file) => file.endsWith('.less')) ? [{ use: 'gulp-less', on: 'source' as const }] : []),
			...(first.hasOwnPostcss ? [{ use: 'gulp-postcss', reads: ['postcss.config.*', '.postcssrc*'] }] : []),
		];
		const keys: PipelineConfig = {
			type: all.some(({ isModule }) => isModule) ? 'modules' : languageOf(output),
			suffix: suffixes.length > 1 ? ['', '.min'] : suffixes[0] === '' ? '' : undefined,
			global: all.find(({ global }) => global)?.global,
			stylesDest: sheets === posix.dirname(output) ? undefined : sheets,
			splitStyles:
				all.some(({ script, file }) => script && posix.basename(stemOf(file)) !== posix.basename(stem)) || undefined,
			plugins: plugins.length > 0 ? plugins : undefined,
		};
		return { stem, sources, keys };
	});
}

export function draftPipelines(fileIndex: FileIndex, traced: TracedFile[]): Draft[] {
	const groups = new Map<string, ReturnType<typeof entriesOf>>();
	for (const entry of entriesOf(fileIndex, traced)) {
		const { stylesDest, ...keys } = { ...entry.keys, splitStyles: undefined };
		// Group by top folder. A `src` that spanned the theme would make every script in it a source.
		const topFolders = [topOf(ownSources(entry)[0] ?? ''), topOf(entry.stem)];
		const isOther = (key: string): boolean =>
			Boolean(stylesDest) && (groups.get(key) ?? []).some((one) => (one.keys.stylesDest ?? stylesDest) !== stylesDest);
		const usual = JSON.stringify([keys, topFolders]);
		const key = isOther(usual) ? usual + stylesDest : usual;
		groups.set(key, [...(groups.get(key) ?? []), entry]);
	}
	return [...groups.values()].map((group) => {
		const src = commonFolder(group.flatMap(ownSources));
		const dest = commonFolder(group.map(({ stem }) => stem));
		const { type = 'styles', ...keys } = (group.find(({ keys }) => keys.stylesDest) ?? group[0])?.keys ?? {};
		const splitStyles = group.some((one) => one.keys.splitStyles) || undefined;
		return { type, src, dest, entries: shortestEntries(fileIndex, src, dest, group), ...keys, splitStyles };
	});
}

/** Whether the built-in pipeline makes a file with no config at all. */
export function isBuiltByDefault({ file, script = file, sources, isModule }: TracedFile): boolean {
	const { src, dest } = DEFAULTS[languageOf(script) ?? 'styles'];
	const [source = ''] = sources;
	const stem = dest + source.slice(src.length).replace(/\.\w+$/, '');
	return !isModule && sources.length === 1 && isInside(src, source) && stemOf(file) === stem && suffixOf(file) !== '';
}

/** Names a pipeline after what sets it apart: its first plugin, or its source folder. */
function nameFor({ type, src, dest, plugins = [] }: Draft): string {
	if (type === 'blocks' || type === 'modules') return type;
	const word = plugins[0]?.use?.replace('gulp-', '') ?? (dest === '.' || src === '.' ? 'root' : posix.basename(src));
	return `${word.replace(/\W+/g, '-')}-${type}`;
}

/**
 * Puts the first pipeline of each type in `paths`, if `paths` can express it, and the others in `pipelines` by name.
 */
export function namePipelines(
	fileIndex: FileIndex,
	drafts: Draft[],
	byDefault: TracedFile[],
): Pick<UserConfig, 'paths' | 'pipelines'> {
	const paths: NonNullable<UserConfig['paths']> = {};
	const pipelines: Record<string, PipelineConfig> = {};
	const overlapsDefault = ({ type, src }: Draft): boolean =>
		(type === 'styles' || type === 'scripts') &&
		(isInside(DEFAULTS[type].src, src) || isInside(src, DEFAULTS[type].src));
	const isFree = (draft: Draft, type: Language): boolean =>
		!paths[type] &&
		!pipelines[type] &&
		!byDefault.some(({ file, script = file }) => languageOf(script) === type) &&
		(overlapsDefault(draft) || ![...fileIndex.files].some((file) => isInside(DEFAULTS[type].src, file)));
	for (const draft of drafts.toSorted((a, b) => Number(Boolean(a.plugins)) - Number(Boolean(b.plugins)))) {
		const { type, ...keys } = draft;
		if ((type === 'styles' || type === 'scripts') && isFree(draft, type)) {
			if (keys.global ?? keys.stylesDest ?? keys.splitStyles ?? keys.plugins) pipelines[type] = keys;
			else paths[type] = keys;
			continue;
		}
		const wish = nameFor(draft);
		const name = [wish, ...drafts.map((_, index) => `${wish}-${index + 2}`)].find((one) => !pipelines[one]);
		pipelines[name ?? wish] = draft;
	}
	return { paths, pipelines };
}
