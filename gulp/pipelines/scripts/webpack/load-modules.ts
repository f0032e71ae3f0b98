// How a file gets into webpack: decoded by us, without its types and JSX, and through babel-loader where Babel has work
// to do. An SVG may come in as a component.
import { readFileSync, realpathSync } from 'node:fs';
import type { XastChild, XastElement } from 'svgo/browser';
import type { Compiler, NormalModule } from 'webpack';
import { importUserCode } from '../../../config/user-code.ts';
import { messageOf, UserError } from '../../../disk/diagnostic.ts';
import { fileWithOwnCompilers } from '../../../disk/packages.ts';
import { isInNodeModules } from '../../../disk/paths.ts';
import { readText } from '../../../disk/text.ts';
import { memoryGauge } from '../../../engine/memory.ts';
import type { Source } from '../../entries/steps.ts';
import { findBabelConfigs } from '../babel-config.ts';
import { standInFor } from '../imported-sheets.ts';
import { readScript, SCRIPT_NAME, type ScriptJob, STYLESHEET_NAME } from '../job.ts';
import { GETTEXT_FUNCTIONS } from '../minify.ts';
import { type Transpilation, transpilationOf } from '../transpile.ts';

/** Marks `import { ReactComponent as Icon } from './icon.svg'`, which blocks that are written for wp-scripts use. */
export const COMPONENT_QUERY = '?component';

/** A webpack plugin. Only a script that asks for a component gets one, so that no other comes to need React. */
export const markSvgComponents =
	(textOf: (file: string) => string | undefined) =>
	(compiler: Compiler): void => {
		compiler.hooks.normalModuleFactory.tap('themewright', ({ hooks }) => {
			hooks.beforeResolve.tap('themewright', (data) => {
				if (/\.svg$/i.test(data.request) && textOf(data.contextInfo.issuer)?.includes('ReactComponent'))
					data.request += COMPONENT_QUERY;
			});
		});
	};

const inCamelCase = (name: string): string =>
	/^(data|aria|-)-/.test(name) ? name : name.replace(/[-:](\w)/g, (_, letter: string) => letter.toUpperCase());

function propsOf({ attributes: { class: className, style, ...others } }: XastElement): string {
	const renamed = (pairs: string[][]): object =>
		Object.fromEntries(pairs.map(([name = '', value]) => [inCamelCase(name), value] as const));
	const declarations = [...(style ?? '').matchAll(/([\w-]+)\s*:\s*((?:\([^)]*\)|[^;])+)/g)].map((match) =>
		match.slice(1),
	);
	return JSON.stringify({ ...renamed(Object.entries(others)), className, style: style && renamed(declarations) });
}

function codeOf(node: XastChild, props = (own: string): string => own): string[] {
	if (node.type === 'text' || node.type === 'cdata') return [JSON.stringify(node.value)];
	if (node.type !== 'element') return [];
	const children = node.children.flatMap((child) => codeOf(child));
	return [`createElement(${[JSON.stringify(node.name), props(propsOf(node)), ...children].join(', ')})`];
}

/** The script that stands for an SVG file: a component, and as the default export a `data:` address. */
async function svgComponent(file: string): Promise<string> {
	const { optimize } = await import('svgo/browser');
	let nodes: XastChild[] = [];
	try {
		optimize(readText(file), {
			plugins: ['removeMetadata', 'removeEditorsNSData', { name: 'read', fn: (root) => void (nodes = root.children) }],
		});
	} catch (error) {
		const { line, column, reason = messageOf(error) } = error as { line?: number; column?: number; reason?: string };
		throw new UserError({ file, line, column, message: `This is not valid SVG: ${reason}` });
	}
	const [element = 'null'] = nodes.flatMap((node) => codeOf(node, (own) => `Object.assign(${own}, props)`));
	return `import { createElement } from 'react';
export function ReactComponent(props) { return ${element}; }
export default 'data:image/svg+xml;base64,${readFileSync(file).toString('base64')}';`;
}

type LoaderResult = Parameters<ReturnType<typeof NormalModule.getCompilationHooks>['processResult']['promise']>[0];

interface LoadedFile extends Transpilation {
	text: string;
	/** All that Babel's result depends on. A theme's own plugins may read anything, so then there is none. */
	key?: string;
	result?: LoaderResult;
	/** The user's, whose results are never reused. */
	hasLoaders?: boolean;
	/** A stylesheet that no loader takes. */
	isSheet?: boolean;
}

/** By module resource. webpack reads the other kinds of file itself. */
export type LoadedFiles = Map<string, LoadedFile | undefined>;

/** Babel's last result for each file: entries share modules, and `watch` rebuilds an entry when one of them changes. */
const transformed = new Map<string, LoadedFile>();

