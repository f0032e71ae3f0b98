import type { Run } from '../build/run.ts';

export async function stageRelease(run: Run): Promise<void> {
	await Promise.resolve(run);
}
