import path from 'node:path';
import type { Chunk, Compiler, Configuration } from 'webpack';
import { parseJson } from '../../disk/json.ts';
import { isFile, relativePath } from '../../disk/paths.ts';
import { readText } from '../../disk/text.ts';
import { foldersAbove } from './babel-config.ts';
import { browserSupport } from './browser-support.ts';
import { aliases, isAboutDefined } from './import-settings.ts';
import type { ScriptJob } from './job.ts';
import { chunkName, plainName, portablePath, VERSION_MARK } from './names.ts';
import { EXTENSIONS } from './source.ts';

/** The entry's name inside webpack, which would read `[id]` or `#` in a real one as its own syntax. */
export const ENTRY_FILE = 'entry.js';

/** The nearest tsconfig.json or jsconfig.json, whose `paths` imports may use. */
async function findTsconfig(job: ScriptJob): Promise<string | false> {
	const places = foldersAbove(job, job.source).flatMap((folder) =>
		['tsconfig.json', 'jsconfig.json'].map((name) => path.join(folder, name)),
	);
	const file = places.find((place) => job.reads.add(place) && isFile(place));
	// Parsed here too, since webpack would blame a mistake in it on each import.
	const config = file && (await parseJson(readText(file), file));
	return file && /"(paths|baseUrl|extends)"/.test(JSON.stringify(config)) ? file : false;
}

/**
 * Keeps the machine's folders out of the comments and variable names that webpack makes from paths. No option does:
 * webpack makes them relative to `context`, and the way from there to a linked or hoisted package differs by machine.
 */
export const portableNames =
	(job: ScriptJob) =>
	(compiler: Compiler): void => {
		compiler.requestShortener.shorten = (file) =>
			file?.startsWith('data:') ? 'inline' : file && portablePath(job, file);
	};

/** webpack-stream always asks for the full statistics, which can take longer than the build. */
export function noStatistics(compiler: Compiler): void {
	compiler.hooks.compilation.tap('themewright', ({ hooks }) => {
		hooks.statsNormalize.tap({ name: 'themewright', stage: -1 }, (options) => void (options.all = false));
	});
}

const escaped = (file: string): string => file.replace(/[#?]/g, '\0$&');

/** webpack reads "!" in a request as the end of a loader's name, and has no escape for it. Such a source gets an alias. */
const aliasFor = (file: string): string => `themewright-source-${Buffer.from(file).toString('hex')}`;

const sourceAliases = ({ sources }: ScriptJob): Record<string, string> =>
	Object.fromEntries(
		sources.filter(({ file }) => file.includes('!')).map(({ file }) => [aliasFor(file), escaped(file)]),
	);

/** webpack exports only the last module of a list, so for a global or an ES module, one module exports them all. */
function entryOf({ source, sources, entry, settings }: ScriptJob): string[] {
	const request = (file: string, name: string): string => (name.includes('!') ? aliasFor(file) : escaped(name));
	const requests = sources.map(({ file }) => request(file, `./${relativePath(path.dirname(source), file)}`));
	if (!(entry.pipeline.global ?? settings.isModule) || sources.length === 1) return requests;
	const code = sources.map(({ file }) => `export * from ${JSON.stringify(request(file, file))};`).join('\n');
	return [`data:text/javascript;base64,${Buffer.from(code).toString('base64')}`];
}

/** Our rules and plugins are added later, so that `dev.scripts.webpack` cannot lose them. */
export async function webpackConfig(job: ScriptJob): Promise<Configuration> {
	const { prod, isModule } = job.settings;
	const { global } = job.entry.pipeline;
	const { paths } = job.run.project;
	const { edition, transforms } = browserSupport(job);
	return {
		// It gives NODE_ENV, and the condition of that name in a package's exports. Its other defaults are overruled below.
		mode: prod ? 'production' : 'development',
		target: ['web', `es${edition}`],
		context: path.dirname(job.source),
		entry: entryOf(job),
		output: {
			path: path.resolve('/bundle'),
			filename: ENTRY_FILE,
			library: global ? { name: global.split('.'), type: 'assign-properties' } : undefined,
			// Chunks lie beside the entry, and are found from the address that it was loaded from.
			publicPath: 'auto',
			chunkFilename: ({ chunk }) => `${chunkName(job, chunk as Chunk)}?ver=${VERSION_MARK}`,
			assetModuleFilename: ({ filename = '' }) => `media/${plainName(filename)}-[contenthash:8][ext]`,
			uniqueName: VERSION_MARK,
			chunkLoadingGlobal: `chunks_${VERSION_MARK}`,
			globalObject: 'self',
			// A browser that needs one ES2015 bug mended, as Safari 16 does, still runs what top-level await becomes.
			environment: {
				...(!transforms.includes('transform-async-to-generator') && { asyncFunction: true }),
				...(isModule && { module: true, dynamicImport: true, dynamicImportInWorker: true }),
			},
			...(isModule && { module: true, library: { type: 'module' }, chunkFormat: 'module', chunkLoading: 'import' }),
			pathinfo: false,
			strictModuleResolution: false,
			compareBeforeEmit: false,
			devtoolModuleFilenameTemplate: ({ shortIdentifier }) => shortIdentifier,
		},
		resolve: {
			alias: { ...aliases(job), ...sourceAliases(job) },
			extensions: [...EXTENSIONS, '.json'],
			extensionAlias: { '.js': ['.js', '.ts', '.tsx'], '.jsx': ['.jsx', '.tsx'], '.mjs': ['.mjs', '.mts'] },
			tsconfig: await findTsconfig(job),
		},
		resolveLoader: { modules: ['node_modules', path.join(paths.root, 'node_modules')] },
		module: {
			rules: [],
			parser: {
				json: { exportsDepth: Infinity },
				// webpack would write the source's path on this machine in place of `import.meta.url`.
				...(isModule && { javascript: { importMeta: false } }),
			},
		},
		optimization: {
			// Numbered in the order of the imports. The other kinds of id are made from paths.
			moduleIds: 'natural',
			chunkIds: 'natural',
			splitChunks: false,
			// These decide which code runs, in what order and with what `this`, so development has them too.
			sideEffects: true,
			usedExports: true,
			innerGraph: true,
			inlineExports: true,
			concatenateModules: true,
			flagIncludedChunks: true,
			checkWasmTypes: true,
			// Both would rename gettext functions.
			mangleExports: false,
			avoidEntryIife: false,
			minimize: false,
			realContentHash: false,
			emitOnErrors: false,
		},
		devtool: prod ? false : 'hidden-source-map',
		experiments: { css: false, html: false, typescript: false, backCompat: false },
		plugins: [],
		ignoreWarnings: [(warning) => isAboutDefined(job, warning)],
		cache: false,
		performance: false,
		validate: false,
	};
}
