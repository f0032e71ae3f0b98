// From a source to JavaScript that the browsers run: oxc removes types and JSX, and Babel transforms newer syntax.
import { stripVTControlCharacters } from 'node:util';
import type { ConfigItem, PluginItem, TransformOptions } from '@babel/core';
import type { ecmaVersion as Edition } from 'acorn';
import { type Diagnostic, messageOf } from '../../disk/diagnostic.ts';
import { fileWithOwnCompilers } from '../../disk/packages.ts';
import { isInNodeModules } from '../../disk/paths.ts';
import { parseJavaScript } from '../../parsers/javascript.ts';
import type { Source } from '../entries/steps.ts';
import type { SourceMap } from '../plugins/source-map.ts';
import { findBabelConfigs, loadBabelConfig } from './babel-config.ts';
import { browserSupport } from './browser-support.ts';
import { isTypeScript, mayHoldJsx, type ScriptJob } from './job.ts';

interface Stripped {
	code: string;
	map: SourceMap & { version: 3 };
}

/** The words of comments that something reads: make-pot, webpack, WordPress's dependency plugin, or a lawyer. */
const READ_BY_TOOLS = /\btranslators\b|\bwebpack[A-Z]\w+\s*:|wp:polyfill|@license|@preserve|\/[*/]!/gi;
const countRead = (text: string): number => text.match(READ_BY_TOOLS)?.length ?? 0;

/** A bundled library has its `export` last, and would be read to the end as a script before it was read as a module. */
function isJavaScript(text: string, ecmaVersion: Edition = 'latest'): boolean {
	const sourceType = /^export\b/m.test(text) ? 'module' : 'script';
	return parseJavaScript(text, { ecmaVersion, sourceType }) !== undefined;
}

/**
 * `name` tells the language, and `file` is where the map leads. There is no result for a script that has neither types
 * nor JSX, or that has to be left to Babel. That depends on the text alone, and so never on the mode.
 */
async function stripTypesAndJsx(file: string, name: string, text: string): Promise<Stripped | undefined> {
	if (!isTypeScript(name) && (!/<\/|\/>/.test(text) || isJavaScript(text))) return undefined;
	// oxc ignores a pragma such as `@jsx h` that comes after the first statement.
	if (text.includes('@jsx')) return undefined;

	// Its binary is an optional package, which an install may have left out.
	const oxc = await import('oxc-transform').catch(() => undefined);
	if (!oxc) return undefined;
	const { code, map, errors } = oxc.transformSync(name, text, {
		lang: !isTypeScript(name) ? 'jsx' : mayHoldJsx(name) ? 'tsx' : 'ts',
		sourceType: /\.m[jt]s$/i.test(name) ? 'module' : 'unambiguous',
		sourcemap: true,
	});
	// Babel reports a mistake, and syntax that needs a plugin, such as decorators, at the place where it was written.
	if (errors.length > 0 || !map || !isJavaScript(code)) return undefined;
	// oxc drops a comment that follows `=`, `?` or `[`, or is among JSX children.
	if (countRead(code) < countRead(text)) return undefined;
	return {
		code,
		map: { version: 3, sources: [file], sourcesContent: [text], names: map.names, mappings: map.mappings },
	};
}

const lastStripped = new Map<string, { name: string; text: string; result?: Stripped }>();

/** `watch` asks again about every module of an entry when one has changed. */
async function strippedOnce(file: string, name: string, text: string): Promise<Stripped | undefined> {
	const last = lastStripped.get(file);
	if (last?.name === name && last.text === text) return last.result;
	const result = await stripTypesAndJsx(file, name, text);
	lastStripped.set(file, { name, text, result });
	return result;
}

/** What babel-loader says of itself. A theme's own preset-env then leaves the imports to webpack. */
const CALLER = {
	name: 'babel-loader',
	supportsStaticESM: true,
	supportsDynamicImport: true,
	supportsTopLevelAwait: true,
};

/** The last answer for each file, for the same reason. */
const answers = new Map<string, { text: string; edition: number; plain: boolean }>();

/** Whether a text is JavaScript that all the browsers run as it is. */
function isPlain(job: ScriptJob, key: string, text: string): boolean {
	const { edition, hasUnknownTransform } = browserSupport(job);
	if (hasUnknownTransform) return false;
	const last = answers.get(key);
	if (last?.text === text && last.edition === edition) return last.plain;
	const plain = isJavaScript(text, edition);
	answers.set(key, { text, edition, plain });
	return plain;
}

