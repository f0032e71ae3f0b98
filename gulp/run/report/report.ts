import type { Diagnostic } from '../../project/diagnostic.ts';
import { relativePath } from '../../project/paths.ts';
import type { Project } from '../../project/project.ts';
import { distinctDiagnostics, showDiagnostics } from './show-diagnostics.ts';
import { formatSize, painter, printable } from './terminal.ts';

export interface ReportedFile {
	file: string;
	size: number;
	gzipSize?: number;
	fromCache: boolean;
}

/** What a run has done and found. */
export interface Report {
	readonly project: Project;
	readonly diagnostics: Diagnostic[];
	/** Every output that is now up to date. */
	readonly outputs: ReportedFile[];
	/** The files whose bytes changed, and those that were deleted. */
	readonly written: string[];
	readonly removed: string[];
	/** The closing lines, such as the path of the zip. */
	readonly summary: string[];
}

export const hasFailed = ({ diagnostics, project }: Report): boolean =>
	diagnostics.some(({ severity }) => severity === 'error' || (severity === 'warning' && project.flags.strict));

const MAX_ROWS = 60;
const NAME_WIDTH = 66;

/** Keeps both ends, since the folder and the file's own name are what tell outputs apart. */
const shortened = (name: string): string =>
	name.length > NAME_WIDTH ? `${name.slice(0, 20)}…${name.slice(21 - NAME_WIDTH)}` : name;

export const counted = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? '' : 's'}`;

function outputTable({ outputs, project }: Report): string[] {
	const paint = painter(project.env);
	const files = outputs.filter(({ file }) => !file.endsWith('.map'));
	// Where not all fit, what was just built matters most.
	const rows = files
		.toSorted((a, b) => Number(a.fromCache) - Number(b.fromCache))
		.slice(0, MAX_ROWS)
		.map((output) => ({ ...output, name: printable(relativePath(project.paths.theme, output.file)) }))
		.sort((a, b) => (a.name < b.name ? -1 : 1));
	const width = Math.min(NAME_WIDTH, Math.max(...rows.map(({ name }) => name.length)));
	const lines = rows.map(({ name, size, gzipSize, fromCache }) => {
		const gzip = gzipSize === undefined ? '' : `${formatSize(gzipSize)} gzip`;
		const notes = `${gzip.padStart(14)}${fromCache ? '  cached' : ''}`.trimEnd();
		return `  ${shortened(name).padEnd(width)} ${formatSize(size).padStart(9)} ${paint('dim', notes)}`.trimEnd();
	});
	return files.length > rows.length ? [...lines, `  and ${files.length - rows.length} more`] : lines;
}

function totals(run: Report): string {
	const outputs = run.outputs.filter(({ file }) => !file.endsWith('.map'));
	const cached = outputs.filter(({ fromCache }) => fromCache).length;
	const diagnostics = distinctDiagnostics(run.diagnostics);
	const [errors = 0, warnings = 0] = ['error', 'warning'].map(
		(wanted) => diagnostics.filter(({ severity }) => severity === wanted).length,
	);
	const parts = [
		outputs.length > 0 &&
			`${counted(outputs.length, 'output')}: ${outputs.length - cached} built, ${cached} from the cache.`,
		run.removed.length > 0 && `${counted(run.removed.length, 'file')} removed.`,
		errors > 0 && `${counted(errors, 'error')}.`,
		warnings > 0 &&
			`${counted(warnings, 'warning')}${run.project.flags.strict ? ', which --strict does not allow' : ''}.`,
	];
	return parts.filter(Boolean).join(' ');
}

/** Prints how a run went: its outputs, its diagnostics and its closing lines. */
export function showReport(run: Report): void {
	const { paths, env } = run.project;
	const table = hasFailed(run) ? [] : outputTable(run);
	if (table.length > 0) console.log(`\n${table.join('\n')}`);
	showDiagnostics(run.diagnostics, paths.root, env);
	const closing = [totals(run), ...run.summary.map(printable)].filter(Boolean);
	if (closing.length > 0) console.log(`\n${closing.join('\n')}`);
}
