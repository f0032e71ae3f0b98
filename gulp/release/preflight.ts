import path from 'node:path';
import { isFile } from '../disk/paths.ts';
import type { Run } from '../engine/run.ts';
import { zipTime } from './archive.ts';
import { checkDestination, destinationOf } from './destination.ts';
import { checkTexts } from './rename/check-names.ts';
import { withoutBlanks } from './rename/names.ts';
import { releaseNames } from './rename/release-names.ts';

/** Refuses names and paths that cannot be released. `stage` looks again, since the build may change the header. */
export async function checkReleaseSettings(run: Run): Promise<void> {
	const { project } = run;
	const given = withoutBlanks(project.config.theme);
	checkTexts(given);
	zipTime(project.env);
	// Where Sass has yet to write style.css, only the config can tell the slug.
	if (!(given.slug ?? given.name) && !isFile(path.join(project.paths.theme, 'style.css'))) return;
	await checkDestination(run, destinationOf(project, (await releaseNames(run)).slug));
}
