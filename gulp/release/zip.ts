import type { Run } from '../build/run.ts';

export async function zipRelease(run: Run): Promise<void> {
	await Promise.resolve(run);
}
