// A large theme's PHP is inspected by the second process while this one goes on with the build. That one works from a
// guess at what will ship. Its facts are used only for a file that turns out to be the very same.
import path from 'node:path';
import { sourceTextDomain, themeField } from '../../config/header.ts';
import { statOf } from '../../disk/paths.ts';
import { temporaryFile } from '../../disk/write.ts';
import { attempt, perRun, type Run } from '../../engine/run.ts';
import { endIdleProcesses, hasSecondCore, secondProcess } from '../../engine/second-process.ts';
import { contentSettings, marksFor } from '../../release/contents.ts';
import { releaseNames } from '../../release/rename/release-names.ts';
import { createRenamer } from '../../release/rename/renamer.ts';
import { selectFiles } from '../../release/select/select.ts';
import type { FileFacts } from '../facts.ts';
import { isThirdParty, type PhpFile } from '../php/file.ts';
import { themeInfoOf } from '../theme/header.ts';
import type { PhpJob } from './in-child.ts';
import { logReader } from './log.ts';

/** From this many bytes on, the other process repays its loading of the parser. */
const ENOUGH_PHP = 800_000;

const stateOf = perRun((): { find?: ReturnType<typeof logReader>; stop?: () => void } => ({}));

async function start(run: Run): Promise<void> {
	const { project } = run;
	const { theme, state } = project.paths;
	const { files } = selectFiles(run, undefined);
	const php = files.filter((file) => file.endsWith('.php') && !isThirdParty(file));
	if (php.reduce((sum, file) => sum + (statOf(path.join(theme, file))?.size ?? 0), 0) < ENOUGH_PHP) return;

	const names = await releaseNames(run);
	const textDomain = createRenamer(names.rules).value(sourceTextDomain(project));
	const traits = themeInfoOf(project, { slug: names.slug, textDomain, parent: themeField(project, 'Template') }, files);
	const settings = contentSettings(run, names, marksFor(project, files));
	const log = temporaryFile(state);
	const find = logReader(log);
	const { ask, release } = secondProcess<PhpJob, object>(run, 'php');
	// It starts at the end and this one at the start, so that they meet. Whatever it fails to do is done here.
	ask({ theme, files: php.reverse(), settings, traits, log }).catch(() => undefined);
	Object.assign(stateOf(run), { find, stop: release });
}

/** Starts the work, unless the cache is likely to have it. What is wrong with the theme is left for the review to report. */
export async function inspectAhead(run: Run): Promise<void> {
	if (hasSecondCore() && run.cache.isEmpty('review')) await attempt({ ...run, diagnostics: [] }, start);
	endIdleProcesses(run);
}

/** The facts of a file, if the other process has got that far. */
export const factsFoundAhead = (run: Run, file: PhpFile): FileFacts | undefined => stateOf(run).find?.(file);

export function stopAhead(run: Run): void {
	stateOf(run).stop?.();
	endIdleProcesses(run);
}
