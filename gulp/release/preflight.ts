import type { Run } from '../build/run.ts';

export async function checkReleaseSettings(run: Run): Promise<void> {
	await Promise.resolve(run);
}
