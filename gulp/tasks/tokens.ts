import type { Run } from '../engine/run.ts';

/** Checks the references to theme.json, template parts and patterns. */
export async function tokens(run: Run): Promise<void> {
	await (await import('../extensions/tokens/tokens.ts')).checkTokens(run);
}
