import type { Run } from '../build/run.ts';

export async function buildScripts(run: Run): Promise<void> {
	await Promise.resolve(run);
}
