// The PostCSS plugins that the config asks for.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { pathToFileURL } from 'node:url';
import type { AcceptedPlugin } from 'postcss';
import type { pluginOptions } from 'postcss-preset-env';
import { hashOf } from '../../disk/hash.ts';
import { messageOf, UserError } from '../../project/diagnostic.ts';
import { requirePackage } from '../../project/optional-packages.ts';
import type { Sheet } from './sheet.ts';

/** Setting preset-env up takes longer than a sheet does, so the latest one is kept, across rebuilds too. */
let latest: { key: string; plugins: Promise<AcceptedPlugin[]> } | undefined;

/** postcss-preset-env and Autoprefixer. */
export function presetPlugins({ run }: Sheet, browsers: string[]): Promise<AcceptedPlugin[]> {
	const { stage, features, autoprefixer: prefixes } = run.project.config.dev.styles;
	const create = async (): Promise<AcceptedPlugin[]> => {
		const [{ default: presetEnv }, { default: autoprefixer }] = await Promise.all([
			import('postcss-preset-env'),
			import('autoprefixer'),
		]);
		const preset = presetEnv({ stage, features, browsers, autoprefixer: false } as unknown as pluginOptions);
		if (prefixes === false) return [preset];
		return [preset, autoprefixer({ overrideBrowserslist: browsers, ...(prefixes === true ? {} : prefixes) })];
	};
	const key = JSON.stringify([stage, features, prefixes, browsers]);
	if (latest?.key !== key) latest = { key, plugins: create() };
	return latest.plugins;
}

async function loadPlugin(sheet: Sheet, name: string, options: unknown): Promise<AcceptedPlugin> {
	const { project } = sheet.run;
	const file = await requirePackage(project, name, {
		file: undefined,
		message: `dev.styles.plugins names "${name}", which is not installed.`,
	});
	sheet.reads.add(file);
	try {
		const url = pathToFileURL(file);
		if (name.startsWith('.')) {
			// Node keeps a module for the life of the process, and the project's own plugin may be edited during `watch`.
			url.searchParams.set('version', hashOf(readFileSync(file)));
			delete createRequire(import.meta.url).cache[file];
		}
		const { default: exported } = (await import(url.href)) as {
			default: AcceptedPlugin | ((options?: unknown) => AcceptedPlugin);
		};
		if (typeof exported !== 'function') return exported;
		return (exported as (options?: unknown) => AcceptedPlugin)(options === true ? undefined : structuredClone(options));
	} catch (error) {
		throw new UserError({ file, message: `The PostCSS plugin "${name}" does not load: ${messageOf(error)}` });
	}
}

export const extraPlugins = (sheet: Sheet): Promise<AcceptedPlugin[]> =>
	Promise.all(
		Object.entries(sheet.run.project.config.dev.styles.plugins)
			.filter(([, options]) => options !== false)
			.map(([name, options]) => loadPlugin(sheet, name, options)),
	);
