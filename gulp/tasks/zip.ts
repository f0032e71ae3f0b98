import type { Run } from '../engine/run.ts';

/** Puts the release in dist/, as a folder and as a zip. */
export async function zip(run: Run): Promise<void> {
	await (await import('../release/zip.ts')).publishRelease(run);
}

zip.validate = async (run: Run): Promise<void> => (await import('../release/destination.ts')).checkReleaseSettings(run);
