import type { Run } from '../engine/run.ts';

/** Runs the checks that need no release: those of design tokens, and a user's whose `stage` is "build". */
export async function runBuildChecks(run: Run): Promise<void> {
	const { checkBuild } = await import('../checks/checks.ts');
	const { BUILT_IN } = await import('../extensions/built-in.ts');
	await checkBuild(run, BUILT_IN);
}

/** Checks the theme as it would ship. */
export async function runChecks(run: Run): Promise<void> {
	const { prepareRelease } = await import('../release/release.ts');
	const { checkRelease } = await import('../checks/checks.ts');
	const { BUILT_IN } = await import('../extensions/built-in.ts');
	await checkRelease(run, await prepareRelease(run), BUILT_IN);
	await runBuildChecks(run);
}
