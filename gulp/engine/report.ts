import { readFileSync } from 'node:fs';
import path from 'node:path';
import type { Project } from '../config/project.ts';
import { homeOf } from '../config/projects.ts';
import { type Diagnostic, diagnosticsOf } from '../disk/diagnostic.ts';
import { hashOf } from '../disk/hash.ts';
import { isFile, isWithin, relativePath } from '../disk/paths.ts';
import { distinctDiagnostics, showDiagnostics } from '../disk/show-diagnostics.ts';
import { counted, formatSize, painter, printable } from '../disk/terminal.ts';
import { writeWhole } from '../disk/write.ts';

export interface ReportedFile {
	file: string;
	/** The pipeline that made it, or else the task. */
	maker: string;
	size: number;
	gzipSize?: number;
	fromCache: boolean;
	packages?: Record<string, number>;
}

const NAME_WIDTH = 66;

/** Keeps both ends, since the folder and the file's own name are what tell outputs apart. */
const shortened = (name: string): string =>
	name.length > NAME_WIDTH ? `${name.slice(0, 20)}…${name.slice(21 - NAME_WIDTH)}` : name;

/** One file by its name, and several by the folder that holds them all. */
function nameOf({ paths }: Project, files: ReportedFile[]): string {
	let common = files[0]?.file ?? '';
	if (files.length === 1) return relativePath(paths.theme, common);
	while (common !== path.dirname(common) && !files.every(({ file }) => isWithin(common, file)))
		common = path.dirname(common);
	return `${counted(files.length, 'file')} in ${relativePath(paths.theme, common) || '.'}/`;
}

/** What a script is made of, largest first. One that holds no package needs no such lines. */
function packageLines({ packages = {} }: ReportedFile): string[] {
	const parts = Object.entries(packages).sort(([, a], [, b]) => b - a);
	const total = parts.reduce((sum, [, size]) => sum + size, 0);
	if (total === 0 || !parts.some(([name]) => name)) return [];
	return parts.map(([name, size]) => {
		const share = `${Math.round((100 * size) / total) || '<1'}%`;
		return `${share.padStart(4)}  ${printable(name) || 'own code'}, ${formatSize(size)} of source`;
	});
}

/** A line for each pipeline, or under `--verbose` for each file. Source maps are left out. */
export function outputTable(project: Project, outputs: ReportedFile[]): string[] {
	const groups = new Map<string, ReportedFile[]>();
	for (const output of outputs.filter(({ file }) => !file.endsWith('.map'))) {
		const key = project.flags.verbose ? `${output.maker} ${output.file}` : output.maker;
		if (!groups.get(key)?.push(output)) groups.set(key, [output]);
	}
	const rows = [...groups]
		.sort(([a], [b]) => (a < b ? -1 : 1))
		.map(([, files]) => ({ files, maker: printable(files[0]?.maker ?? ''), name: printable(nameOf(project, files)) }));
	const widthOf = (key: 'maker' | 'name'): number => rows.reduce((most, row) => Math.max(most, row[key].length), 0);
	const [makers, names] = [widthOf('maker'), Math.min(NAME_WIDTH, widthOf('name'))];
	const paint = painter(project.env);
	return rows.flatMap(({ files, maker, name }) => {
		const total = (sizeOf: (file: ReportedFile) => number): string =>
			formatSize(files.reduce((sum, file) => sum + sizeOf(file), 0));
		const isText = files.some(({ gzipSize }) => gzipSize !== undefined);
		const gzip = isText ? `${total(({ gzipSize, size }) => gzipSize ?? size)} gzip` : '';
		const notes = `${gzip.padStart(14)}${files.every(({ fromCache }) => fromCache) ? '  cached' : ''}`.trimEnd();
		const size = total((file) => file.size).padStart(9);
		const details = project.flags.verbose ? files.flatMap(packageLines) : [];
		return [
			`  ${maker.padEnd(makers)}  ${shortened(name).padEnd(names)} ${size} ${paint('dim', notes)}`.trimEnd(),
			...details.map((line) => `${' '.repeat(makers + 6)}${paint('dim', line)}`),
		];
	});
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
	/** Those of the other projects that it has worked on. */
	readonly projects?: readonly Report[];
	/** Set while it does its own project's part, whatever becomes of the others. */
	readonly isAlone?: boolean;
}