/** `given` is the entry's own source at that path, which a Gulp plugin may have changed. */
async function load(
	job: ScriptJob,
	file: string,
	hasLoaders: boolean,
	given?: Source,
): Promise<LoadedFile | undefined> {
	if (!given && hasLoaders && !SCRIPT_NAME.test(file)) return undefined;
	if (!given && STYLESHEET_NAME.test(file)) return { text: await standInFor(job, file), isSheet: true };
	if (!given && !SCRIPT_NAME.test(file)) return /\.json$/i.test(file) ? { text: readText(file) } : undefined;
	const text = given?.text ?? readScript(file);
	if (!given) memoryGauge(job.run.project, file, 'javascript')(text);
	const name = given && given.name !== given.file ? given.name : file;
	const steps = await transpilationOf(job, { file, name, text }, hasLoaders);
	if (hasLoaders || job.run.project.config.dev.scripts.webpack) return { text, ...steps, hasLoaders };

	const { babel } = steps;
	const key = babel && findBabelConfigs(job, file).length === 0 ? JSON.stringify(babel) : undefined;
	const last = transformed.get(file);
	return { text, ...steps, key, result: key && last?.key === key && last.text === text ? last.result : undefined };
}

/** The code that each of the project's ES module loaders had when webpack imported it, which it does only once. */
const moduleLoaders = new Map<string, string>();

/** Makes a loader's code part of what the entry depends on, and has an edited one loaded afresh. */
async function noteLoader(job: ScriptJob, { loader, type }: NormalModule['loaders'][number]): Promise<void> {
	if (isInNodeModules(loader)) return void job.reads.add(loader);
	const code = new Set<string>();
	try {
		await importUserCode(job.run.project, loader, code, {});
	} finally {
		for (const file of code) job.reads.add(file);
	}
	if (type !== 'module') return;
	const version = [...code].map((file) => job.run.fingerprints.hash(file)).join();
	if (!moduleLoaders.has(loader)) moduleLoaders.set(loader, version);
	if (moduleLoaders.get(loader) === version) return;
	const message = 'This loader has changed, and webpack cannot load an ES module a second time.';
	throw new UserError({ file: loader, message, hint: 'Start the command again.' });
}

/** A webpack plugin. It fills `files` with what was loaded. */
export const loadModules =
	(job: ScriptJob, files: LoadedFiles) =>
	(compiler: Compiler): void => {
		const sources = new Map(job.sources.toReversed().map((source) => [realpathSync(source.file), source]));
		const loaderNotes = new Map<string, Promise<void>>();
		compiler.hooks.compilation.tap('themewright', (compilation, { normalModuleFactory }) => {
			normalModuleFactory.hooks.afterResolve.tapPromise('themewright', async ({ createData }) => {
				const { resource = '', resourceResolveData, settings, loaders = [] } = createData;
				for (const one of loaders) {
					if (!loaderNotes.has(one.loader)) loaderNotes.set(one.loader, noteLoader(job, one));
					await loaderNotes.get(one.loader);
				}
				const file = resourceResolveData?.path;
				if (!file || resource.startsWith('data:') || /^(asset|css)/.test(settings?.type ?? '')) return;
				job.reads.add(file);
				const hasLoaders = loaders.length > 0;
				if (resourceResolveData.query === COMPONENT_QUERY && !hasLoaders) {
					return void files.set(resource, { text: await svgComponent(file) });
				}
				if (hasLoaders || !files.has(resource))
					files.set(resource, await load(job, file, hasLoaders, sources.get(file)));
				const { babel, result } = files.get(resource) ?? {};
				if (!babel || result) return;
				// The first in the list runs last, so Babel gets what the user's loaders have made.
				loaders.unshift({ loader: fileWithOwnCompilers('babel-loader'), options: { ...babel }, type: 'commonjs' });
			});

			const hooks = compiler.webpack.NormalModule.getCompilationHooks(compilation);
			hooks.readResource.for(undefined).tap({ name: 'themewright', stage: -1 }, (context) => {
				// `context.resource` escapes each "!" in a path, and the resource that was resolved does not.
				const file = files.get((context._module as NormalModule).resource);
				const text = file?.stripped?.code ?? file?.text;
				if (text !== undefined) context.addDependency(context.resourcePath);
				return text;
			});
			hooks.processResult.tap('themewright', (result, { resource }) => {
				const file = files.get(resource);
				if (file?.stripped && !file.babel)
					return [result[0], { file: resource, ...file.stripped.map } as LoaderResult[1], result[2]];
				if (file?.key) transformed.set(resource, { ...file, result: file.result ?? result });
				return file?.result ?? result;
			});

			// Joined into one scope, the second module's `const { __ } = wp.i18n` would get a name that make-pot misses.
			// webpack has no option that keeps one module out, and `concatenateModules: false` would make every bundle larger.
			compilation.hooks.succeedModule.tap('themewright', ({ buildInfo }) => {
				if (GETTEXT_FUNCTIONS.some((name) => buildInfo?.topLevelDeclarations?.has(name))) {
					Object.assign(buildInfo ?? {}, { moduleConcatenationBailout: 'a gettext function' });
				}
			});
		});
	};
