import type { Project } from '../../config/project.ts';
import type { Diagnostic } from '../../disk/diagnostic.ts';
import { outputTable, type ReportedFile } from './output-table.ts';
import { distinctDiagnostics, showDiagnostics } from './show-diagnostics.ts';
import { counted, printable } from './terminal.ts';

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
	const table = hasFailed(run) ? [] : outputTable(run.project, run.outputs);
	if (table.length > 0) console.log(`\n${table.join('\n')}`);
	showDiagnostics(run.diagnostics, paths.root, env);
	const closing = [totals(run), ...run.summary.map(printable)].filter(Boolean);
	if (closing.length > 0) console.log(`\n${closing.join('\n')}`);
}
