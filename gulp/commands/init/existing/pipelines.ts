// Turns traced files into as few pipelines as build them.
import { posix } from 'node:path';
import type { UserConfig } from '../../../config/schema.ts';
import { type Language, languageOf, stemOf, suffixOf } from '../../../migrate/names.ts';
import type { Origin } from '../../../migrate/origins.ts';
import { commonFolder, type FileIndex, isInside } from '../../../migrate/survey.ts';
import { type Built, shortestEntries } from './entries.ts';

type PipelineConfig = NonNullable<NonNullable<UserConfig['pipelines']>[string]>;

/** A pipeline before it has a name. */
export type Draft = PipelineConfig & Required<Pick<PipelineConfig, 'type' | 'src' | 'dest'>>;

const DEFAULTS = {
	styles: { src: 'assets/css/src', dest: 'assets/css' },
	scripts: { src: 'assets/js/src', dest: 'assets/js' },
};

const topOf = (file: string): string => /^(\.\.\/)*[^/]+(?=\/)/.exec(file)?.[0] ?? '.';

/** Its own sources, which a list may join with those of packages. */
const ownSources = ({ sources }: Built): string[] => sources.filter((file) => !/node_modules\/|^vendor\//.test(file));

/** A script and the sheet that it imports are one entry, as are a readable and a minified file. */
function entriesOf(survey: FileIndex, traced: Origin[]): (Built & { keys: PipelineConfig })[] {
	const outputOf = ({ script, file }: Origin): string => script ?? file;
	const keyOf = (one: Origin): string => [stemOf(outputOf(one)), languageOf(outputOf(one)), one.sources].join();
	return [...new Map(traced.map((one) => [keyOf(one), one])).values()].map((first) => {
		const all = traced.filter((one) => keyOf(one) === keyOf(first));
		const [output, { sources }] = [outputOf(first), first];
		const [stem, extension] = [stemOf(output), posix.extname(output)];
		// The form that is not loaded would otherwise stay beside the new one, and grow old.
		const isThere = (file: string): boolean =>
			survey.files.has(file) && !sources.includes(file) && !traced.some((one) => one.file === file);
		const suffixes = ['', '.min'].filter(
			(suffix) => all.some(({ file }) => suffixOf(file) === suffix) || isThere(stem + suffix + extension),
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
			plugins: plugins.length > 0 ? plugins : undefined,
		};
		return { stem, sources, keys };
	});
}

export function draftPipelines(survey: FileIndex, traced: Origin[]): Draft[] {
	const groups = new Map<string, ReturnType<typeof entriesOf>>();
	for (const entry of entriesOf(survey, traced)) {
		const { stylesDest, ...keys } = entry.keys;
		// A folder that spans the theme would make a source of every script in it.
		const place = [topOf(ownSources(entry)[0] ?? ''), topOf(entry.stem)];
		const isOther = (key: string): boolean =>
			Boolean(stylesDest) && (groups.get(key) ?? []).some((one) => (one.keys.stylesDest ?? stylesDest) !== stylesDest);
		const usual = JSON.stringify([keys, place]);
		const key = isOther(usual) ? usual + stylesDest : usual;
		groups.set(key, [...(groups.get(key) ?? []), entry]);
	}
	return [...groups.values()].map((group) => {
		const src = commonFolder(group.flatMap(ownSources));
		const dest = commonFolder(group.map(({ stem }) => stem));
		const { type = 'styles', ...keys } = (group.find(({ keys }) => keys.stylesDest) ?? group[0])?.keys ?? {};
		return { type, src, dest, entries: shortestEntries(survey, src, dest, group), ...keys };
	});
}

/** Whether the built-in pipeline makes a file with no config at all. */
export function isBuiltByDefault({ file, script = file, sources, isModule }: Origin): boolean {
	const { src, dest } = DEFAULTS[languageOf(script) ?? 'styles'];
	const [source = ''] = sources;
	const stem = dest + source.slice(src.length).replace(/\.\w+$/, '');
	return !isModule && sources.length === 1 && isInside(src, source) && stemOf(file) === stem && suffixOf(file) !== '';
}

/** After what sets it apart from the first of its type. */
function nameFor({ type, src, dest, plugins = [] }: Draft): string {
	if (type === 'blocks' || type === 'modules') return type;
	const word = plugins[0]?.use?.replace('gulp-', '') ?? (dest === '.' || src === '.' ? 'root' : posix.basename(src));
	return `${word.replace(/\W+/g, '-')}-${type}`;
}

/** Gives each pipeline its place in the config: the first of a type in `paths` where that can say it, and the rest by name. */
export function placePipelines(
	survey: FileIndex,
	drafts: Draft[],
	byDefault: Origin[],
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
		(overlapsDefault(draft) || ![...survey.files].some((file) => isInside(DEFAULTS[type].src, file)));
	for (const draft of drafts.toSorted((a, b) => Number(Boolean(a.plugins)) - Number(Boolean(b.plugins)))) {
		const { type, ...keys } = draft;
		if ((type === 'styles' || type === 'scripts') && isFree(draft, type)) {
			if (keys.global ?? keys.stylesDest ?? keys.plugins) pipelines[type] = keys;
			else paths[type] = keys;
			continue;
		}
		const wish = nameFor(draft);
		const name = [wish, ...drafts.map((_, index) => `${wish}-${index + 2}`)].find((one) => !pipelines[one]);
		pipelines[name ?? wish] = draft;
	}
	return { paths, pipelines };
}
