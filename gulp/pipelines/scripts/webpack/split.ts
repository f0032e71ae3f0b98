// How webpack builds several entries at once for `shared`: what goes into which file, and what the files are called.
// There is a file for each set of entries that have code in common, and one runtime, whose one cache of modules makes each
// module run once on a page.
import path from 'node:path';
import type { Chunk, ChunkGroup, Compilation, Compiler, Configuration, Module, NormalModule } from 'webpack';
import { hashOf } from '../../../disk/hash.ts';
import { relativePath } from '../../../disk/paths.ts';
import { type ScriptJob, type Sharing, STYLESHEET_NAME } from '../job.ts';
import { entryOf, findTsconfig, importsOf, plainName, portablePath } from './config.ts';
import { fileOf } from './diagnostics.ts';

const RUNTIME = 'themewright-runtime';

const pathInDest = ({ output, entry }: ScriptJob): string => relativePath(entry.pipeline.dest, output);

/** An entry's name inside webpack, which would read `[id]` or `#` in a real one as its own syntax. */
export const entryName = (member: ScriptJob): string => `entry-${hashOf(pathInDest(member)).slice(0, 12)}`;

/** As deep as the real file, since webpack writes the way from there to the other files. */
export const entryFile = (member: ScriptJob): string =>
	`${pathInDest(member)
		.replace(/[^/]+\//g, '_/')
		.replace(/[^/]+$/, '')}${entryName(member)}.js`;

/** A global of WordPress, an address or a sheet's class names hold no state, and are shorter than a request for them. */
function isWorthSharing(module: Module): boolean {
	const file = fileOf(module);
	return file !== undefined && !STYLESHEET_NAME.test(file) && module.type !== 'asset/resource';
}

/** All that each entry imports, at once or later, by the entry's name. */
export type ModulesByEntry = Map<string, Set<Module>>;

/** A webpack plugin that fills `found`, before tree shaking and the joining of modules change the graph. */
export const listModules =
	(found: ModulesByEntry) =>
	(compiler: Compiler): void => {
		compiler.hooks.thisCompilation.tap('themewright', ({ hooks, entries, moduleGraph }) => {
			hooks.finishModules.tap({ name: 'themewright', stage: -1 }, () => {
				for (const [name, { dependencies }] of entries) {
					const modules = new Set(dependencies.flatMap((one) => moduleGraph.getModule(one) ?? []));
					for (const module of modules)
						for (const { module: imported } of moduleGraph.getOutgoingConnections(module))
							if (imported) modules.add(imported);
					found.set(name, modules);
				}
			});
		});
	};

/**
 * An entry that shares nothing needs no other file. One with lazy chunks takes the common runtime all the same: a second
 * runtime would listen to the same global, and start the other entries again.
 */
function chooseRuntimes({ entries }: Compilation, byEntry: ModulesByEntry): void {
	for (const [name, { options }] of entries) {
		const isElsewhere = (module: Module): boolean =>
			[...byEntry].some(([other, modules]) => other !== name && modules.has(module));
		const isAlone = [...(byEntry.get(name) ?? [])].every(
			(module) => module.blocks.length === 0 && !(isWorthSharing(module) && isElsewhere(module)),
		);
		options.runtime = isAlone ? undefined : RUNTIME;
	}
}

/** Numbers that come from names, so that a new module changes no other file. webpack's own come from absolute paths. */
function numbering(): (name: string) => number {
	const taken = new Set<number>();
	return (name) => {
		let id = parseInt(hashOf(name).slice(0, 8), 16) % 100_000;
		while (taken.has(id)) id++;
		taken.add(id);
		return id;
	};
}

