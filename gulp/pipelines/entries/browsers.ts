import { createRequire } from 'node:module';
import path from 'node:path';
import type { Project } from '../../config/project.ts';
import { requirePackage } from '../../config/user-code.ts';
import { messageOf, UserError } from '../../disk/diagnostic.ts';
import { isFile } from '../../disk/paths.ts';
import { readText } from '../../disk/text.ts';
import { runJob } from '../../engine/run-jobs.ts';
import { perRun, type Run } from '../../engine/run.ts';

const CONFIG_NAMES = ['.browserslistrc', 'browserslist', 'package.json'];

/** Opera Mini and KaiOS would switch on every polyfill, among them some that change specificity. */
const DEFAULT_QUERIES = ['defaults', 'not op_mini all', 'not kaios > 0'];

/** Every place where Browserslist looks for its config, nearest first. */
function candidates(folder: string): string[] {
	const above = path.dirname(folder);
	return [...CONFIG_NAMES.map((name) => path.join(folder, name)), ...(above === folder ? [] : candidates(above))];
}

/** Browserslist looks for a shared config only from the project, where a theme with no node_modules has none. */
async function expandShared(project: Project, query: string, name: string, reads: string[]): Promise<string[]> {
	const shared = /^\s*extends\s+((?:@[^/.]+\/)?browserslist-config[^.\s]*)\s*$/i.exec(query)?.[1];
	if (!shared) return [query];
	const file = await requirePackage(project, shared);
	reads.push(file);
	const config = createRequire(import.meta.url)(file) as string[] | Record<string, string[] | undefined>;
	return Array.isArray(config) ? config : (config[name] ?? config.defaults ?? []);
}

async function resolveTargets({ project }: Run, name: string): Promise<{ data: string[]; reads: string[] }> {
	const { default: browserslist } = await import('browserslist');
	const { paths, env } = project;
	// It remembers config files for the life of the process, which `watch` outlasts.
	browserslist.clearCaches();
	const places = env.BROWSERSLIST_CONFIG
		? [path.resolve(paths.root, env.BROWSERSLIST_CONFIG)]
		: candidates(paths.theme);
	const file = places.find(
		(place) => isFile(place) && (!place.endsWith('.json') || /"browserslist"\s*:/.test(readText(place))),
	);
	const reads = file ? places.slice(0, places.indexOf(file) + 1) : places;
	const text = file ? readText(file) : '';
	try {
		// It reads its own file as UTF-8 only, so we do the reading.
		const config = file?.endsWith('.json') ? browserslist.findConfig(file) : browserslist.parseConfig(text);
		const listed = [env.BROWSERSLIST ?? config?.[name] ?? config?.defaults ?? []].flat();
		const queries = (await Promise.all(listed.map((query) => expandShared(project, query, name, reads)))).flat();
		const data = browserslist(queries.length > 0 ? queries : DEFAULT_QUERIES, { path: paths.theme, env: name });
		return { data, reads: [...reads, path.join(paths.root, 'browserslist-stats.json')] };
	} catch (error) {
		if (error instanceof UserError)
			throw new UserError(error.diagnostics.map((diagnostic) => ({ ...diagnostic, file })));
		const message = messageOf(error);
		const culprit = /`(.+?)`/.exec(message)?.[1] ?? /(\S+?)\.?$/.exec(message)?.[1] ?? '';
		const line = text.split('\n').findIndex((content) => content.includes(culprit)) + 1 || undefined;
		throw new UserError({ file, line, message, hint: 'The queries are explained at https://browsersl.ist.' });
	}
}

/** The browsers to build for, such as `['chrome 120', …]`. A compiler puts them among its job's settings. */
export const browserTargets = perRun((run): Promise<string[]> => {
	const { paths, flags, env } = run.project;
	const name = env.BROWSERSLIST_ENV ?? (flags.prod ? 'production' : 'development');
	// A query such as "last 2 years" moves with the date.
	const settings = [name, env.BROWSERSLIST, env.BROWSERSLIST_CONFIG, new Date().toISOString().slice(0, 10)];
	const source = path.join(paths.root, '.browserslistrc');
	return runJob(run, 'browsers', { source, settings, work: () => resolveTargets(run, name) });
});
