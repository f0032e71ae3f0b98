// `lint`: picks the user's own files, and hands each to the linter for its language.
import { compiles, isCompiled } from '../config/pipelines.ts';
import type { Project } from '../config/project.ts';
import { installCommand } from '../config/user-code.ts';
import { type Diagnostic, messageOf, UserError } from '../disk/diagnostic.ts';
import { isFile, isWithin, relativePath } from '../disk/paths.ts';
import { counted } from '../disk/terminal.ts';
import { isThirdParty } from '../disk/third-party.ts';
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

type Language = 'styles' | 'scripts' | 'php';

const NAMES = { styles: /\.(p?css|postcss|scss)$/i, scripts: /\.([cm]?js|jsx|tsx?|es6?)$/i };
const isSkipped = (relative: string): boolean => /(^|\/)\./.test(relative) || isThirdParty(relative);

/** Built files that the output record does not list, as in a fresh checkout of a theme that commits them. */
const BUILT = /\.(min\.\w+|asset\.php|l10n\.php)$/i;

/** A file's language, or `undefined` if it is not a source that the user wrote. */
function languageOf(project: Project, record: OutputRecord, file: string): Language | undefined {
	const { paths, config } = project;
	const isOwn = (folder: string): boolean =>
		isWithin(folder, file) &&
		!isSkipped(relativePath(folder, file)) &&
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

/** Every file that might need linting. */
function allSources(run: Run): string[] {
	const { paths, pipelines } = run.project;
	const files = new Set(
		pipelines.filter(({ type }) => isCompiled(type)).flatMap((pipeline) => findSources(run, pipeline)),
	);
	walk(paths.theme, (found) => {
		// A link leads to someone else's files, which --fix must not touch.
		if (isNeverSource(run, found) || found.linksTo || isSkipped(found.name)) return false;
		if (found.name.endsWith('.php')) files.add(found.file);
		return true;
	});
	return [...files];
}

const LINTERS: [Language, name: string, Linter, isFor?: (project: Project, file: string) => boolean][] = [
	// PHPCS comes first, so that its process runs while the other linters keep this one busy.
	['php', 'PHPCS', lintPhp],
	['styles', 'stylelint', lintStyles],
	['scripts', 'ESLint', lintScripts],
	['scripts', 'TypeScript', lintTypes, hasTypes],
];

interface LinterResult {
	language: Language;
	name: string;
	/** How many files were linted. */
	count: number;
	result: Diagnostic[] | Unavailable;
}

/** A linter nearly always throws because of a mistake in its config, so its message is shown without a stack trace. */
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
 * Lints the changed files for `watch`. It never fixes, and a linter that is not installed finds nothing.
 * Loading a linter takes seconds, so the development server calls this in a process of its own.
 */
export async function lintFiles(project: Project, files: readonly string[]): Promise<Diagnostic[]> {
	const results = await lint(project, new OutputRecord(project.paths), files, false);
	return results.flatMap(({ result }) => (Array.isArray(result) ? result : []));
}
