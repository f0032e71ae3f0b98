// The source map of a built stylesheet or script. A production build has none, so the file is built once more with
// one, out of sight. The map counts only if that gives the very same file.
import path from 'node:path';
import { pathToFileURL, fileURLToPath } from 'node:url';
import { isFile, isWithin } from '../disk/paths.ts';
import { readText } from '../disk/text.ts';
import { temporaryFile } from '../disk/write.ts';
import { Cache } from '../engine/cache.ts';
import { runJobs } from '../engine/run-jobs.ts';
import { perRun, type Run } from '../engine/run.ts';
import { withoutSignature } from '../engine/signature.ts';
import { TYPES } from './pipelines.ts';
import { type SourceMap, withSources } from './plugins/source-map.ts';

/** Its results must not take the place of the real ones in the cache. */
const hiddenRun = perRun((run): Run => ({
	...run,
	project: { ...run.project, hiddenMaps: true },
	cache: new Cache(temporaryFile(run.project.paths.state), true),
	diagnostics: [],
	memory: new Map(),
}));

async function buildMap(run: Run, built: string): Promise<string | undefined> {
	const { task, source = '' } = run.record.get(built) ?? {};
	const hidden = hiddenRun(run);
	const { pipelines, paths } = run.project;
	for (const [name, type] of Object.entries(TYPES).filter(([, one]) => one.task === task)) {
		const holders = pipelines.filter(
			({ type: kind, dest, stylesDest = dest }) =>
				kind === name && (isWithin(dest, built) || isWithin(stylesDest, built)),
		);
		if (holders.length === 0) continue;
		const { jobs, close } = await type.plan(hidden, holders);
		const own = jobs.filter((job) => job.source === path.resolve(paths.root, source));
		const outputs = (await runJobs(hidden, { name: type.task }, own).finally(close)).flatMap(
			(result) => result.outputs,
		);
		const [again, map] = [built, `${built}.map`].map((file) => outputs.find((output) => output.path === file)?.stored);
		if (again && withoutSignature(readText(again)) === withoutSignature(readText(built))) return map;
	}
	return undefined;
}

/** Its sources are absolute paths, where they are files. */
export async function mapOfBuilt(run: Run, built: string): Promise<SourceMap | undefined> {
	if (!/\.(css|m?js)$/i.test(built) || !/^(styles|scripts|blocks)$/.test(run.record.get(built)?.task ?? ''))
		return undefined;
	const file = run.project.flags.prod ? await buildMap(run, built) : `${built}.map`;
	if (!file || !isFile(file)) return undefined;
	return withSources(JSON.parse(readText(file)) as SourceMap, (address) => {
		const url = new URL(address, pathToFileURL(built));
		return url.protocol === 'file:' ? fileURLToPath(url) : address;
	});
}
