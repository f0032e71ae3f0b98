// The PostCSS plugins that the config asks for.
import type { AcceptedPlugin, Input, Processor, Root } from 'postcss';
import type { pluginOptions } from 'postcss-preset-env';
import { messageOf, UserError } from '../../project/diagnostic.ts';
import { importUserCode } from '../../project/user-code.ts';
import type { Sheet } from './sheet.ts';

/** Setting preset-env up takes longer than a sheet does, so the latest one is kept, across rebuilds too. */
let latest: { key: string; plugins: Promise<AcceptedPlugin[]> } | undefined;

/** postcss-preset-env and Autoprefixer. */
export function presetPlugins({ run, browsers }: Sheet): Promise<AcceptedPlugin[]> {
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

let passes = 0;

/**
 * @tailwindcss/postcss keeps every class that it has seen for as long as the process lives, until the sheet's text
 * changes. So it is shown another text each time, or `watch` would keep a class that no template has any more.
 */
function forgetful(plugin: AcceptedPlugin): AcceptedPlugin {
	let own: Root['source'];
	const disguise = (root: Root): void => {
		own = root.source;
		if (!own) return;
		const input = Object.create(own.input, { css: { value: `${own.input.css}\n/* ${++passes} */` } }) as Input;
		root.source = { ...own, input };
	};
	const plugins = [
		{ postcssPlugin: 'themewright-disguise', Once: disguise },
		...(plugin as Processor).plugins,
		{ postcssPlugin: 'themewright-undisguise', Once: (root: Root) => void (root.source = own) },
	];
	return { ...plugin, plugins } as AcceptedPlugin;
}

async function loadPlugin(sheet: Sheet, name: string, options: unknown): Promise<AcceptedPlugin> {
	const setting = `dev.styles.plugins.${name}`;
	const message = `dev.styles.plugins names "${name}", which is not installed.`;
	const exported = await importUserCode(sheet.run.project, name, sheet.reads, { setting, message });
	if (typeof exported !== 'function') return exported as AcceptedPlugin;
	try {
		const plugin = (exported as (options?: unknown) => AcceptedPlugin)(
			options === true ? undefined : structuredClone(options),
		);
		return name === '@tailwindcss/postcss' ? forgetful(plugin) : plugin;
	} catch (error) {
		throw new UserError({ setting, message: `The PostCSS plugin "${name}" does not load: ${messageOf(error)}` });
	}
}

/**
 * The project's plugins that run before imports are inlined, or those that run after. The first are those listed before
 * "postcss-import", and the packages that are named for imports, as postcss-import-ext-glob is.
 */
export function extraPlugins(sheet: Sheet, when: 'before' | 'after'): Promise<AcceptedPlugin[]> {
	const listed = Object.entries(sheet.run.project.config.dev.styles.plugins).filter(([, options]) => options !== false);
	const border = listed.findIndex(([name]) => name === 'postcss-import');
	const isEarly = (name: string, index: number): boolean => index < border || /^[^.].*\bimport\b/.test(name);
	return Promise.all(
		listed
			.filter(([name], index) => index !== border && isEarly(name, index) === (when === 'before'))
			.map(([name, options]) => loadPlugin(sheet, name, options)),
	);
}
