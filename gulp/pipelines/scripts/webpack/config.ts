// webpack's config for one entry: the names in its bundle, which never depend on where the project is, the rules for each
// kind of file, and the options.
import path from 'node:path';
import type { Chunk, ChunkGroup, Compiler, Configuration, NormalModule, RuleSetRule } from 'webpack';
import { asRequest } from '../../../config/user-code.ts';
import { hashOf } from '../../../disk/hash.ts';
import { isObject, parseJson } from '../../../disk/json.ts';
import { isFile, isInNodeModules, pathInNodeModules, relativePath } from '../../../disk/paths.ts';
import { readText } from '../../../disk/text.ts';
import { foldersAbove } from '../babel-config.ts';
import { browserSupport } from '../browser-support.ts';
import { aliases, isAboutDefined } from '../import-settings.ts';
import { EXTENSIONS, SCRIPT_NAME, type ScriptJob, STYLESHEET_NAME } from '../job.ts';
import { COMPONENT_QUERY } from './load-modules.ts';

/** Stands for the hash of a bundle until that is known. It is as long as the hash, so that no mapped column moves. */
export const VERSION_MARK = 'THEMEWRIGHT_VERSION_';

/** A file's path from the theme, or from the nearest node_modules, which may be a link to anywhere. */
export function portablePath({ run }: ScriptJob, resource: string): string {
	// webpack writes a zero byte before each `#` in a path.
	const file = resource.replaceAll('\0', '');
	const inPackage = pathInNodeModules(file);
	if (inPackage !== undefined) return `node_modules/${inPackage}`;
	return path.isAbsolute(file) ? relativePath(run.project.paths.theme, file) : file;
}

/**
 * A name that needs no escaping in a URL or a string, so that renaming treats the file and its mention alike.
 * It has no dot, since the theme directory refuses names such as `menu.share.js`.
 */
export const plainName = (file: string): string =>
	path
		.parse(file)
		.name.toLowerCase()
		.match(/[a-z0-9]+/g)
		?.join('-')
		.slice(0, 60) ?? 'file';

/** Each `import()` that loads a group of chunks: the importing file, and on a second line what it asks for. */
export const importsOf = (job: ScriptJob, { origins }: ChunkGroup): string[] =>
	origins.map(({ module, request, loc }) => {
		// A worker's request is known only to its dependency.
		const [worker] = module?.blocks.find((block) => block.loc === loc)?.dependencies ?? [];
		const importer = (module as Partial<NormalModule> | null)?.resource ?? module?.context ?? '';
		return `${portablePath(job, importer)}\n${request || (worker as { request?: string } | undefined)?.request}`;
	});

/**
 * Such as `menu-search-3f2a1c.js`, before its suffix: from the entry and the `import()`, so the same in development
 * and production.
 */
function chunkName(job: ScriptJob, chunk: Chunk): string {
	const imports = [...chunk.groupsIterable].flatMap((group) => importsOf(job, group));
	const origin = chunk.name ?? imports.sort()[0] ?? '';
	const hash = hashOf(`${path.basename(job.output)}\n${origin}`).slice(0, 6);
	return `${plainName(job.source)}-${plainName(origin.split('\n').at(-1) ?? '')}-${hash}.js`;
}

type Rules = NonNullable<RuleSetRule['rules']>;

const MEDIA_NAME = /\.(png|apng|jpe?g|gif|webp|avif|svg|ico|woff2?|ttf|otf|eot|mp[34]|webm|ogg|wav)$/i;

const RULES: RuleSetRule[] = [
	// Whatever "type" a package.json above gives them, the theme's scripts may use require() and leave out extensions.
	{
		test: (file) => SCRIPT_NAME.test(file) && !isInNodeModules(file),
		type: 'javascript/auto',
		parser: { importExportsPresence: 'error' },
	},
	{ test: /\.m[jt]s$/i, type: 'javascript/esm' },
	{ test: SCRIPT_NAME, resolve: { fullySpecified: false } },
	{ test: MEDIA_NAME, type: 'asset/resource' },
	{ test: STYLESHEET_NAME, dependency: { not: 'url' }, type: 'javascript/auto', sideEffects: true },
	{ resourceQuery: /^\?raw$/, type: 'asset/source' },
	{ resourceQuery: (query) => query === COMPONENT_QUERY, type: 'javascript/auto' },
];

/** A static block saves the address of an SVG in the post, where wp-scripts has made it a `data:` one. */
const IN_BLOCKS: RuleSetRule = { test: /\.svg$/i, resourceQuery: (query) => !query, type: 'asset/inline' };

function mapRules(rules: Rules, change: (rule: RuleSetRule) => RuleSetRule): RuleSetRule[] {
	return rules
		.flatMap((rule) => rule || [])
		.map((rule) => ({
			...change(rule),
			...(rule.oneOf && { oneOf: mapRules(rule.oneOf, change) }),
			...(rule.rules && { rules: mapRules(rule.rules, change) }),
		}));
}

