import type { Run } from '../engine/run.ts';

/** Runs the checks that need no release: those of design tokens, and a user's whose `stage` is "build". */
export async function tokens(run: Run): Promise<void> {
	const { checkBuild } = await import('../checks/checks.ts');
	const { BUILT_IN } = await import('../extensions/built-in.ts');
	await checkBuild(run, BUILT_IN);
}
