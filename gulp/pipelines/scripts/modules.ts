import { relativePath } from '../../disk/paths.ts';
import type { Built, ScriptJob } from './job.ts';

/** What a built script is made of, for the POT. Paths start at the project. */
export interface ScriptData {
	/** The file that WordPress enqueues. */
	output: string;
	/**
	 * The sources and all the scripts that they import, lazy chunks included and npm packages left out. Where a plugin has
	 * changed the code, the sources no longer say what it asks for, and these are the built script and its chunks.
	 */
	modules: string[];
}

export function scriptData({ run, sources }: ScriptJob, { modules, isRewritten }: Built, files: string[]): ScriptData {
	const relative = (file: string): string => relativePath(run.project.paths.root, file);
	const isChanged = isRewritten || sources.some(({ map }) => map);
	return { output: relative(files[0] ?? ''), modules: (isChanged ? files : modules).map(relative).sort() };
}
