import type { Run } from '../engine/run.ts';

/** Selects the files that ship and gives them the release's names. Nothing is written in dist/. */
export async function assemble(run: Run): Promise<void> {
	const { BUILT_IN } = await import('../extensions/built-in.ts');
	await (await import('../release/release.ts')).prepareRelease(run, BUILT_IN);
}
