// The PostCSS plugins that the config asks for.
import path from 'node:path';
import type { AcceptedPlugin, Input, Plugin, Processor, Root } from 'postcss';
import { guarded, type Signals } from '../../config/guard.ts';
import { importUserCode, lineIn } from '../../config/user-code.ts';
import { messageOf, UserError } from '../../disk/diagnostic.ts';
import type { Sheet } from './sheet.ts';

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

/** The name in the config of each plugin that was loaded, and of the plugins that it is made of. */
const namesOfPlugins = new WeakMap<object, string>();

function named(name: string, plugin: AcceptedPlugin): AcceptedPlugin {
	if (Object(plugin) !== plugin) return plugin;
	namesOfPlugins.set(plugin, name);
	const { plugins, postcss } = plugin as { plugins?: unknown; postcss?: unknown };
	for (const part of [plugins ?? [], postcss ?? []].flat()) if (part !== plugin) named(name, part as AcceptedPlugin);
	return plugin;
}

/** For each sheet that is being built, what to tell when a plugin's turn comes. One of ours has no name. */
const onTurn = new WeakMap<Sheet, (name: string | undefined) => void>();

/** Follows whose turn it is. PostCSS sets `result.lastPlugin` before each call of a plugin, and has no event for that. */
export const followTurns = (sheet: Sheet): Plugin => ({
	postcssPlugin: 'themewright-turns',
	prepare(result) {
		const tell = onTurn.get(sheet);
		let last: object | undefined;
		const set = (plugin: object): void => tell?.(namesOfPlugins.get((last = plugin)));
		if (tell) Object.defineProperty(result, 'lastPlugin', { configurable: true, get: () => last, set });
		return {};
	},
});

const listedFor = ({ run }: Sheet): [name: string, options: unknown][] =>
	Object.entries(run.project.config.dev.styles.plugins).filter(([, options]) => options !== false);

export const usesTailwind = (sheet: Sheet): boolean => listedFor(sheet).some(([name]) => /^@?tailwindcss\b/.test(name));

/**
 * The project's plugins that run before imports are inlined, or those that run after. The first are those listed before
 * "postcss-import", and the packages that are named for imports, as postcss-import-ext-glob is.
 */
export function extraPlugins(sheet: Sheet, when: 'before' | 'after'): Promise<AcceptedPlugin[]> {
	const listed = listedFor(sheet);
	const border = listed.findIndex(([name]) => name === 'postcss-import');
	const isEarly = (name: string, index: number): boolean => index < border || /^[^.].*\bimport\b/.test(name);
	return Promise.all(
		listed
			.filter(([name], index) => index !== border && isEarly(name, index) === (when === 'before'))
			.map(async ([name, options]) => named(name, await loadPlugin(sheet, name, options))),
	);
}

/** Runs the chain, and gives an error where one of the project's plugins throws from a timer or never answers. */
export function guardPlugins(sheet: Sheet, chain: () => Promise<void>): Promise<void> {
	const names = listedFor(sheet).map(([name]) => name);
	if (names.length === 0) return chain();
	const subject = `A PostCSS plugin (${names.map((name) => `"${name}"`).join(' or ')})`;
	const files = names.map((name) => path.resolve(sheet.run.project.paths.root, name));
	const blame = (error: unknown): UserError => {
		const file = files.find((one) => lineIn(one, error));
		const place = file ? { file, line: lineIn(file, error) } : { file: sheet.source };
		return new UserError({ ...place, message: `${subject} failed: ${messageOf(error)}` });
	};
	let current: string | undefined;
	const followed = ({ waitingFor }: Signals): Promise<void> => {
		onTurn.set(sheet, (name) => {
			current = name;
			waitingFor(name ? `the PostCSS plugin "${name}"` : '');
		});
		return chain();
	};
	return guarded(sheet.run.project, followed, {
		blame,
		stuck: () => new UserError({ message: `${current ? `The PostCSS plugin "${current}"` : subject} never ended.` }),
		subject: '',
	});
}
