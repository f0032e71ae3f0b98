// The last steps of a compiler: the plugins that are on output, and the files that its suffixes ask for.
import type { Project } from '../../config/project.ts';
import type { BuildContext } from '../../engine/job.ts';
import type { Stage } from '../plugins/apply.ts';
import type { Entry } from './entries.ts';

/** The plugins see a compiled file at its place in `dest`, before it has a suffix. */
export const outputStage = (project: Project, context: BuildContext, { pipeline, suffixes }: Entry): Stage => ({
	project,
	context,
	plugins: pipeline.plugins.filter(({ on }) => on === 'output'),
	base: pipeline.dest,
	suffixes,
});

export interface Variant {
	/** Without suffix and extension. */
	stem: string;
	suffix: string;
	mayMinify: boolean;
}

/** The files to make of a compiled one. Where a plugin has renamed it to end in the suffix, it does not get that twice. */
export function variantsOf({ suffixes }: Pick<Entry, 'suffixes'>, compiledAs: string, renamedTo: string): Variant[] {
	const last = suffixes.at(-1) ?? '';
	const hasGained = last && renamedTo.endsWith(last) && !compiledAs.endsWith(last);
	const stem = hasGained ? renamedTo.slice(0, -last.length) : renamedTo;
	return suffixes.map((suffix) => ({ stem, suffix, mayMinify: suffix === last }));
}
