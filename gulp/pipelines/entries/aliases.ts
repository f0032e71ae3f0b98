// `dev.scripts.alias`, which holds for scripts and stylesheets alike.
import path from 'node:path';
import type { Project } from '../../config/project.ts';

/** A setting that names a package, or with a leading dot a path in the project. */
export const fromProject = ({ paths }: Project, request: string): string =>
	request.startsWith('.') ? path.resolve(paths.root, request) : request;

/** The alias that applies to an import. As in webpack, a `$` ends an exact name and a `*` stands for any part. */
export function aliasOf({ config }: Project, request: string): string | undefined {
	return Object.keys(config.dev.scripts.alias).find((name) => {
		const [start = '', end] = name.split('*');
		if (end !== undefined) return request.startsWith(start) && request.endsWith(end);
		return name === `${request}$` || `${request}/`.startsWith(`${name}/`);
	});
}

/** What a request becomes through its alias: absolute paths, or requests for packages. */
export function throughAlias(project: Project, request: string): string[] {
	const name = aliasOf(project, request);
	if (name === undefined) return [];
	const [start = '', end] = name.split('*');
	const rest = request.slice(start.length, request.length - (end?.length ?? 0));
	return [project.config.dev.scripts.alias[name] || []]
		.flat()
		.map((target) => fromProject(project, end === undefined ? target + rest : target.replace('*', () => rest)));
}
