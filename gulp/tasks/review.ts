import type { Run } from '../engine/run.ts';

/** Checks the theme as it would ship. */
export async function runChecks(run: Run): Promise<void> {
	const { prepareRelease } = await import('../release/release.ts');
	const { checkRelease } = await import('../checks/checks.ts');
	const { checkTokens } = await import('../extensions/tokens/tokens.ts');
	await checkRelease(run, await prepareRelease(run));
	await checkTokens(run);
}
