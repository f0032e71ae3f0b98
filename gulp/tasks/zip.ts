import { attempt, type Run, runsOf } from '../engine/run.ts';

/** Puts the release of each project in its dist/, as a folder and as a zip. */
export async function zip(run: Run): Promise<void> {
	await (await import('../release/zip.ts')).publishRelease(run);
}

zip.validate = async (run: Run): Promise<void> => {
	const { checkReleaseSettings } = await import('../release/destination.ts');
	for (const one of await runsOf(run)) await attempt(one, checkReleaseSettings);
};
