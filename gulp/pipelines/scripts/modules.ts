import path from 'node:path';
import { cachedAll } from '../../run/cached.ts';
import type { Run } from '../../run/run.ts';
import { scriptUnits } from './scripts.ts';

export interface ScriptModules {
	/** The built file that WordPress enqueues. */
	output: string;
	/** The entry and all the scripts that it imports, lazy chunks included and npm packages left out. Absolute and sorted. */
	modules: string[];
}

/** What each script is made of. It writes nothing, and after `scripts` it all comes from the cache. */
export async function scriptModules(run: Run): Promise<ScriptModules[]> {
	const outcomes = await cachedAll(run, { name: 'scripts', measure: true }, await scriptUnits(run));
	const absolute = (file: string): string => path.resolve(run.project.paths.root, file);
	return outcomes.flatMap(({ data }) =>
		data ? { output: absolute(data.output), modules: data.modules.map(absolute).sort() } : [],
	);
}
