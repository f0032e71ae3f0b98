import { stripVTControlCharacters } from 'node:util';
import type { ConfigItem, PluginItem, TransformOptions } from '@babel/core';
import { type Diagnostic, messageOf } from '../../disk/diagnostic.ts';
import { fileWithOwnCompilers } from '../../disk/packages.ts';
import { parseJavaScript } from '../../parsers/javascript.ts';
import { findBabelConfigs, loadBabelConfig } from './babel-config.ts';
import { browserSupport } from './browser-support.ts';
import type { ScriptJob } from './job.ts';
import { isFromPackage, isTypeScript, mayHoldJsx } from './source.ts';

/** What babel-loader says of itself. A theme's own preset-env then leaves the imports to webpack. */
const CALLER = {
	name: 'babel-loader',
	supportsStaticESM: true,
	supportsDynamicImport: true,
	supportsTopLevelAwait: true,
};

/** The last answer for each file, since `watch` asks again about every module of an entry when one has changed. */
const answers = new Map<string, { text: string; edition: number; plain: boolean }>();

/** Whether a file is JavaScript that all the browsers run as it is. */
function isPlain(job: ScriptJob, file: string, text: string): boolean {
	const { edition, hasUnknownTransform } = browserSupport(job);
	if (hasUnknownTransform) return false;
	const last = answers.get(file);
	if (last?.text === text && last.edition === edition) return last.plain;
	const plain = !isTypeScript(file) && parseJavaScript(text, { ecmaVersion: edition }) !== undefined;
	answers.set(file, { text, edition, plain });
	return plain;
}

/** Whether it is that but for its JSX, as most of a block is. That spares loading preset-env, which takes longest. */
function isPlainWithJsx(job: ScriptJob, file: string, text: string): boolean {
	const { edition, hasUnknownTransform } = browserSupport(job);
	// Spread attributes become the object spread of ES2018.
	if (hasUnknownTransform || edition < 2018 || isTypeScript(file)) return false;
	return parseJavaScript(text, { ecmaVersion: edition }, true) !== undefined;
}

/** Our presets, apart from those that the theme has set up in its own way. */
function presetsFor(file: string, text: string, theirs: TransformOptions, needsEnv: boolean): PluginItem[] {
	const items = [...(theirs.presets ?? []), ...(theirs.plugins ?? [])] as ConfigItem[];
	const preset = (name: string, options: object): PluginItem[] => {
		const sameWork = new RegExp(`(preset|transform)-${name}(-jsx)?[\\\\/]`);
		if (items.some((item) => sameWork.test(item.file?.resolved ?? ''))) return [];
		// The third item keeps Babel from taking it for a repeat of one that the theme's config has imported.
		return [[fileWithOwnCompilers(`@babel/preset-${name}`), options, 'themewright']];
	};
	const typescript = { allowDeclareFields: true, allExtensions: true, isTSX: mayHoldJsx(file) };
	return [
		...(needsEnv ? preset('env', { bugfixes: true, modules: false }) : []),
		...(mayHoldJsx(file) ? preset('react', { runtime: /@jsx\s/.test(text) ? 'classic' : 'automatic' }) : []),
		...(isTypeScript(file) ? preset('typescript', typescript) : []),
	];
}

/** How Babel is to transform a file, or nothing where it has no work to do and need not even be loaded. */
export async function babelOptions(job: ScriptJob, file: string, text: string): Promise<TransformOptions | undefined> {
	const configs = findBabelConfigs(job, file);
	if (configs.length === 0 && isPlain(job, file, text)) return undefined;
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
		compact: isFromPackage(file),
		...theirs,
		sourceType: /\.m[jt]s$/i.test(file) ? 'module' : 'unambiguous',
		sourceMaps: !job.settings.prod,
		highlightCode: false,
		presets: [
			...presetsFor(file, text, theirs, configs.length > 0 || !isPlainWithJsx(job, file, text)),
			...(theirs.presets ?? []),
		],
	};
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
