import type { Run } from '../build/run.ts';

export async function copyFiles(run: Run): Promise<void> {
	await Promise.resolve(run);
}
