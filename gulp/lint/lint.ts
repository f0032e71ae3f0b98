import type { Project } from '../config/project.ts';
import { installCommand } from '../config/user-code.ts';
import { type Diagnostic, messageOf, UserError } from '../disk/diagnostic.ts';
import { counted } from '../disk/terminal.ts';
import { OutputRecord } from '../engine/record.ts';
import type { Run } from '../engine/run.ts';
import { lintScripts } from './eslint.ts';
import type { Linter, Unavailable } from './linter.ts';
import { lintPhp } from './phpcs.ts';
import { allSources, type Language, languageOf } from './sources.ts';
import { lintStyles } from './stylelint.ts';
import { hasTypes, lintTypes } from './typescript.ts';

const LINTERS: [Language, name: string, Linter, isFor?: (project: Project, file: string) => boolean][] = [
	// First, so that its process works while the others keep this one busy.
	['php', 'PHPCS', lintPhp],
	['styles', 'stylelint', lintStyles],
	['scripts', 'ESLint', lintScripts],
	['scripts', 'TypeScript', lintTypes, hasTypes],
];

interface JobResult {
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

function lint(project: Project, record: OutputRecord, files: readonly string[], fix: boolean): Promise<JobResult[]> {
	const languages = files.map((file) => languageOf(project, record, file));
	const outcomes = LINTERS.flatMap(([language, name, linter, isFor]) => {
		const own = files.filter((file, index) => languages[index] === language && (isFor?.(project, file) ?? true));
		if (own.length === 0) return [];
		return linter(project, own, fix).then(
			(result) => ({ language, name, count: Array.isArray(result) ? own.length : 0, result }),
			(error: unknown) => ({ language, name, count: 0, result: failureOf(name, error) }),
		);
	});
	return Promise.all(outcomes);
}

export async function lintTheme(run: Run): Promise<void> {
	const outcomes = await lint(run.project, run.record, allSources(run), run.project.flags.fix);
	const ran = outcomes.filter(({ count }) => count > 0);
	for (const { language, result } of outcomes) {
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
	const outcomes = await lint(project, new OutputRecord(project.paths), files, false);
	return outcomes.flatMap(({ result }) => (Array.isArray(result) ? result : []));
}
