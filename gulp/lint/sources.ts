import { compiles, isCompiled } from '../config/pipelines.ts';
import type { Project } from '../config/project.ts';
import { isFile, isWithin, relativePath } from '../disk/paths.ts';
import { walk } from '../disk/walk.ts';
import type { OutputRecord } from '../engine/record.ts';
import type { Run } from '../engine/run.ts';
import { isNeverSource } from '../engine/user-files.ts';
import { findSources, ownersOf } from '../pipelines/entries/sources.ts';

export type Language = 'styles' | 'scripts' | 'php';

const NAMES = { styles: /\.(p?css|postcss|scss)$/i, scripts: /\.([cm]?js|jsx|tsx?|es6?)$/i };
const NOT_OURS = /(^|\/)(\.[^/]*|vendor|vendor[-_]prefixed|node_modules)(\/|$)/;
/** Built files that the record does not know, as after a fresh checkout of a theme that commits them. */
const BUILT = /\.(min\.\w+|asset\.php|l10n\.php)$/i;

/** Which linter a file is for, if it is one that the user wrote. */
export function languageOf(project: Project, record: OutputRecord, file: string): Language | undefined {
	const { paths, config } = project;
	const isOwn = (folder: string): boolean =>
		isWithin(folder, file) &&
		!NOT_OURS.test(relativePath(folder, file)) &&
		!BUILT.test(file) &&
		!record.has(file) &&
		isFile(file);
	if (file.endsWith('.php')) {
		const isStaged = isWithin(paths.dist, file) && !isWithin(paths.dist, paths.theme);
		return config.dev.debug.phpcs && isOwn(paths.theme) && !isStaged ? 'php' : undefined;
	}
	return (['styles', 'scripts'] as const).find(
		(language) =>
			NAMES[language].test(file) &&
			ownersOf(project, file).some(({ type, src }) => compiles(type, language) && isOwn(src)),
	);
}

/** Every file that may be for a linter. */
export function allSources(run: Run): string[] {
	const { paths, pipelines } = run.project;
	const files = new Set(
		pipelines.filter(({ type }) => isCompiled(type)).flatMap((pipeline) => findSources(run, pipeline)),
	);
	walk(paths.theme, (found) => {
		// Behind a link are the files of someone else, which --fix must not touch.
		if (isNeverSource(run, found) || found.linksTo || NOT_OURS.test(found.name)) return false;
		if (found.name.endsWith('.php')) files.add(found.file);
		return true;
	});
	return [...files];
}
