// Runs checks over a set of files, in two steps. First each file is read once for every `eachFile`, and that is cached.
// Then each `run` is called. A user's code goes through `callExtension`, and its failure stops no other check.
import type { Check, CheckContext, Finding, ReleaseInfo } from '../config/extension-types.ts';
import { callExtension, type LoadedExtension } from '../config/extensions.ts';
import { headerField, isHeaderOf } from '../config/header.ts';
import { type Diagnostic, diagnosticsOf, UserError } from '../disk/diagnostic.ts';
import { hashOf } from '../disk/hash.ts';
import { isObject } from '../disk/json.ts';
import { LIMITS } from '../disk/limits.ts';
import { distinctDiagnostics } from '../disk/show-diagnostics.ts';
import { composerFolders } from '../disk/third-party.ts';
import { toDiagnostics } from '../engine/findings.ts';
import { runJobs } from '../engine/run-jobs.ts';
import type { Run } from '../engine/run.ts';
import { UNCHECKED } from '../parsers/php/parse.ts';
import type { ReleaseFile } from '../release/release-file.ts';
import { type CoreFile, openFile, type OpenOptions } from './checked-file.ts';
import { createLocator } from './locate.ts';

export interface NamedCheck {
	name: string;
	check: Check;
	/** Set for a user's check. */
	extension?: LoadedExtension;
}

/** The files to check. */
export interface FileSet {
	/** The cache namespace. */
	name: string;
	files: readonly ReleaseFile[];
	release: ReleaseInfo;
	/** What our own `eachFile` functions read from the project. */
	settings?: unknown;
}

/** What one `eachFile` gave for all its files. */
export interface Inspection {
	results: Map<string, unknown>;
	findings: Finding[];
	failure?: Diagnostic[];
}

/** What is cached for a file: by the name of each check that gave anything, its findings and its result. */
type FileResults = Record<string, [findings: Finding[], result?: unknown]>;

const isText = (value: unknown): boolean => value === undefined || typeof value === 'string';
const isCount = (value: unknown): boolean => value === undefined || (Number.isInteger(value) && Number(value) > 0);

export function whatIsMalformed(finding: unknown): string | undefined {
	if (!isObject(finding)) return 'a finding that is not an object';
	if (typeof finding.message !== 'string' || !finding.message.trim()) return 'a finding with no "message"';
	const text = ['file', 'quote', 'hint', 'setting'].find((key) => !isText(finding[key]));
	if (text) return `a finding whose "${text}" is not a string`;
	const count = ['line', 'column'].find((key) => !isCount(finding[key]));
	return count && `a finding whose "${count}" is not a whole number from 1`;
}

/** Calls a part of a check with its `report`. What it found before it failed still counts. */
async function call<Value>(
	{ project }: Run,
	{ name, extension }: NamedCheck,
	work: (report: (finding: Finding) => void) => Value,
): Promise<{ findings: Finding[]; value?: Awaited<Value>; failure?: Diagnostic[] }> {
	const findings: Finding[] = [];
	if (!extension) return { findings, value: await work((finding) => void findings.push(finding)) };

	const misuse = (what: string, hint: string): UserError =>
		new UserError({
			file: extension.file,
			message: `The check "${name}" of the extension "${extension.name}" reported ${what}.`,
			hint,
		});
	let failure: Diagnostic[] | undefined;
	let hasEnded = false;
	function report(finding: Finding): void {
		if (hasEnded) throw misuse('a finding after it had ended', 'Await all that it starts, or return the promise.');
		const malformed = whatIsMalformed(finding);
		if (malformed) {
			failure ??= misuse(malformed, "Write report( { file: file.path, line: 1, message: '…' } ).").diagnostics;
			return;
		}
		const { message, file, line, column, quote, hint, setting } = finding;
		findings.push({ message, file, line, column, quote, hint, setting });
	}
	try {
		const value = await callExtension(project, extension, `its check "${name}"`, () => work(report), extension.timeout);
		return { findings, value, failure };
	} catch (error) {
		return { findings, failure: diagnosticsOf(error) };
	} finally {
		hasEnded = true;
	}
}

function optionsFor({ diagnostics }: Run, { files }: FileSet, checks: NamedCheck[]): OpenOptions {
	return {
		packages: composerFolders(files.map(({ path }) => path)),
		keepsTree: checks.some(({ check, extension }) => extension && 'run' in check),
		onUnreadablePhp: (file) => diagnostics.push({ ...UNCHECKED, file }),
	};
}

/** Changes with a user's code and its `with`. */
const versionOf = ({ fingerprints, project }: Run, { extension }: NamedCheck): unknown =>
	extension && [project.config.extensions, [extension.file, ...extension.reads].map((file) => fingerprints.hash(file))];

/** Our own checks that have the same functions share one call of them. */
function readerOf(one: NamedCheck, checks: NamedCheck[]): NamedCheck {
	const isSame = ({ check, extension }: NamedCheck): boolean =>
		!extension && check.eachFile === one.check.eachFile && check.filter === one.check.filter;
	return (!one.extension && checks.find(isSame)) || one;
}

