// Spares `watch` from parsing every module of an entry again when one has changed. webpack's own cache goes by file
// times and lives in a compiler that is kept open. This one goes by the very text that the new build has just read.
import type { Compiler, NormalModule } from 'webpack';
import type { ScriptJob } from './job.ts';
import type { LoadedFiles } from './load-modules.ts';

interface Item {
	/** What it was made from. */
	stamp: string;
	data: object;
}

/** Only what each entry's latest build used, so that memory stays level. */
const itemsByEntry = new Map<string, Map<string, Item>>();

/** A webpack plugin. */
export const reuseModules =
	(job: ScriptJob, files: LoadedFiles) =>
	(compiler: Compiler): void => {
		const earlier = itemsByEntry.get(job.output);
		const items = new Map<string, Item>();
		itemsByEntry.set(job.output, items);

		const target = JSON.stringify([
			compiler.options.mode,
			compiler.options.target,
			compiler.options.output.environment,
			job.run.project.config.dev.scripts,
		]);
		const fileIdOf = (id: string, etag: { toString: () => string } | null, data: unknown): string | undefined => {
			// The hooks are public, but only an id's wording tells what is being cached.
			// For generated code, webpack's tag is a hash of the module and of all that it is linked to.
			if (id.startsWith('Compilation/codeGeneration|')) return etag ? target + etag.toString() : undefined;
			const file = id.startsWith('Compilation/modules|') && files.get((data as NormalModule).resource);
			if (!file || file.hasLoaders || (file.babel && !file.key)) return undefined;
			return `${target}${file.key}${file.text}`;
		};
		compiler.cache.hooks.get.tap('themewright', (id, etag) => {
			const item = earlier?.get(id);
			if (!item || item.stamp !== fileIdOf(id, etag, item.data)) return undefined;
			items.set(id, item);
			return item.data;
		});
		compiler.cache.hooks.store.tap('themewright', (id, etag, data) => {
			const stamp = fileIdOf(id, etag, data);
			if (stamp) items.set(id, { stamp, data: data as object });
		});
		// The kept modules hold on to this compiler, which must not hold on to the build before it.
		compiler.hooks.shutdown.tap('themewright', () => earlier?.clear());
	};
