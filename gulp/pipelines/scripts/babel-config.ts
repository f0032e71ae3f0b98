// Finds and loads the theme's own Babel config, and notes every file that could change it.
import { createRequire } from 'node:module';
import path from 'node:path';
import type { ConfigItem, PartialConfig, TransformOptions } from '@babel/core';
import { firstLineOf, messageOf, UserError } from '../../disk/diagnostic.ts';
import { loadCommonJs } from '../../disk/packages.ts';
import { isFile, isInNodeModules, isWithin } from '../../disk/paths.ts';
import { readText } from '../../disk/text.ts';
import { perRun } from '../../engine/run.ts';
import type { ScriptJob } from './job.ts';

const PROJECT_WIDE = ['js', 'cjs', 'mjs', 'json', 'cts', 'ts', 'mts'].map((extension) => `babel.config.${extension}`);
const BY_FOLDER = ['', '.js', '.cjs', '.mjs', '.json', '.cts'].map((extension) => `.babelrc${extension}`);

/** The folders that hold a file, nearest first, as far as the project or the theme. */
export function foldersAbove({ run }: ScriptJob, file: string): string[] {
	const { root, theme } = run.project.paths;
	const folders = [];
	for (let folder = file; folder !== path.dirname(folder);) {
		folder = path.dirname(folder);
		if (isWithin(root, folder) || isWithin(theme, folder)) folders.push(folder);
	}
	return folders;
}

/** A config that only lists presets of ours asks for what happens anyway, and need not have them installed. */
const ONLY_OUR_PRESETS = /^\{"presets":\[("@babel\/(preset-)?(env|react|typescript)",?)*\],?\}/;

function isConfig(file: string): boolean {
	if (!isFile(file)) return false;
	const text = readText(file).replace(/\s/g, '');
	const config = file.endsWith('package.json') ? /"babel":(\{.*)/.exec(text)?.[1] : text;
	return config !== undefined && !ONLY_OUR_PRESETS.test(config);
}

const configsByFolder = perRun(() => new Map<string, { places: string[]; found: string[] }>());

/** The config files that may apply to a script. Finding that there are none does not load Babel. */
export function findBabelConfigs(job: ScriptJob, file: string): string[] {
	if (isInNodeModules(file) || !job.run.project.config.dev.scripts.babelConfig) return [];
	const { theme, root } = job.run.project.paths;
	const known = configsByFolder(job.run);
	let configs = known.get(path.dirname(file));
	if (!configs) {
		const inEach = (folders: string[], names: string[]): string[] =>
			folders.flatMap((folder) => names.map((name) => path.join(folder, name)));
		const places = [
			...inEach(foldersAbove(job, file), [...BY_FOLDER, 'package.json']),
			...inEach([theme, root], PROJECT_WIDE),
		];
		known.set(path.dirname(file), (configs = { places, found: places.filter(isConfig) }));
	}
	const { places, found } = configs;
	for (const place of places) job.reads.add(place);
	return found;
}

/** The hash that each of the project's config and plugin files had when this process loaded it. */
const loaded = new Map<string, string>();
const moduleCache = (): NodeJS.Dict<NodeJS.Module> => createRequire(import.meta.url).cache;

/** Node and Babel keep what they have loaded, so `watch` would otherwise build with old code and cache the result. */
function forgetEditedCode({ run }: ScriptJob): void {
	for (const [file, hash] of loaded) {
		if (!isWithin(run.project.paths.root, file) || !isFile(file) || run.fingerprints.hash(file) === hash) continue;
		const isConfigFile = /^(\.babel|babel\.config\.|package\.json)/.test(path.basename(file));
		if (!isConfigFile || /^export\b/m.test(readText(file))) {
			const message = 'This file has changed, and Babel cannot load it a second time.';
			throw new UserError({ file, message, hint: 'Start the command again.' });
		}
		delete moduleCache()[file];
		loaded.delete(file);
	}
}

function noteCode(job: ScriptJob, files: string[]): void {
	const all = new Set(files);
	for (const file of all) {
		job.reads.add(file);
		if (isInNodeModules(file)) continue;
		if (!loaded.has(file)) loaded.set(file, job.run.fingerprints.hash(file));
		for (const { filename } of moduleCache()[file]?.children ?? []) all.add(filename);
	}
}

/** The theme's options for one script. There are none where its config says to ignore that script. */
export async function loadBabelConfig(
	job: ScriptJob,
	configs: string[],
	base: TransformOptions,
): Promise<TransformOptions | undefined> {
	const babel = loadCommonJs('@babel/core');
	const { root, theme } = job.run.project.paths;
	const configFile = configs.find((file) => PROJECT_WIDE.includes(path.basename(file))) ?? false;
	for (const folder of foldersAbove(job, base.filename ?? root)) job.reads.add(path.join(folder, '.babelignore'));
	forgetEditedCode(job);
	let config: Readonly<PartialConfig> | null = null;
	try {
		config = await babel.loadPartialConfigAsync({ ...base, configFile, babelrc: true, babelrcRoots: [root, theme] });
		return config?.options;
	} catch (error) {
		const text = messageOf(error);
		const file = configs.find((candidate) => text.includes(candidate)) ?? configs[0] ?? '';
		const message = `Babel cannot use this config: ${firstLineOf(error).replace(`${file}: `, '')}`;
		throw new UserError({
			file,
			message,
			hint: 'Themewright needs no Babel config. To ignore it, set dev.scripts.babelConfig to false.',
		});
	} finally {
		const items = [...(config?.options.presets ?? []), ...(config?.options.plugins ?? [])] as ConfigItem[];
		const { files = [] } = (config ?? {}) as { files?: Iterable<string> };
		noteCode(job, [...configs, ...files, ...items.flatMap(({ file }) => file?.resolved ?? [])]);
	}
}