export function hasFailed(run: Pick<Report, 'diagnostics' | 'project' | 'projects' | 'isAlone'>): boolean {
	const { diagnostics, project, projects = [], isAlone } = run;
	const fails = ({ severity }: Diagnostic): boolean =>
		severity === 'error' || (severity === 'warning' && project.flags.strict);
	return diagnostics.some(fails) || (!isAlone && projects.some(hasFailed));
}

/** Prints a project's diagnostics. Where there are several projects, each names its own. */
export function showFor(project: Project, diagnostics: readonly Diagnostic[]): void {
	const named = diagnostics.map((one) => ({ project: project.group?.slug, ...one }));
	showDiagnostics(named, homeOf(project), project.env);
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

/** A line for each removed file. The files of a release's folder share one, unless `--verbose` is given. */
function removals({ project, removed }: Report): string[] {
	const [{ flags }, root] = [project, homeOf(project)];
	const releases = removed.flatMap((file) => /^(.*)\.manifest\.json$/.exec(file)?.[1] ?? []);
	const lines = removed.map((file) => {
		const folder = flags.verbose ? undefined : releases.find((one) => isWithin(one, file));
		return folder ? `the release in ${relativePath(root, folder)}/` : relativePath(root, file);
	});
	return [...new Set(lines)].sort().map((name) => `  removed  ${printable(name)}`);
}

/** Prints how a run went: its outputs, its diagnostics and its closing lines. */
export function showReport(run: Report): void {
	const { group, env } = run.project;
	const table = [
		...(hasFailed({ ...run, isAlone: true }) ? [] : outputTable(run.project, run.outputs)),
		...removals(run),
	];
	const closing = [totals(run), ...run.summary.map(printable)].filter(Boolean);
	if (group && table.length + closing.length > 0) console.log(`\n${painter(env)('bold', `${printable(group.slug)}:`)}`);
	if (table.length > 0) console.log(`${group ? '' : '\n'}${table.join('\n')}`);
	showFor(run.project, run.diagnostics);
	if (closing.length > 0) console.log(`${group && run.diagnostics.length === 0 ? '' : '\n'}${closing.join('\n')}`);
}

const MOST_KEPT = 5000;

/**
 * The diagnostics without the notes that are said once and were said in an earlier run. Those that are new, and differ
 * only in their file, become one. `--no-cache` brings them back.
 */
export function withoutRepeatedNotes({ project: { paths, flags }, diagnostics }: Report): Diagnostic[] {
	const isOnce = ({ once, severity }: Diagnostic): boolean => Boolean(once) && severity === 'note';
	if (!diagnostics.some(isOnce)) return diagnostics;
	const store = path.join(paths.state, 'notes.txt');
	const said = new Set(flags.cache && isFile(store) ? readFileSync(store, 'utf8').split('\n') : []);
	const fresh = new Map<string, Diagnostic[]>();
	for (const note of diagnostics.filter(isOnce)) {
		const key = hashOf(`${note.file && relativePath(paths.root, note.file)} ${note.message}`);
		if (!said.has(key)) fresh.set(note.message, [...(fresh.get(note.message) ?? []), note]);
		said.add(key);
	}
	try {
		if (fresh.size > 0) writeWhole(paths.state, store, [...said].slice(-MOST_KEPT).join('\n'));
	} catch (error) {
		// A full disk must not hide the report. The notes are then said again.
		diagnosticsOf(error);
	}
	const merged = [...fresh.values()].flatMap(([first, ...others]) =>
		first && others.length > 0
			? { ...first, message: `${first.message} The same holds for ${counted(others.length, 'other file')}.` }
			: (first ?? []),
	);
	return [...diagnostics.filter((one) => !isOnce(one)), ...merged];
}
