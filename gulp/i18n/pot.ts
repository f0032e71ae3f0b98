import type { Run } from '../build/run.ts';

export async function buildPot(run: Run): Promise<void> {
	await Promise.resolve(run);
}
