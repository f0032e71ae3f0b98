// Spares `watch` from finding, parsing and printing every module of a bundle again when one has changed. webpack's own cache
// goes by file times and lives in a compiler that is kept open. This one goes by the contents of files, as our cache does.
import type { Compilation, Compiler, Module, NormalModule } from 'webpack';
import { isInNodeModules, statOf } from '../../../disk/paths.ts';
import { touchedSince } from '../../../engine/fingerprints.ts';
import { SCRIPT_NAME, type ScriptJob } from '../job.ts';
import { fileOf } from './diagnostics.ts';
import type { LoadedFiles } from './load-modules.ts';

interface Item {
	/** What it was made from. */
	key: string;
	data: object;
}

interface Memory {
	items: Map<string, Item>;
	files: LoadedFiles;
	/** The settings, and the hash of each path that decides what an import of a package gives. */
	target: string;
	lookups?: Map<string, string>;
}

/** Only what each bundle's latest build used, so that memory stays level. */
const memoryByOutput = new Map<string, Memory>();

/** A script of a package, unless the theme imports it for its side effects, which is noticed only while it is looked for. */
function isFixed(module: Module): boolean {
	const file = fileOf(module) ?? '';
	return isInNodeModules(file) && SCRIPT_NAME.test(file) && module.factoryMeta?.sideEffectFree !== false;
}

/** All that a build read or looked for, apart from the project's own modules. None, if one changed during the build. */
function lookupsOf(
	job: ScriptJob,
	compilation: Compilation,
	started: number,
	known: Memory['lookups'],
): Memory['lookups'] {
	const all = [...compilation.modules].flatMap((module) => (module as { modules?: Module[] }).modules ?? module);
	const own = new Set(all.map(fileOf).filter((file) => !isInNodeModules(file ?? '')));
	const lookups = new Map(known);
	for (const file of [...compilation.fileDependencies, ...compilation.missingDependencies]) {
		if (own.has(file) || lookups.has(file)) continue;
		const stats = statOf(file);
		if (stats?.isFile() && touchedSince(stats, started)) return undefined;
		if (!stats?.isDirectory()) lookups.set(file, job.run.fingerprints.hash(file));
	}
	return lookups;
}

/** A webpack plugin. */
export const reuseModules =
	(job: ScriptJob, files: LoadedFiles) =>
	(compiler: Compiler): void => {
		const { options } = compiler;
		const { fingerprints, project } = job.run;
		const started = Date.now();
		const target = JSON.stringify([
			options.mode,
			job.settings.maps,
			options.target,
			options.output.environment,
			options.resolve.tsconfig,
			project.config.dev.scripts,
		]);
		const last = memoryByOutput.get(job.output);
		const holds = ([file, hash]: [string, string]): boolean => fingerprints.hash(file) === hash;
		const earlier = last?.target === target && last.lookups && [...last.lookups].every(holds) ? last : undefined;
		const memory: Memory = { items: new Map(), files, target };
		memoryByOutput.set(job.output, memory);

		// webpack then remembers where an unchanged module's imports lead, and does not look again. It is "unsafe" for
		// want of the check above.
		options.module.unsafeCache = isFixed;
		for (const file of earlier?.lookups?.keys() ?? []) job.reads.add(file);
		compiler.hooks.thisCompilation.tap('themewright', (compilation, { normalModuleFactory }) => {
			// For such a module, webpack would not even list where it has looked.
			normalModuleFactory.hooks.afterResolve.tap('themewright', ({ fileDependencies, missingDependencies }) => {
				compilation.fileDependencies.addAll(fileDependencies);
				compilation.missingDependencies.addAll(missingDependencies);
			});
		});
		compiler.hooks.afterCompile.tap('themewright', (compilation) => {
			memory.lookups = lookupsOf(job, compilation, started, earlier?.lookups);
		});

		const madeFrom = (id: string, etag: { toString: () => string } | null, data: unknown): string | undefined => {
			// The hooks are public, but only an id's wording tells what is being cached.
			// For what is generated, webpack's tag is a hash of all that goes into it.
			if (/^(Compilation\/(codeGeneration|assets)|SourceMapDevToolPlugin|FlagDependencyExportsPlugin)\|/.test(id))
				return etag?.toString();
			const file = id.startsWith('Compilation/modules|') && files.get((data as NormalModule).resource);
			if (!file || file.hasLoaders || (file.babel && !file.key)) return undefined;
			return file.key ? file.key + file.text : file.text;
		};
		compiler.cache.hooks.get.tap('themewright', (id, etag) => {
			const item = earlier?.items.get(id);
			if (!item) return undefined;
			const { resource } = item.data as Partial<NormalModule>;
			if (resource && !files.has(resource) && isFixed(item.data as Module))
				files.set(resource, earlier?.files.get(resource));
			if (item.key !== madeFrom(id, etag, item.data)) return undefined;
			memory.items.set(id, item);
			return item.data;
		});
		compiler.cache.hooks.store.tap('themewright', (id, etag, data) => {
			const key = madeFrom(id, etag, data);
			if (key !== undefined) memory.items.set(id, { key, data: data as object });
		});
		// The kept modules hold on to this compiler, which must not hold on to the build before it.
		compiler.hooks.shutdown.tap('themewright', () => {
			if (last) Object.assign(last, { items: new Map(), files: new Map(), lookups: undefined });
		});
	};
