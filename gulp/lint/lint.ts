import { compiles, isCompiled } from '../config/pipelines.ts';
import type { Project } from '../config/project.ts';
import { installCommand } from '../config/user-code.ts';
import { type Diagnostic, messageOf, UserError } from '../disk/diagnostic.ts';
import { isFile, isWithin, relativePath } from '../disk/paths.ts';
import { counted } from '../disk/terminal.ts';
import { walk } from '../disk/walk.ts';
import { OutputRecord } from '../engine/record.ts';
import type { Run } from '../engine/run.ts';
import { isNeverSource } from '../engine/user-files.ts';
import { findSources, ownersOf } from '../pipelines/entries/sources.ts';
import { lintScripts } from './eslint.ts';
import type { Linter, Unavailable } from './linter.ts';
import { lintPhp } from './phpcs.ts';
import { lintStyles } from './stylelint.ts';
import { hasTypes, lintTypes } from './typescript.ts';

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

const LINTERS: [Language, name: string, Linter, isFor?: (project: Project, file: string) => boolean][] = [
	// First, so that its process works while the others keep this one busy.
	['php', 'PHPCS', lintPhp],
	['styles', 'stylelint', lintStyles],
	['scripts', 'ESLint', lintScripts],
	['scripts', 'TypeScript', lintTypes, hasTypes],
];

interface LinterResult {
	language: Language;
	name: string;
	/** How many files it got through. */
	count: number;
	result: Diagnostic[] | Unavailable;
}

/** A linter that throws has nearly always met a mistake in its config, so its words are shown without a stack trace. */
function failureOf(name: string, error: unknown): Diagnostic[] {
	if (error instanceof UserError) return error.diagnostics;
	const [reason = ''] = messageOf(error).split(/\n\s*(?:at |Require stack)/);
	const wanted = /(?:Could not find|Cannot find (?:module|package)) ["']((?:@[\w.-]+\/)?\w[\w.-]*)["'/]/.exec(
		reason,
	)?.[1];
	const hint = wanted ? `Run: ${installCommand(wanted)}` : `Check the ${name} config.`;
	return [{ severity: 'error', message: `${name} could not run: ${reason}`, hint }];
}

function lint(project: Project, record: OutputRecord, files: readonly string[], fix: boolean): Promise<LinterResult[]> {
	const languages = files.map((file) => languageOf(project, record, file));
	const results = LINTERS.flatMap(([language, name, linter, isFor]) => {
		const own = files.filter((file, index) => languages[index] === language && (isFor?.(project, file) ?? true));
		if (own.length === 0) return [];
		return linter(project, own, fix).then(
			(result) => ({ language, name, count: Array.isArray(result) ? own.length : 0, result }),
			(error: unknown) => ({ language, name, count: 0, result: failureOf(name, error) }),
		);
	});
	return Promise.all(results);
}

export async function lintTheme(run: Run): Promise<void> {
	const results = await lint(run.project, run.record, allSources(run), run.project.flags.fix);
	const ran = results.filter(({ count }) => count > 0);
	for (const { language, result } of results) {
		// Many projects do without PHPCS. But a run that linted nothing must not pass for a clean one.
		const severity = ran.length === 0 ? 'error' : 'warning';
		const found: Diagnostic[] = Array.isArray(result)
			? result
			: [{ ...result, severity: language === 'php' ? 'note' : severity }];
		for (const diagnostic of found) run.diagnostics.push(diagnostic);
	}
	const totals = ran.map(({ name, count }) => `${counted(count, 'file')} with ${name}`);
	run.summary.push(totals.length > 0 ? `Linted ${totals.join(', ')}.` : 'Nothing was linted.');
}

/**
 * The findings for some changed files, for `watch`. It never fixes, and a linter that is not installed finds nothing.
 * Loading a linter takes seconds, so the development server calls this in a process of its own.
 */
export async function lintFiles(project: Project, files: readonly string[]): Promise<Diagnostic[]> {
	const results = await lint(project, new OutputRecord(project.paths), files, false);
	return results.flatMap(({ result }) => (Array.isArray(result) ? result : []));
}