/** The first step: every `eachFile`, for the files that have changed. */
export async function inspectFiles(run: Run, set: FileSet, checks: NamedCheck[]): Promise<Map<NamedCheck, Inspection>> {
	const options = optionsFor(run, set, checks);
	const files = set.files.map((file) => ({ file, opened: openFile(run, file, options), readers: [] as NamedCheck[] }));
	const inspections = new Map<NamedCheck, Inspection>();
	for (const reader of checks.filter((one) => one.check.eachFile && readerOf(one, checks) === one)) {
		const isWanted = (file: CoreFile): boolean => !reader.check.filter || reader.check.filter(file, run.project);
		const { value: wanted = [], failure } = await call(run, reader, () =>
			files.filter(({ opened }) => isWanted(opened)),
		);
		for (const { readers } of wanted) readers.push(reader);
		inspections.set(reader, { results: new Map(), findings: [], failure });
	}

	// A job that fails is not cached and gives no data, though the other checks' findings in it hold.
	const fresh = new Map<ReleaseFile, FileResults>();
	async function inspect(file: ReleaseFile, readers: NamedCheck[]) {
		const diagnostics: Diagnostic[] = [];
		const onUnreadablePhp = (source: string): number => diagnostics.push({ ...UNCHECKED, file: source });
		const context = { file: openFile(run, file, { ...options, onUnreadablePhp }, true), release: set.release };
		const data: FileResults = {};
		for (const reader of readers) {
			const inspection = inspections.get(reader) as Inspection;
			if (!inspection.failure) {
				const { findings, value, failure } = await call(run, reader, async (report) => {
					const result = await reader.check.eachFile?.({ ...context, report, ...(!reader.extension && { run }) });
					// As the cache would give it back, so that the first run is like the later ones.
					return reader.extension && result !== undefined ? (JSON.parse(JSON.stringify(result)) as unknown) : result;
				});
				inspection.failure ??= failure;
				if (value !== undefined) data[reader.name] = [findings, value];
				else if (findings.length > 0) data[reader.name] = [findings];
			}
			diagnostics.push(...(inspection.failure ?? []));
		}
		fresh.set(file, data);
		return { data, diagnostics };
	}

	const versions = [...inspections.keys()].map((reader) => versionOf(run, reader));
	const shared = hashOf(JSON.stringify([set.release, set.settings, run.project.config.check.acceptPhp, versions]));
	const read = files.filter(({ file, readers }) => readers.length > 0 && file.size <= LIMITS.textBytes);
	const jobs = read.map(({ file, opened, readers }) => ({
		source: file.source,
		variant: file.path,
		settings: [shared, file.hash, opened.isBuilt, opened.isThirdParty, ...readers.map(({ name }) => name)].join(),
		work: () => inspect(file, readers),
	}));
	const diagnostics = [...inspections.values()].flatMap(({ failure }) => failure ?? []);
	const done = await runJobs<FileResults>({ ...run, diagnostics }, { name: set.name }, jobs);
	run.diagnostics.push(...distinctDiagnostics(diagnostics));

	for (const [index, { file, readers }] of read.entries()) {
		const data = done[index]?.data ?? fresh.get(file) ?? {};
		for (const reader of readers.filter(({ name }) => Object.hasOwn(data, name))) {
			const [inspection, [findings = [], result] = []] = [inspections.get(reader) as Inspection, data[reader.name]];
			for (const finding of findings) inspection.findings.push({ ...finding, file: finding.file ?? file.path });
			// A user's `run` may change what it is given, and the cache has yet to be saved.
			if (result !== undefined) inspection.results.set(file.path, reader.extension ? structuredClone(result) : result);
		}
	}
	return new Map(
		checks.map((one) => [one, inspections.get(readerOf(one, checks)) ?? { results: new Map(), findings: [] }]),
	);
}

/** The second step: every `run`. All findings then go to the run's diagnostics. `core` is for our own rules only. */
export async function finishChecks(
	run: Run,
	set: FileSet,
	inspections: ReadonlyMap<NamedCheck, Inspection>,
	core: object = {},
): Promise<void> {
	const { project } = run;
	const options = optionsFor(run, set, [...inspections.keys()]);
	const files = set.files.map((file) => openFile(run, file, options));
	let headerText: string | undefined;
	const header = (field: string): string | undefined =>
		headerField((headerText ??= files.find((file) => isHeaderOf(project, file))?.text() ?? ''), field);
	const locate = createLocator(run, set.files);
	for (const [one, { results, findings, failure }] of inspections) {
		const context: Omit<CheckContext, 'report'> = { project, release: set.release, files: [...files], header, results };
		const whole =
			one.check.run && !failure
				? await call(run, one, (report) => one.check.run?.({ ...context, report, ...(!one.extension && core) }))
				: undefined;
		const all = [...findings, ...(whole?.findings ?? [])];
		run.diagnostics.push(
			...(await toDiagnostics(project, one.name, one.check, all, locate)),
			...(whole?.failure ?? []),
		);
	}
}
