import type { Project } from '../../config/project.ts';
import { codeOf, type Diagnostic, isError, messageOf } from '../../disk/diagnostic.ts';
import { relativePath } from '../../disk/paths.ts';
import { counted, painter, printable } from '../../disk/terminal.ts';
import { showFor, showReport } from '../../engine/report.ts';
import type { Run } from '../../engine/run.ts';

const MOST_NAMES = 3;

function named(files: string[], from: string): string {
	if (files.length > MOST_NAMES) return counted(files.length, 'file');
	return files.map((file) => printable(relativePath(from, file))).join(', ');
}

/** What changed, and what came of it. */
function summary(
	{ project: { paths }, written, removed, diagnostics }: Run,
	changed: string[],
	effects: string[],
): string {
	const outputs = (files: string[]): string =>
		named(
			files.filter((file) => !file.endsWith('.map')),
			paths.theme,
		);
	const [built, gone] = [outputs(written), outputs(removed)];
	const results = [
		built && `built ${built}`,
		gone && `removed ${gone}`,
		diagnostics.some(isError) && 'failed',
		...effects,
	];
	const cause = changed.length > 0 ? `Changed ${named(changed, paths.theme)}` : 'Tried again';
	return `${cause}: ${results.filter(Boolean).join('; ') || 'nothing to build'}`;
}

/** Prints something that has just happened, after the time. */
export function logEvent({ env }: Project, text: string): void {
	console.log(`${painter(env)('dim', `[${new Date().toTimeString().slice(0, 8)}]`)} ${text}`);
}

const keyOf = ({ file, message }: Diagnostic): string => `${file} ${message}`;

/** What a watch prints. The cache repeats every warning, so one is shown only when new or when its file was just saved. */
export class WatchLog {
	readonly #project: Project;
	readonly #shown = new Set<string>();

	constructor(project: Project) {
		this.#project = project;
	}

	built(run: Run): void {
		showReport(run);
		this.#remember(run.diagnostics);
	}

	rebuilt(run: Run, changed: string[], effects: string[], milliseconds: number): void {
		const slug = run.project.group ? `(${printable(run.project.group.slug)}) ` : '';
		logEvent(this.#project, `${slug}${summary(run, changed, effects)}, ${Math.round(milliseconds)} ms`);
		this.#show(run.diagnostics.filter((found) => !this.#shown.has(keyOf(found)) || changed.includes(found.file ?? '')));
		this.#remember(run.diagnostics);
	}

	/** A rebuild that could not run at all, as on a full disk. */
	failed(error: unknown): void {
		this.#show([{ severity: 'error', message: messageOf(error) }]);
	}

	/** Said once for each reason, since one limit refuses every folder after it. */
	unwatched(folder: string, error: unknown): void {
		const reason = codeOf(error) ?? messageOf(error);
		if (this.#shown.has(reason)) return;
		this.#shown.add(reason);
		const message = `This folder cannot be watched (${reason}), so changes in it will be missed.`;
		const hint = reason === 'ENOSPC' ? 'Raise fs.inotify.max_user_watches with sysctl.' : undefined;
		this.#show([{ severity: 'warning', file: folder, message, hint }]);
	}

	#show(diagnostics: Diagnostic[]): void {
		showFor(this.#project, diagnostics);
	}

	#remember(diagnostics: Diagnostic[]): void {
		for (const found of diagnostics) if (found.severity !== 'error') this.#shown.add(keyOf(found));
	}
}