/** Stands for the project's folder in a loader's path. A rule has no escape for a `?` or `!` there. */
const ROOT_ALIAS = 'themewright-project';

/** What follows the project's folder stays as it is, since it may end in a query of options. */
function loaderRequest(root: string, use: string): string {
	const file = use.startsWith('.') ? path.resolve(root, use) : use;
	if (!file.startsWith(root + path.sep)) return file;
	const inside = file.slice(root.length);
	return /[?!]/.test(root) ? ROOT_ALIAS + inside.replaceAll(path.sep, '/') : asRequest(root) + inside;
}

/** A rule, or any form of its `use`. webpack would look for "./loader.js" beside each entry. */
function loadersFrom<Use>(root: string, use: Use): Use {
	const inner = (value: unknown): unknown => loadersFrom(root, value);
	if (typeof use === 'string') return loaderRequest(root, use) as Use;
	if (typeof use === 'function') return ((data: unknown) => inner((use as (data: unknown) => unknown)(data))) as Use;
	if (Array.isArray(use)) return use.map(inner) as Use;
	if (!isObject(use)) return use;
	const entries = Object.entries(use).map(([key, value]) => [key, /^(use|loader)$/.test(key) ? inner(value) : value]);
	return Object.fromEntries(entries) as Use;
}

/** What a loader makes of an image is a script unless its rule says otherwise, as it is in webpack without our rules. */
function asScript(rule: RuleSetRule): RuleSetRule {
	const kept = Object.entries(rule).filter(([key]) => !/^(use|loader|options|enforce)$/.test(key));
	return { ...((rule.use ?? rule.loader) && { type: 'javascript/auto' }), ...Object.fromEntries(kept) };
}

/** Ours, then the user's, since a later rule wins. */
export function moduleRules({ run, entry }: ScriptJob, rules: (Rules[number] | '...')[] = []): RuleSetRule[] {
	const theirs = rules.filter((rule) => rule !== '...');
	const ours = entry.pipeline.type === 'blocks' ? [...RULES, IN_BLOCKS] : RULES;
	if (theirs.length === 0) return ours;
	return [
		...ours,
		{ test: MEDIA_NAME, rules: mapRules(theirs, asScript) },
		...mapRules(theirs, (rule) => loadersFrom(run.project.paths.root, rule)),
	];
}

/** The entry's name inside webpack, which would read `[id]` or `#` in a real one as its own syntax. */
export const ENTRY_FILE = 'entry.js';

/** The nearest tsconfig.json or jsconfig.json, whose `paths` imports may use. */
export async function findTsconfig(job: ScriptJob): Promise<string | false> {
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

/** webpack's resolver escapes a `#` in the path that it gives, but not a `?`, where webpack would then cut that path. */
export function escapeQuestionMarks({ resolverFactory }: Compiler): void {
	for (const type of ['normal', 'loader']) {
		resolverFactory.hooks.resolver.for(type).tap('themewright', (resolver) => {
			const resolve = resolver.resolve.bind(resolver) as (...given: unknown[]) => void;
			const escaping = (...given: unknown[]): void => {
				const done = given.pop() as (...results: unknown[]) => void;
				resolve(...given, (error: unknown, result: unknown, found?: { path?: string; query?: string }) => {
					const { path: file, query = '' } = found ?? {};
					done(error, result && file && file.includes('?') ? asRequest(file) + query : result, found);
				});
			};
			Object.assign(resolver, { resolve: escaping });
		});
	}
}

/** webpack-stream always asks for the full statistics, which can take longer than the build. */
export function noStatistics(compiler: Compiler): void {
	compiler.hooks.compilation.tap('themewright', ({ hooks }) => {
		hooks.statsNormalize.tap({ name: 'themewright', stage: -1 }, (options) => void (options.all = false));
	});
}

/** webpack reads "!" in a request as the end of a loader's name, and has no escape for it. Such a source gets an alias. */
const aliasFor = (file: string): string => `themewright-source-${Buffer.from(file).toString('hex')}`;

const sourceAliases = ({ sources }: ScriptJob): Record<string, string> =>
	Object.fromEntries(
		sources.filter(({ file }) => file.includes('!')).map(({ file }) => [aliasFor(file), asRequest(file)]),
	);

/** webpack exports only the last module of a list, so for a global or an ES module, one module exports them all. */
export function entryOf({ source, sources, entry, settings }: ScriptJob): string[] {
	const request = (file: string, name: string): string => (name.includes('!') ? aliasFor(file) : asRequest(name));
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
			// A browser that needs one ES2015 bug fixed, as Safari 16 does, still runs what top-level await becomes.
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
		resolveLoader: {
			modules: ['node_modules', path.join(paths.root, 'node_modules')],
			alias: { [ROOT_ALIAS]: asRequest(paths.root) },
		},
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
		devtool: job.settings.maps ? 'hidden-source-map' : false,
		experiments: { css: false, html: false, typescript: false, backCompat: false },
		plugins: [],
		ignoreWarnings: [(warning) => isAboutDefined(job, warning)],
		cache: false,
		performance: false,
		validate: false,
	};
}
