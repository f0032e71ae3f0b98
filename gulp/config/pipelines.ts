// The one list of pipelines: those of `paths`, extended and joined by those of `pipelines`.
import path from 'node:path';
import { UserError } from '../disk/diagnostic.ts';
import { isObject } from '../disk/json.ts';
import { isWithin } from '../disk/paths.ts';
import type { Config } from './schema.ts';
import type { Conventions } from './wp-rig.ts';

export const PIPELINE_TYPES = ['styles', 'scripts', 'modules', 'images', 'files', 'blocks', 'command'] as const;

export type PipelineType = (typeof PIPELINE_TYPES)[number];

type Given = Config['pipelines'][string];

export interface GulpPlugin {
	readonly use: string;
	readonly with: readonly unknown[];
	readonly on: 'output' | 'source';
	/** None means every file. */
	readonly files: readonly string[];
	readonly reads: readonly string[];
	readonly timeout: number;
	/** Its place in the config, such as `pipelines.styles.plugins.0`. */
	readonly setting: string;
}

/** Turns a folder of sources into built files. Its folders are absolute. */
export interface Pipeline {
	readonly name: string;
	readonly type: PipelineType;
	readonly src: string;
	readonly dest: string;
	/** Globs, or the sources of each named output. Both start at `src`. */
	readonly entries: readonly string[];
	readonly named?: Readonly<Record<string, readonly string[]>>;
	/** Of two, the first is for the file that is never minified. */
	readonly suffixes: readonly string[];
	readonly global?: string;
	/** Whether the code that several of its entries import is built once. */
	readonly shared?: boolean;
	/** Where the stylesheets go that its scripts import, if not beside them. */
	readonly stylesDest?: string;
	/** Whether the imported sheets named `style` get an output of their own, as in a block. */
	readonly splitStyles: boolean;
	/** For a command: its line, and globs from the theme for what it reads besides `src`. */
	readonly run?: string;
	readonly reads?: readonly string[];
	/** Set for one that no config names. It owns no files, and builds these `sources` in each block's folder. */
	readonly convention?: { readonly sources: RegExp };
	/** Those that apply with the run's flags. */
	readonly plugins: readonly GulpPlugin[];
	/** Its place in the config, such as `paths.styles`, and the place of each key that is set. */
	readonly setting: string;
	readonly settings: Readonly<Partial<Record<keyof Given, string>>>;
}

export const EVERY_FILE = '**/*';

/** Whether a type's sources are code, of which only the entries give outputs. */
export const isCompiled = (type?: PipelineType): boolean => type !== 'images' && type !== 'files' && type !== 'command';

/** Whether a type's sources may be in a language. */
export const compiles = (type: PipelineType, language: 'styles' | 'scripts'): boolean =>
	type === language || type === 'blocks' || (type === 'modules' && language === 'scripts');

export function resolvePlugins(given: Given['plugins'] = [], setting: string, prod: boolean): GulpPlugin[] {
	return given.flatMap(({ use, with: args = [], on = 'output', files = [], reads = [], only, timeout = 60 }, index) =>
		only && (only === 'prod') !== prod
			? []
			: { use, with: args, on, files: [files].flat(), reads, timeout, setting: `${setting}.${index}` },
	);
}

function refuse(setting: string, reason: string, hint?: string): never {
	throw new UserError({ setting, message: `${setting} ${reason}.`, hint });
}

function resolveNamed(
	entries: Record<string, string | string[]>,
	type: PipelineType,
	setting: string,
): Pipeline['named'] {
	const named = Object.entries(entries).map(([name, given]) => {
		const [sources, at] = [[given].flat(), `${setting}.${name}`];
		if (/^$|^\/|\/$|[\\:\0]|(^|\/)\.\.?(\/|$)/.test(name)) refuse(at, 'must be a name inside "dest"');
		const extension = path.extname(sources[0] ?? '');
		const hasExtension = isCompiled(type) ? /\.(s?css|[jt]s)$/i.test(name) : extension && name.endsWith(extension);
		if (hasExtension) refuse(at, 'must be a name without its extension');
		if (sources.length === 0) refuse(at, 'must name a source');
		if (sources.length > 1 && type === 'images') refuse(at, 'must name one source, since images cannot be joined');
		return [name, sources] as const;
	});
	return Object.fromEntries(named);
}

