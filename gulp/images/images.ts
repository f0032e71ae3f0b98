import type { Run } from '../build/run.ts';

export async function buildImages(run: Run): Promise<void> {
	await Promise.resolve(run);
}
