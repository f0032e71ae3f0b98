// The names that end up in a bundle. None depends on where the project or Themewright is.
import path from 'node:path';
import type { Chunk, NormalModule } from 'webpack';
import { hashOf } from '../../disk/hash.ts';
import { relativePath } from '../../disk/paths.ts';
import type { ScriptJob } from './job.ts';

/** Stands for the hash of a bundle until that is known. It is as long as the hash, so that no mapped column moves. */
export const VERSION_MARK = 'THEMEWRIGHT_VERSION_';

/** A file's path from the theme, or from the nearest node_modules, which may be a link to anywhere. */
export function portablePath({ run }: ScriptJob, resource: string): string {
	// webpack writes a zero byte before each `#` in a path.
	const file = resource.replaceAll('\0', '');
	const inPackage = /.*[\\/](node_modules[\\/].*)/.exec(file)?.[1];
	return (
		inPackage?.replaceAll('\\', '/') ?? (path.isAbsolute(file) ? relativePath(run.project.paths.theme, file) : file)
	);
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

/** Such as `menu-search-3f2a1c.js`, before its suffix: from the entry and the `import()`, so the same in development and production. */
export function chunkName(job: ScriptJob, chunk: Chunk): string {
	const imports = [...chunk.groupsIterable].flatMap(({ origins }) =>
		origins.map(({ module, request, loc }) => {
			// A worker's request is known only to its dependency.
			const [worker] = module?.blocks.find((block) => block.loc === loc)?.dependencies ?? [];
			const importer = (module as Partial<NormalModule> | null)?.resource ?? module?.context ?? '';
			return `${portablePath(job, importer)}\n${request || (worker as { request?: string } | undefined)?.request}`;
		}),
	);
	const origin = chunk.name ?? imports.sort()[0] ?? '';
	const hash = hashOf(`${path.basename(job.output)}\n${origin}`).slice(0, 6);
	return `${plainName(job.source)}-${plainName(origin.split('\n').at(-1) ?? '')}-${hash}.js`;
}
