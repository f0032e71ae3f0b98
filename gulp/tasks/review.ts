import type { Run } from '../engine/run.ts';

/** Checks the theme as it would ship. */
export async function runChecks(run: Run): Promise<void> {
	const { prepareRelease } = await import('../release/release.ts');
	const { checkBuild, checkRelease } = await import('../checks/checks.ts');
	const { BUILT_IN } = await import('../extensions/built-in.ts');
	await checkRelease(run, await prepareRelease(run), BUILT_IN);
	await checkBuild(run, BUILT_IN);
}