/** The webpack plugin that goes with the config below. It is kept apart, so that `dev.scripts.webpack` cannot lose it. */
export const shareCode =
	(job: ScriptJob, sharing: Sharing, byEntry: ModulesByEntry) =>
	(compiler: Compiler): void => {
		const nameOf = chunkNames(job, sharing);
		compiler.hooks.thisCompilation.tap('themewright', (compilation) => {
			compilation.hooks.finishModules.tap('themewright', () => chooseRuntimes(compilation, byEntry));
			compilation.hooks.beforeModuleIds.tap('themewright', (modules) => {
				const { chunkGraph, moduleGraph } = compilation;
				const rootOf = (module: Module): Module => (module as { rootModule?: Module }).rootModule ?? module;
				const placeOf = (module: Module): number => moduleGraph.getPreOrderIndex(rootOf(module)) ?? 0;
				const used = [...modules].filter((one) => one.needId && chunkGraph.getNumberOfModuleChunks(one) > 0);
				const idFor = numbering();
				for (const module of used.sort((a, b) => placeOf(a) - placeOf(b))) {
					const { resource, userRequest } = rootOf(module) as Partial<NormalModule>;
					chunkGraph.setModuleId(module, idFor(portablePath(job, resource ?? userRequest ?? module.context ?? '')));
				}
			});
			compilation.hooks.beforeChunkIds.tap('themewright', (chunks) => {
				const idFor = numbering();
				for (const chunk of chunks) chunk.ids = [(chunk.id = idFor(nameOf(chunk)))];
			});
		});
	};

/** Such as `shared-gallery-slider-3f2a1c9b.js`: from those that load it, so the same in development and production. */
function chunkNames(job: ScriptJob, { members, owner }: Sharing): (chunk: Chunk) => string {
	const byName = new Map(members.map((member) => [entryName(member), member]));
	const loaderOf = (group: ChunkGroup): string => {
		const member = byName.get(group.name ?? '');
		if (!member) return group.name ?? importsOf(job, group).sort()[0] ?? '';
		// Its folders are part of the name, and `a/b` is not `a-b`.
		return `${relativePath(member.entry.pipeline.dest, member.entry.stem).replaceAll('/', '\0')}.js`;
	};
	return (chunk) => {
		const member = byName.get(chunk.name ?? '');
		if (member) return entryFile(member);
		const loaders = chunk.name === RUNTIME ? ['runtime'] : [...chunk.groupsIterable].map(loaderOf).sort();
		const words = loaders.slice(0, 3).map((loader) => plainName(loader.split('\n').at(-1) ?? ''));
		const hash = hashOf(JSON.stringify([owner, loaders, [...chunk.idNameHints]])).slice(0, 8);
		const kind = chunk.canBeInitial() || loaders.length > 1 ? 'shared' : 'chunk';
		return `${kind}-${plainName(words.join('-'))}-${hash}.js`;
	};
}

/** An entry in a folder with a tsconfig.json of its own keeps that. The deepest comes last, and so wins. */
async function tsconfigRules(members: ScriptJob[]): Promise<NonNullable<Configuration['module']>['rules']> {
	const found = new Map<string, string | false>();
	for (const member of members) found.set(path.dirname(member.source) + path.sep, await findTsconfig(member));
	if (new Set(found.values()).size < 2) return [];
	const files = [...new Set(found.values())].flatMap((file) =>
		file ? [[path.dirname(file) + path.sep, file] as const] : [],
	);
	return [...files, ...found]
		.sort(([a], [b]) => a.length - b.length)
		.map(([folder, tsconfig]) => ({ test: (file: string) => file.startsWith(folder), resolve: { tsconfig } }));
}

/** The config of one entry, changed to build all that share code. */
export async function withSharing(job: ScriptJob, sharing: Sharing, config: Configuration): Promise<Configuration> {
	const { members, owner } = sharing;
	const nameOf = chunkNames(job, sharing);
	const filename = ({ chunk }: { chunk?: unknown }): string => nameOf(chunk as Chunk);
	const shared = { test: isWorthSharing, minChunks: 2, enforce: true, reuseExistingChunk: true };
	return {
		...config,
		entry: Object.fromEntries(members.map((one) => [entryName(one), entryOf({ ...one, source: job.source })])),
		output: {
			...config.output,
			filename,
			chunkFilename: filename,
			uniqueName: owner,
			chunkLoadingGlobal: `chunks_${owner}`,
		},
		module: { ...config.module, rules: await tsconfigRules(members) },
		optimization: {
			...config.optimization,
			// A worker has a runtime of its own, and nothing in common with the page.
			splitChunks: {
				chunks: (chunk) => chunk.runtime === RUNTIME,
				cacheGroups: { default: false, defaultVendors: false, shared },
			},
		},
	};
}
