import path from 'node:path';
import type { Run } from '../build/run.ts';
import { isFile } from '../project/paths.ts';
import { checkDestination, destinationOf } from './destination.ts';
import { releaseNames } from './names.ts';
import { zipTime } from './zip-time.ts';

/** Refuses names and paths that cannot be released. `stage` looks again, since the build may change the header. */
export async function checkReleaseSettings(run: Run): Promise<void> {
	const { project } = run;
	const { slug, given } = await releaseNames(run);
	zipTime(project.env);
	// Where Sass has yet to write style.css, only the config can tell the slug.
	const isSlugKnown = (given.slug ?? given.name) || isFile(path.join(project.paths.theme, 'style.css'));
	if (isSlugKnown) await checkDestination(run, destinationOf(project, slug));
}
