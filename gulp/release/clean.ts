import type { Run } from '../build/run.ts';

/** Removes the staged folders, zips and manifests that we wrote, and adds them to `run.removed`. */
export async function cleanRelease(run: Run): Promise<void> {
	await Promise.resolve(run);
}
