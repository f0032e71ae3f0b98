// What it takes for the libraries that themes use to work in a bundle as their readmes say.
import path from 'node:path';
import type { Compilation, Compiler, Module, NormalModule, RuleSetRule } from 'webpack';
import type { Diagnostic } from '../../../disk/diagnostic.ts';
import { isFile, isInNodeModules, packageOf, pathInNodeModules } from '../../../disk/paths.ts';
import { readText } from '../../../disk/text.ts';
import { parseJavaScript, visitNodes } from '../../../parsers/javascript.ts';
import type { ScriptJob } from '../job.ts';
import type { LoadedFiles } from './load-modules.ts';

const resourceOf = (module: Module | null | undefined): string => (module as Partial<NormalModule>)?.resource ?? '';

const bareImportsIn = (text = ''): string[] =>
	[...text.matchAll(/\bimport\s*(["'])([^"'\n]+)\1/g)].map(([, , request = '']) => request);

const requestOf = (dependency: unknown): string => (dependency as { request?: string } | null)?.request ?? '';

/**
 * `import 'x'` is there only for what x does. In the theme's code, and in what that imports so, it outranks
 * `"sideEffects": false`. Gives the set that is filled with these modules.
 */
function keepBareImports({ params }: Compilation, files: LoadedFiles): Set<string> {
	const kept = new Set<string>();
	params.normalModuleFactory.hooks.afterResolve.tap('themewright', ({ request, contextInfo, createData }) => {
		const { issuer } = contextInfo;
		if (isInNodeModules(issuer) && !kept.has(issuer)) return;
		if (!bareImportsIn(files.get(issuer)?.text).includes(request)) return;
		kept.add(createData.resource ?? '');
		Object.assign(createData.settings ?? {}, { sideEffects: true });
	});
	return kept;
}

/** An assignment to a global that WordPress's own scripts rely on, through whatever the library calls the window. */
const SETS_CORE_GLOBAL = /[\w$]\.(_|lodash|Backbone|jQuery|moment|React|ReactDOM)\s*=[^=]/;

/** Lodash and Backbone do so, for pages whose other scripts have no AMD loader. webpack passes for such a loader. */
function amdBranchSetsGlobal(text: string): boolean {
	const tree = SETS_CORE_GLOBAL.test(text) && parseJavaScript(text, { ecmaVersion: 'latest' });
	let isFound = false;
	if (!tree) return false;
	visitNodes(tree, (node) => {
		if (node.type !== 'IfStatement' && node.type !== 'ConditionalExpression') return;
		const [test = '', branch = ''] = [node.test, node.consequent].map(({ start, end }) => text.slice(start, end));
		isFound ||= /\bdefine\.amd\b/.test(test) && SETS_CORE_GLOBAL.test(branch);
	});
	return isFound;
}

/**
 * The libraries that do better without their AMD branch: one that names there what npm has under other names, one that
 * replaces a global of WordPress's there, and one that is imported only for the global that its other branch sets.
 */
function betterWithoutAmd({ modules, moduleGraph }: Compilation, files: LoadedFiles): string[] {
	const isBare = (module: Module): boolean =>
		[...moduleGraph.getIncomingConnections(module)].every(({ resolvedOriginModule, dependency }) => {
			if (resolvedOriginModule === module) return true;
			const bare = bareImportsIn(files.get(resourceOf(resolvedOriginModule))?.text);
			return !resolvedOriginModule || bare.includes(requestOf(dependency));
		});
	return [...modules]
		.filter((module) => {
			const text = files.get(resourceOf(module))?.text ?? '';
			if (!/\bdefine\.amd\b/.test(text)) return false;
			const wanted = module.dependencies.filter(({ category }) => category === 'amd').filter(requestOf);
			if (wanted.some((dependency) => !moduleGraph.getModule(dependency))) return true;
			return /\bexports\b/.test(text) ? amdBranchSetsGlobal(text) : wanted.length === 0 && isBare(module);
		})
		.map(resourceOf);
}

/** A webpack plugin. It adds to `rules` what the next build has to do differently, by a key for each. */
export const findExceptions =
	(files: LoadedFiles, rules: Map<string, RuleSetRule>) =>
	(compiler: Compiler): void => {
		compiler.hooks.thisCompilation.tap('themewright', (compilation) => {
			const add = (resource: string, rule: RuleSetRule): void => {
				// webpack writes a zero byte before each `#` in a path.
				const file = resource.replace(/\0(.)|[?#].*/g, '$1');
				rules.set(JSON.stringify([file, rule]), { ...rule, test: (other) => other === file });
			};
			const kept = keepBareImports(compilation, files);
			compilation.hooks.finishModules.tap('themewright', (modules) => {
				// A module is made once, and another import of it may have come first.
				const dropped = [...modules].filter((module) => module.factoryMeta?.sideEffectFree).map(resourceOf);
				for (const resource of dropped.filter((one) => kept.has(one))) add(resource, { sideEffects: true });
				for (const resource of betterWithoutAmd(compilation, files)) add(resource, { parser: { amd: false } });
			});
		});
	};

/** As in `( function ( $ ) { … } )( window.Zepto || window.jQuery )`. */
const IS_GIVEN_JQUERY = /[})]\s*\(\s*(?:[\w.$]+\s*(?:,|\|\|)\s*)*(?:window\.)?jQuery\s*(?:[,)]|\|\|)/;

function asksForJquery({ reads }: ScriptJob, file: string): boolean {
	const inside = pathInNodeModules(file) ?? '';
	const manifest = path.join(file.slice(0, -inside.length), packageOf(file), 'package.json');
	if (!reads.add(manifest) || !isFile(manifest)) return false;
	const given = JSON.parse(readText(manifest)) as Record<string, { jquery?: unknown } | undefined>;
	return Boolean(given.dependencies?.jquery ?? (given.peerDependencies?.jquery && !given.peerDependenciesMeta?.jquery));
}

/** A jQuery plugin that takes the global and imports nothing, as Owl Carousel does, needs WordPress's all the same. */
export function jqueryForPlugins(job: ScriptJob, files: LoadedFiles): { handles: string[]; diagnostics: Diagnostic[] } {
	const { externals, alias, provide } = job.run.project.config.dev.scripts;
	const [plugin] =
		[...files].find(([file, { text = '' } = {}]) => {
			if (!isInNodeModules(file) || !text.includes('jQuery') || /["']jquery["']/.test(text)) return false;
			// One that first asks whether jQuery is there can do without, unless its package says otherwise.
			const asksFirst = /(typeof\s+(window\.)?jQuery|jQuery\s*(&&|\?)|if\s*\(\s*!?window\.jQuery)/.test(text);
			return (IS_GIVEN_JQUERY.test(text) && !asksFirst) || asksForJquery(job, file);
		}) ?? [];
	if (!plugin) return { handles: [], diagnostics: [] };
	if (externals.jquery !== false && !('jquery' in alias)) {
		const handle = typeof externals.jquery === 'object' ? externals.jquery.handle : 'jquery';
		if (!job.settings.isModule) return { handles: handle ? [handle] : [], diagnostics: [] };
		const message = 'This plugin needs the global jQuery, and a script module cannot depend on a classic script.';
		const hint = 'Import it from a classic script, or enqueue jQuery yourself.';
		return { handles: [], diagnostics: [{ severity: 'warning', file: plugin, message, hint }] };
	}
	const setsGlobal = [...files].some(
		([file, one]) => !isInNodeModules(file) && /\.jQuery\s*=[^=]/.test(one?.text ?? ''),
	);
	if (setsGlobal || 'jQuery' in provide || 'window.jQuery' in provide) return { handles: [], diagnostics: [] };
	const message = 'This plugin needs the global jQuery, which a bundled jQuery does not set.';
	const hint = 'Set dev.scripts.provide to { "jQuery": "jquery", "window.jQuery": "jquery" }.';
	return { handles: [], diagnostics: [{ severity: 'warning', file: plugin, message, hint }] };
}
