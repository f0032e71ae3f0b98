import { readFileSync } from 'node:fs';
import { loadConfig, type LoadedConfig } from '../config/config.ts';
import { stateFolder } from '../config/paths.ts';
import { type Invocation, loadProject, type Project } from '../config/project.ts';
import { hashOf } from '../disk/hash.ts';
import { packageFile } from '../disk/installation.ts';
import { readCacheFile, writeCacheFile } from './cache.ts';

/** Loads the project, and skips validating a config that was valid last time: zod is slow to load. */
export async function openProject(invocation: Invocation): Promise<Project> {
	const state = stateFolder(invocation.root);
	const known = invocation.args?.includes('--no-cache') ? [] : readCacheFile<[string, LoadedConfig]>(state, 'config');
	let fresh: [string, LoadedConfig] | undefined;
	const project = await loadProject(invocation, async (layers) => {
		const key = hashOf(JSON.stringify(layers) + readFileSync(packageFile('config/config.schema.json'), 'utf8'));
		if (known?.[0] === key && known[1]) return known[1];
		fresh = [key, await loadConfig(layers)];
		return fresh[1];
	});
	try {
		if (fresh) writeCacheFile(state, 'config', fresh);
	} catch {
		// No lock is held yet, so another run may sweep the temporary file away. That costs one more validation.
	}
	return project;
}