/** Our presets, apart from those that the theme has set up in its own way. */
function presetsFor(file: string, text: string, theirs: TransformOptions, isStripped: boolean): PluginItem[] {
	const items = [...(theirs.presets ?? []), ...(theirs.plugins ?? [])] as ConfigItem[];
	const preset = (name: string, options: object): PluginItem[] => {
		const sameWork = new RegExp(`(preset|transform)-${name}(-jsx)?[\\\\/]`);
		if (items.some((item) => sameWork.test(item.file?.resolved ?? ''))) return [];
		// The third item keeps Babel from taking it for a repeat of one that the theme's config has imported.
		return [[fileWithOwnCompilers(`@babel/preset-${name}`), options, 'themewright']];
	};
	const env = preset('env', { bugfixes: true, modules: false });
	if (isStripped) return env;
	const typescript = { allowDeclareFields: true, allExtensions: true, isTSX: mayHoldJsx(file) };
	return [
		...env,
		...(mayHoldJsx(file) ? preset('react', { runtime: /@jsx\s/.test(text) ? 'classic' : 'automatic' }) : []),
		...(isTypeScript(file) ? preset('typescript', typescript) : []),
	];
}

/** How Babel is to transform a file, or what oxc has made of it. */
async function babelOptions(
	job: ScriptJob,
	file: string,
	text: string,
	configs: string[],
	stripped?: Stripped,
): Promise<TransformOptions> {
	const base: TransformOptions = {
		filename: file,
		cwd: job.run.project.paths.root,
		envName: job.settings.prod ? 'production' : 'development',
		caller: CALLER,
		targets: { browsers: job.settings.browsers },
		browserslistConfigFile: false,
		configFile: false,
		babelrc: false,
	};
	const theirs = (configs.length > 0 && (await loadBabelConfig(job, configs, base))) || base;
	return {
		// Left to itself, Babel compacts a large file and says so on the console.
		compact: isInNodeModules(file),
		...theirs,
		sourceType: /\.m[jt]s$/i.test(file) ? 'module' : 'unambiguous',
		sourceMaps: job.settings.maps,
		highlightCode: false,
		...(stripped && { inputSourceMap: { file, ...stripped.map } as TransformOptions['inputSourceMap'] }),
		presets: [...presetsFor(file, text, theirs, Boolean(stripped)), ...(theirs.presets ?? [])],
	};
}

/** The steps from a source to JavaScript that the browsers run. A step with nothing to do is left out, and not loaded. */
export interface Transpilation {
	/** What oxc has made of the source. Babel then gets this in its place. */
	stripped?: Stripped;
	babel?: TransformOptions;
}

/** The same in development and production. `hasLoaders` says that the user's webpack loaders get the source first. */
export async function transpilationOf(
	job: ScriptJob,
	{ file, name, text }: Source,
	hasLoaders = false,
): Promise<Transpilation> {
	const configs = findBabelConfigs(job, name);
	// The theme's own plugins and presets may want to see the types and the JSX.
	if (configs.length > 0) return { babel: await babelOptions(job, name, text, configs) };
	if (!isTypeScript(name) && isPlain(job, name, text)) return {};

	const stripped = hasLoaders ? undefined : await strippedOnce(file, name, text);
	if (stripped && isPlain(job, `${name}?stripped`, stripped.code)) return { stripped };
	return { stripped, babel: await babelOptions(job, name, text, configs, stripped) };
}

/** Babel's error, without the file name and the code frame that it puts in the message. */
export function babelDiagnostic(error: unknown, name: string, file = name): Diagnostic {
	const text = stripVTControlCharacters(messageOf(error));
	const [first = ''] = text.replace('[BABEL] ', '').replace(`${name}: `, '').split('\n');
	const { loc } = error as { loc?: { line: number; column: number } };
	// An error from a plugin has its position in the code frame alone.
	const [, line, indent] = /^> *(\d+) \|.*\n +\| (\s*)\^/m.exec(text) ?? [];
	const position = loc ?? (line ? { line: Number(line), column: indent?.length ?? 0 } : undefined);
	const message = first.replace(/ \(\d+:\d+\):?$/, '');
	return { severity: 'error', file, message, ...(position && { line: position.line, column: position.column + 1 }) };
}
