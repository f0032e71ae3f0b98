import type { Run } from '../build/run.ts';

export async function buildTranslations(run: Run): Promise<void> {
	await Promise.resolve(run);
}
