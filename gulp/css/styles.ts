import type { Run } from '../build/run.ts';

export async function buildStyles(run: Run): Promise<void> {
	await Promise.resolve(run);
}
