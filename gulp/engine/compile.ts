import { isCompiled } from '../config/pipelines.ts';
import { type Diagnostic, isError } from '../disk/diagnostic.ts';
import { isWithin, relativePath } from '../disk/paths.ts';
import { copyWhole } from '../disk/write.ts';
import type { BuiltFile, Job, JobResult } from './job.ts';
import { isSignedHere, mayReplace, removeOutputs } from './ownership.ts';
import { fileIdOf, type Recorded } from './record.ts';
import { type Namespace, runJobs } from './run-jobs.ts';
import { perRun, type Run } from './run.ts';
import { withoutSecrets } from './secrets.ts';

interface Claim extends BuiltFile, Pick<JobResult, 'source' | 'setting' | 'fromCache'> {
	task: string;
}

/** Every output of the run so far, whatever its task, by lower-case path: such names are one file on macOS and Windows. */
const claimsOf = perRun(() => new Map<string, Claim>());

function clash({ project: { paths, pipelines } }: Run, first: Claim, second: Claim): Diagnostic {
	const name = (file: string): string => relativePath(paths.root, file);
	const setting = [second, first].find((claim) => claim.setting?.startsWith('pipelines.'))?.setting;
	const isOfTwo = setting && first.setting !== second.setting;
	const [a, b] = [first, second].map(
		(claim) => name(claim.source) + (isOfTwo ? ` (${claim.setting ?? claim.task})` : ''),
	);
	const message = `${a} and ${b} would both be built to ${name(second.path)}.`;
	if (isOfTwo)
		return { severity: 'error', setting, message, hint: 'Give one of them another "dest", "entries" or "suffix".' };
	const hasPlugins = pipelines.some(
		(one) => one.setting === second.setting && isCompiled(one.type) && one.plugins.length > 0,
	);
	const joining = hasPlugins
		? ' A plugin gets one entry at a time: to join files, list them under one name in "entries".'
		: '';
	return {
		severity: 'error',
		file: second.source,
		message,
		hint: `Rename one of them, or leave it out of the entries.${joining}`,
	};
}

/** The outputs that no other job of this run wants too. */
function claimOutputs(run: Run, task: string, results: JobResult<unknown>[]): Claim[] {
	const claims = claimsOf(run);
	const granted = new Set<Claim>();
	const made = new Set<Claim>();
	for (const { source, setting, fromCache, outputs } of results) {
		const rivals = new Set<string>();
		for (const output of outputs) {
			const claim = { ...output, task, source, setting, fromCache };
			const rival = claims.get(output.path.toLowerCase());
			// A task may run twice.
			if (!rival || (rival.task === task && !made.has(rival))) {
				claims.set(output.path.toLowerCase(), claim);
				granted.add(claim);
				made.add(claim);
			} else if (rival.path !== output.path || rival.hash !== output.hash || !(rival.shared && output.shared)) {
				granted.delete(rival);
				// Two sheets of one name clash in their RTL stylesheets and maps too, which is no news.
				if (!rivals.has(rival.source)) run.diagnostics.push(clash(run, rival, claim));
				rivals.add(rival.source);
			}
		}
	}
	return [...granted];
}

/** The file that an output is a copy of, or else the one that its job starts from, and its hash. */
function originOf(run: Run, { path: file, stored, source, hash }: Claim): [hash: string, file: string] {
	const isCopy = stored !== file && !isWithin(run.project.paths.state, stored);
	return isCopy ? [hash, stored] : [run.fingerprints.hash(source), source];
}

function writeOutputs(run: Run, claims: Claim[]): void {
	const pending: [Claim, entry: Recorded][] = [];
	for (const claim of claims) {
		const { path: file, hash, task } = claim;
		const [from, source] = originOf(run, claim);
		const entry = { task, hash, source: relativePath(run.project.paths.root, source), from };
		if (run.fingerprints.hash(file) === hash) {
			const found = run.record.has(file) ? run.record.get(file)?.found : !isSignedHere(run, file) || undefined;
			run.record.set(file, { ...entry, found, stamp: from === hash ? fileIdOf(file) : undefined });
		} else if (mayReplace(run, claim)) {
			pending.push([claim, entry]);
			run.record.set(file, { ...entry, before: run.record.get(file) ?? null });
		} else {
			continue;
		}
		const maker = run.project.pipelines.find(({ setting }) => setting === claim.setting)?.name ?? task;
		const { size, gzipSize, fromCache, packages } = claim;
		run.outputs.push({ file, maker, size, gzipSize, fromCache, packages });
	}
	// Recorded first, so that a killed run leaves no file that the next one takes for a user's.
	if (pending.length === 0) return;
	try {
		run.record.save();
		for (const [{ path: file, stored }, entry] of pending) {
			copyWhole(run.project.paths.state, file, stored);
			run.record.set(file, { ...entry, stamp: entry.from === entry.hash ? fileIdOf(file) : undefined });
			run.written.push(file);
		}
	} catch (error) {
		run.record.settle((file) => run.fingerprints.hash(file));
		throw error;
	}
}

/** Only new versions of files that this job wrote before. Anything else waits for the checks on the whole task. */
async function writeEarly(run: Run, task: string, soFar: JobResult): Promise<void> {
	const { source, setting, outputs } = soFar;
	const isKnown = ({ path: file }: BuiltFile): boolean => {
		const recorded = run.record.get(file);
		const isOwn =
			recorded?.source === relativePath(run.project.paths.root, source) || recorded?.from === recorded?.hash;
		return recorded?.task === task && isOwn && recorded.hash === run.fingerprints.hash(file);
	};
	// The task reports on the whole job afterwards.
	const quiet: Run = { ...run, diagnostics: [], outputs: [] };
	await withoutSecrets(quiet, task, [soFar]);
	if (quiet.diagnostics.length > 0 || !outputs.every(isKnown)) return;
	const claims = outputs.map((output) => ({ ...output, task, source, setting, fromCache: false }));
	writeOutputs(quiet, claims);
	await run.onEarlyOutputs?.();
}

/**
 * Brings a task's outputs in the theme up to date: works on the jobs that changed, writes the bytes that differ, and
 * removes what the task wrote before and makes no more. A failed job's earlier outputs stay.
 */
export async function compile<Data>(run: Run, namespace: Namespace, jobs: Job<Data>[]): Promise<JobResult<Data>[]> {
	const onPublish = run.onEarlyOutputs && ((soFar: JobResult) => writeEarly(run, namespace.name, soFar));
	const results = await withoutSecrets(
		run,
		namespace.name,
		await runJobs(run, { measure: true, onPublish, ...namespace }, jobs),
	);
	const claims = claimOutputs(run, namespace.name, results);
	if (!run.diagnostics.some(isError)) {
		const stale = run.record
			.files(namespace.name)
			.filter((file) => claimsOf(run).get(file.toLowerCase())?.path !== file);
		if (stale.length > 0)
			await removeOutputs(run, stale, { sources: new Map(claims.map((claim) => originOf(run, claim))) });
	}
	writeOutputs(run, claims);
	return results;
}
