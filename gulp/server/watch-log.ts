import { counted } from '../build/report.ts';
import type { Run } from '../build/run.ts';
import { showDiagnostics } from '../build/show-diagnostics.ts';
import { painter, printable } from '../build/terminal.ts';
import { isError, type Diagnostic } from '../project/diagnostic.ts';
import { relativePath } from '../project/paths.ts';

const MOST_NAMES = 3;

function named(files: string[], from: string): string {
	if (files.length > MOST_NAMES) return counted(files.length, 'file');
	return files.map((file) => printable(relativePath(from, file))).join(', ');
}

/** One line for a rebuild: what changed, what came of it, and how long that took. */
export function showRebuild(
	{ project, written, removed, diagnostics }: Run,
	changed: string[],
	milliseconds: number,
): void {
	const { theme } = project.paths;
	const [built = '', gone = ''] = [written, removed].map((files) =>
		named(
			files.filter((file) => !file.endsWith('.map')),
			theme,
		),
	);
	const results = [built && `built ${built}`, gone && `removed ${gone}`, diagnostics.some(isError) && 'failed'];
	const result = results.filter(Boolean).join('; ') || 'nothing to build';
	const paint = painter(project.env);
	const time = paint('dim', `[${new Date().toTimeString().slice(0, 8)}]`);
	console.log(
		`${time} Changed ${named(changed, theme)}: ${result} ${paint('dim', `(${Math.round(milliseconds)} ms)`)}`,
	);
}

const keyOf = ({ file, message }: Diagnostic): string => `${file} ${message}`;

/** Shows errors every time, and a warning when it is new or its file was just saved: the cache repeats them all. */
export function showNews({ diagnostics, project }: Run, changed: string[], shown: Set<string>): void {
	const isNews = (found: Diagnostic): boolean =>
		isError(found) || !shown.has(keyOf(found)) || changed.includes(found.file ?? '');
	showDiagnostics(diagnostics.filter(isNews), project.paths.root, project.env);
	rememberShown(diagnostics, shown);
}

export function rememberShown(diagnostics: Diagnostic[], shown: Set<string>): void {
	for (const diagnostic of diagnostics) if (!isError(diagnostic)) shown.add(keyOf(diagnostic));
}