/** A pipeline from what sets it: each a place in the config and its keys, of which the later wins. */
function resolve(name: string, parts: [setting: string, Given][], theme: string, prod: boolean): Pipeline {
	const setting = parts[0]?.[0] ?? '';
	const given: Given = {};
	const settings: Record<string, string> = {};
	for (const [place, keys] of parts) {
		if (given.type && keys.type && keys.type !== given.type)
			refuse(`${place}.type`, `must be "${given.type}", as this pipeline is built in`, 'Give yours another name.');
		Object.assign(given, keys);
		for (const key of Object.keys(keys)) settings[key] = `${place}.${key}`;
	}
	const { type, src, dest, entries = EVERY_FILE, suffix = isCompiled(type) ? '.min' : '', global, stylesDest } = given;
	if (!type || src === undefined || dest === undefined) {
		const missing = (['type', 'src', 'dest'] as const).filter((key) => given[key] === undefined);
		const hint = `A type is one of ${PIPELINE_TYPES.join(', ')}. The built-in pipelines are styles, scripts, images and copy.`;
		refuse(setting, `needs "${missing.join('" and "')}"`, type ? undefined : hint);
	}
	for (const [key, place] of Object.entries(settings).filter(([key]) => !/^(type|src|dest)$/.test(key))) {
		const isOfCommand = key === 'run' || key === 'reads';
		if (isOfCommand !== (type === 'command')) refuse(place, `is ${isOfCommand ? 'only' : 'not'} for a command`);
	}
	if (type === 'command' && !given.run) refuse(setting, 'needs "run"');
	if (type === 'command' && path.resolve(theme, src) === path.resolve(theme, dest))
		refuse(settings.dest ?? '', 'must differ from "src", since the one ships and the other does not');
	const suffixes = [suffix].flat();
	if (new Set(suffixes).size < suffixes.length) refuse(settings.suffix ?? '', 'must be two suffixes that differ');
	if (suffixes.length > 1 && !isCompiled(type)) refuse(settings.suffix ?? '', `must be one suffix for ${type}`);
	if (global && type !== 'scripts') refuse(settings.global ?? '', 'is only for scripts');
	if (given.shared && !compiles(type, 'scripts'))
		refuse(settings.shared ?? '', 'is only for scripts, modules and blocks');
	const aboutSheets = settings.splitStyles ?? (stylesDest && settings.stylesDest);
	if (aboutSheets && type !== 'scripts' && type !== 'modules') refuse(aboutSheets, 'is only for scripts and modules');
	if (type === 'blocks' && (given.suffix !== undefined || isObject(entries))) {
		const key = isObject(entries) ? 'entries' : 'suffix';
		refuse(settings[key] ?? '', 'cannot name the files of blocks', 'Each block.json names its own.');
	}
	const named = isObject(entries) ? resolveNamed(entries, type, settings.entries ?? '') : undefined;
	return {
		name,
		type,
		src: path.resolve(theme, src),
		dest: path.resolve(theme, dest),
		entries: named ? Object.values(named).flat() : [entries as string | string[]].flat(),
		named,
		suffixes,
		global,
		shared: given.shared,
		stylesDest: stylesDest === undefined ? undefined : path.resolve(theme, stylesDest),
		splitStyles: given.splitStyles ?? type === 'blocks',
		run: given.run,
		reads: given.reads,
		plugins: resolvePlugins(given.plugins, settings.plugins ?? '', prod),
		setting,
		settings,
	};
}

export function resolvePipelines({ paths, pipelines }: Config, theme: string, prod: boolean): Pipeline[] {
	const { styles, scripts, images, copy, ...others } = pipelines;
	const builtIn = (name: string, place: string, keys: Given, more: Given = {}): Pipeline =>
		resolve(
			name,
			[
				[`paths.${place}`, keys],
				[`pipelines.${name}`, more],
			],
			theme,
			prod,
		);
	// `pipelines.copy` extends every copied folder, but can move only the first, which is the default one.
	const unmoved = Object.fromEntries(Object.entries(copy ?? {}).filter(([key]) => key !== 'src' && key !== 'dest'));
	return [
		builtIn('styles', 'styles', { type: 'styles', ...paths.styles }, styles),
		builtIn('scripts', 'scripts', { type: 'scripts', ...paths.scripts }, scripts),
		builtIn('images', 'images', { type: 'images', ...paths.images }, images),
		...paths.copy.map((keys, index) =>
			builtIn('copy', `copy.${index}`, { type: 'files', ...keys }, index ? unmoved : copy),
		),
		...Object.entries(others).map(([name, keys]) => resolve(name, [[`pipelines.${name}`, keys]], theme, prod)),
	];
}

/** The blocks pipeline that a kind of theme takes for granted, unless the config has one of its own in that folder. */
export function conventionalPipelines({ blocks }: Conventions, theme: string, others: Pipeline[]): Pipeline[] {
	if (!blocks) return [];
	const { folder, sources } = blocks;
	const keys: Given = { type: 'blocks', src: folder, dest: folder, entries: '*/block.json' };
	const own = { ...resolve(folder, [['', keys]], theme, false), convention: { sources } };
	const isTaken = others.some(
		({ type, src, dest }) => type === 'blocks' && [src, dest].some((one) => isWithin(own.src, one)),
	);
	return isTaken ? [] : [own];
}
