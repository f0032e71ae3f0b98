// How a file gets into webpack: decoded by us, and through babel-loader only where Babel has work to do.
import { realpathSync } from 'node:fs';
import { createRequire } from 'node:module';
import type { TransformOptions } from '@babel/core';
import type { Compiler, NormalModule } from 'webpack';
import { readText } from '../../project/text.ts';
import { findBabelConfigs } from './babel-config.ts';
import { babelOptions } from './babel.ts';
import { GETTEXT_FUNCTIONS } from './gettext.ts';
import type { Job } from './job.ts';
import { readScript, SCRIPT_NAME } from './source.ts';

export const STYLESHEET_NAME = /\.(css|pcss|scss|sass|less)$/i;

type LoaderResult = Parameters<ReturnType<typeof NormalModule.getCompilationHooks>['processResult']['promise']>[0];

interface LoadedFile {
	text: string;
	babel?: TransformOptions;
	/** All that Babel's result depends on. A theme's own plugins may read anything, so then there is none. */
	key?: string;
	result?: LoaderResult;
}

/** By module resource. webpack reads the other kinds of file itself. */
export type LoadedFiles = Map<string, LoadedFile | undefined>;

/** Babel's last result for each file: entries share modules, and `watch` rebuilds an entry when one of them changes. */
const transformed = new Map<string, LoadedFile>();

async function load(job: Job, file: string): Promise<LoadedFile | undefined> {
	const given = job.sources.find((source) => realpathSync(source.file) === file);
	if (!given && STYLESHEET_NAME.test(file)) return { text: '' };
	if (!given && !SCRIPT_NAME.test(file)) return /\.json$/i.test(file) ? { text: readText(file) } : undefined;
	const text = given?.text ?? readScript(file);
	const babel = await babelOptions(job, given && given.name !== given.file ? given.name : file, text);
	const key = babel && findBabelConfigs(job, file).length === 0 ? JSON.stringify(babel) : undefined;
	const last = transformed.get(file);
	return { text, babel, key, result: key && last?.key === key && last.text === text ? last.result : undefined };
}

/** A webpack plugin. It fills `files` with what was loaded. */
export const loadModules =
	(job: Job, files: LoadedFiles) =>
	(compiler: Compiler): void => {
		const loader = createRequire(import.meta.url).resolve('babel-loader');
		compiler.hooks.compilation.tap('themewright', (compilation, { normalModuleFactory }) => {
			normalModuleFactory.hooks.afterResolve.tapPromise('themewright', async ({ createData }) => {
				const { resource = '', resourceResolveData, settings } = createData;
				const file = resourceResolveData?.path;
				if (!file || resource.startsWith('data:') || settings?.type?.startsWith('asset')) return;
				job.reads.add(file);
				if (!files.has(resource)) files.set(resource, await load(job, file));
				const { babel, result } = files.get(resource) ?? {};
				if (babel && !result) createData.loaders?.push({ loader, options: { ...babel }, type: 'commonjs' });
			});

			const hooks = compiler.webpack.NormalModule.getCompilationHooks(compilation);
			hooks.readResource.for(undefined).tap({ name: 'themewright', stage: -1 }, (context) => {
				const text = files.get(context.resource)?.text;
				if (text !== undefined) context.addDependency(context.resourcePath);
				return text;
			});
			hooks.processResult.tap('themewright', (result, { resource }) => {
				const file = files.get(resource);
				if (file?.key) transformed.set(resource, { ...file, result: file.result ?? result });
				return file?.result ?? result;
			});

			// Joined into one scope, the second module's `const { __ } = wp.i18n` would get a name that make-pot misses.
			compilation.hooks.succeedModule.tap('themewright', ({ buildInfo }) => {
				if (GETTEXT_FUNCTIONS.some((name) => buildInfo?.topLevelDeclarations?.has(name))) {
					Object.assign(buildInfo ?? {}, { moduleConcatenationBailout: 'a gettext function' });
				}
			});
		});
	};
