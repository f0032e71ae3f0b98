import type { Run } from '../engine/run.ts';

/** Installs the zip in a fresh WordPress, and visits its pages. */
export async function visit(run: Run): Promise<void> {
	await (await import('../verify/verify.ts')).verifyRelease(run);
}
