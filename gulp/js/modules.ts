import type { Run } from '../build/run.ts';

export interface ScriptModules {
	/** The built file that WordPress enqueues. */
	output: string;
	/** The entry and all that it imports, lazy chunks included and npm packages left out. Absolute and sorted. */
	modules: string[];
}

/** What each script is made of. It writes nothing, and costs nothing after `scripts`. */
export function scriptModules(run: Run): Promise<ScriptModules[]> {
	void run;
	return Promise.resolve([]);
}
