// Runs jobs through the cache. A job's result becomes a cache entry, which is used again while the job's settings, the
// files that it read and the tools are unchanged.
import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import path from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { gzipSync } from 'node:zlib';
import { type Diagnostic, diagnosticsOf, isError, UserError } from '../disk/diagnostic.ts';
import { hashOf } from '../disk/hash.ts';
import { findPackage, packageFile, packageManifest, runsFromSource } from '../disk/installation.ts';
import { isCompressed } from '../disk/limits.ts';
import { isInNodeModules, relativePath, statOf } from '../disk/paths.ts';
import type { Entry } from './cache.ts';
import { touchedSince } from './fingerprints.ts';
import type { BuiltFile, Job, JobResult, Output, WorkResult } from './job.ts';
import { perRun, type Run } from './run.ts';
import { canBeSigned, signerOf, withPlace } from './signature.ts';
import { filesMatching } from './user-files.ts';

/** What package managers rewrite on every install, which covers the packages of our packages. */
const INSTALL_RECORDS = ['node_modules/.package-lock.json', 'pnpm-lock.yaml', 'yarn.lock', 'bun.lock'];

/** This process goes on running the code that it started with, whatever happens to its files. */
let ownCode: string | undefined;

function filesOfOurs(): string[] {
	const folder = packageFile(runsFromSource() ? 'gulp' : 'lib');
	const files = readdirSync(folder, { recursive: runsFromSource(), encoding: 'utf8' });
	return files.sort().map((file) => folder + path.sep + file);
}

/** What tells the versions of the packages that we run: the record of their install, or else their own manifests. */
function versionFiles(root: string): string[] {
	const home = packageFile();
	const installedIn = path.dirname(path.dirname(findPackage('postcss', [home]) ?? home));
	const recordsIn = (folder: string): string[] => INSTALL_RECORDS.map((file) => path.join(folder, file));
	const names = recordsIn(installedIn).some(existsSync)
		? []
		: [...Object.keys(packageManifest().dependencies), 'caniuse-lite'];
	const manifests = names.map((name) => path.join(findPackage(name, [home]) ?? home, 'package.json'));
	return [...recordsIn(root), ...recordsIn(installedIn), ...manifests];
}

/** One hash for Themewright's own code and the versions of the packages that it runs. It is part of every cache key. */
const toolchain = perRun(({ fingerprints, project }): string => {
	const hashOfAll = (files: string[]): string => hashOf(files.map((file) => fingerprints.hash(file)).join());
	return (ownCode ??= hashOfAll(filesOfOurs())) + hashOfAll(versionFiles(project.paths.root));
});

/** Larger files are media, which gzip cannot shrink. */
const MAX_GZIPPED = 4 * 1024 * 1024;
const PLAIN_PATH = /^[^/.][^/]*(\/[^/.][^/]*)*$/;

/** path.resolve() is slow enough to show in a run over thousands of unchanged files, and most paths only need the root. */
const absolute = ({ project: { paths } }: Run, file: string): string =>
	path.sep === '/' && PLAIN_PATH.test(file) && paths.root !== '/'
		? `${paths.root}/${file}`
		: path.resolve(paths.root, file);

export const relative = ({ project }: Run, file: string): string => relativePath(project.paths.root, file);

const mapFiles = (diagnostics: Diagnostic[], map: (file: string) => string): Diagnostic[] =>
	diagnostics.map((diagnostic) => (diagnostic.file ? { ...diagnostic, file: map(diagnostic.file) } : diagnostic));

const hashOfFolder = (run: Run, folder: string, glob: string): string =>
	hashOf(
		filesMatching(run, folder, glob)
			.map((file) => relativePath(folder, file) + run.fingerprints.hash(file))
			.join('\n'),
	);

function storeOutput(run: Run, output: Output, measure: boolean): BuiltFile {
	const { shared, yields, packages } = output;
	const rules = { path: relative(run, output.path), shared, yields, packages };
	const isMeasured = measure && !isCompressed(output.path) && !output.path.endsWith('.map');
	const gzipSize = (size: number, read: () => Buffer): number | undefined =>
		isMeasured && size <= MAX_GZIPPED ? gzipSync(read()).length : undefined;
	if ('copyOf' in output) {
		const { copyOf } = output;
		const { size } = statSync(copyOf);
		const hash = run.fingerprints.hash(copyOf);
		return {
			...rules,
			hash,
			size,
			gzipSize: gzipSize(size, () => readFileSync(copyOf)),
			stored: relative(run, copyOf),
		};
	}
	const { path: file, contents } = output;
	const bytes = typeof contents === 'string' ? Buffer.from(withPlace(run, file, contents) ?? contents) : contents;
	const hash = hashOf(bytes);
	if (run.fingerprints.hash(run.cache.fileFor(hash)) !== hash) run.cache.store(hash, bytes);
	return { ...rules, hash, size: bytes.length, gzipSize: gzipSize(bytes.length, () => bytes), stored: '' };
}

const isText = (output: Output): boolean => 'contents' in output && typeof output.contents === 'string';

function makeEntry(run: Run, key: string, reads: string[], result: WorkResult<unknown>, measure: boolean): Entry {
	const isSigning = result.outputs?.some((output) => isText(output) && canBeSigned(output.path));
	return {
		key,
		signer: isSigning ? signerOf(run) : undefined,
		reads: reads.map((file) => [relative(run, file), run.fingerprints.hash(file)]),
		inputs: result.inputs && [...result.inputs].map((file) => relative(run, file)),
		folders: (result.folders ?? []).map(({ folder, glob = '**/*' }) => [
			relative(run, folder),
			glob,
			hashOfFolder(run, folder, glob),
		]),
		outputs: (result.outputs ?? []).map((output) => storeOutput(run, output, measure)),
		diagnostics: mapFiles(result.diagnostics ?? [], (file) => relative(run, file)),
		data: result.data,
	};
}

/** Whether a file was saved while the job worked: its hash would then vouch for a result that never saw it. */
function changedDuringWork(run: Run, entry: Entry, started: { time: number; moment: number }): boolean {
	const files = [
		...entry.reads.map(([file]) => absolute(run, file)),
		...entry.folders.flatMap(([folder, glob]) => filesMatching(run, absolute(run, folder), glob)),
	];
	return files.some((file) => {
		const stats = run.fingerprints.knownAt(file, started.moment) ? undefined : statOf(file);
		if (!stats?.isFile() || !touchedSince(stats, started.time)) return false;
		return !run.written.includes(file) || stats.ctimeMs > started.time;
	});
}

const inputsHold = (run: Run, { reads, folders, signer }: Entry): boolean =>
	(signer === undefined || signer === signerOf(run)) &&
	reads.every(([file, hash]) => run.fingerprints.hash(absolute(run, file)) === hash) &&
	folders.every(([folder, glob, hash]) => hashOfFolder(run, absolute(run, folder), glob) === hash);

const builtFiles = (run: Run, { outputs }: Pick<Entry, 'outputs'>): BuiltFile[] =>
	outputs.map((output) => ({
		...output,
		path: absolute(run, output.path),
		stored: output.stored ? absolute(run, output.stored) : run.cache.fileFor(output.hash),
	}));

/** An entry's outputs, if intact bytes for each are still in the cache or at the output's own path. */
function intactFiles(run: Run, entry: Entry): BuiltFile[] | undefined {
	const files = builtFiles(run, entry);
	for (const file of files) {
		if (run.fingerprints.hash(file.stored) === file.hash) continue;
		if (run.fingerprints.hash(file.path) !== file.hash) return undefined;
		file.stored = file.path;
	}
	return files;
}

export interface Namespace {
	/** Names the cache file and the progress line. */
	name: string;
	/** Told how many jobs have to be done. It may say how many work at once, which is otherwise one for each core. */
	beforeWork?: (count: number) => number | undefined;
	/** Whether to take the gzip size of each output, for the report. */
	measure?: boolean;
	/** Told of the outputs that a job hands over before it has ended. */
	onPublish?: (soFar: JobResult) => Promise<void>;
}

const BREATH_MS = 100;

const idOf = (run: Run, { source, variant }: Job<unknown>): string =>
	relative(run, source) + (variant ? `#${variant}` : '');

/** Entries made in this run: found again by a later task, they still did not come from the cache. */
const freshEntries = perRun(() => new Set<Entry>());

function resultOf<Data>(run: Run, { source, setting }: Job<Data>, entry: Entry, outputs: BuiltFile[]): JobResult<Data> {
	run.diagnostics.push(...mapFiles(entry.diagnostics, (file) => absolute(run, file)));
	for (const [file] of entry.reads) run.reads.add(absolute(run, file));
	for (const [folder] of entry.folders) run.folderReads.add(absolute(run, folder));
	return {
		source,
		setting,
		failed: false,
		fromCache: !freshEntries(run).has(entry),
		outputs,
		inputs: entry.inputs?.map((file) => absolute(run, file)) ?? [source],
		data: entry.data as Data,
	};
}

function recall<Data>(run: Run, namespace: Namespace, job: Job<Data>, key: string): JobResult<Data> | undefined {
	for (const entry of run.cache.entries(namespace.name, idOf(run, job))) {
		const outputs = entry.key === key && inputsHold(run, entry) && intactFiles(run, entry);
		if (outputs) return resultOf(run, job, entry, outputs);
	}
	return undefined;
}

async function publish(
	run: Run,
	{ onPublish }: Namespace,
	{ source, setting }: Job<unknown>,
	soFar: WorkResult<undefined>,
): Promise<void> {
	if (soFar.diagnostics?.some(isError)) return;
	const made = (soFar.outputs ?? []).map((output) => storeOutput(run, output, false));
	const inputs = [source, ...(soFar.inputs ?? [])].filter((file) => !isInNodeModules(relative(run, file)));
	const isCopy = (output: Output): output is Output & { copyOf: string } => 'copyOf' in output;
	inputs.push(...(soFar.outputs ?? []).filter(isCopy).map(({ copyOf }) => copyOf));
	await onPublish?.({
		source,
		setting,
		failed: false,
		fromCache: false,
		outputs: builtFiles(run, { outputs: made }),
		inputs,
	});
}

/** Does a job's work. The answer is its cache entry, or its result where that has an error. */
async function perform(
	run: Run,
	namespace: Namespace,
	job: Job<unknown>,
	key: string,
): Promise<Entry | WorkResult<unknown>> {
	run.fingerprints.hash(job.source);
	const started = { time: Date.now(), moment: performance.now() };
	let result: WorkResult<unknown>;
	try {
		result = await job.work(namespace.onPublish && ((soFar) => publish(run, namespace, job, soFar)));
	} catch (error) {
		result = { diagnostics: diagnosticsOf(error) };
	}
	const originals = (result.outputs ?? []).flatMap((output) => ('copyOf' in output ? [output.copyOf] : []));
	const reads = [...new Set([job.source, ...(result.reads ?? []), ...originals])];
	const embedded = new Set([job.source, ...(result.inputs ?? []), ...originals]);
	const inputs = [...embedded].filter((file) => !isInNodeModules(relative(run, file)));
	result = { ...result, inputs: inputs.join() === job.source ? undefined : inputs };
	const diagnostics = result.diagnostics?.map((found) => (isError(found) ? { file: job.source, ...found } : found));
	if (diagnostics?.some(isError)) return { ...result, reads, diagnostics };
	const entry = makeEntry(run, key, reads, result, namespace.measure ?? false);
	freshEntries(run).add(entry);
	if (!changedDuringWork(run, entry, started)) run.cache.add(namespace.name, idOf(run, job), entry);
	return entry;
}

/** Tasks that run side by side may ask for the same job, as `styles` does for a sprite that `copy` is making. */
const underWay = perRun(() => new Map<string, ReturnType<typeof perform>>());

async function workOn<Data>(run: Run, namespace: Namespace, job: Job<Data>, key: string): Promise<JobResult<Data>> {
	const [works, id] = [underWay(run), [namespace.name, idOf(run, job), key].join()];
	const work = works.get(id) ?? perform(run, namespace, job, key).finally(() => works.delete(id));
	works.set(id, work);
	const done = await work;
	if ('key' in done) return resultOf(run, job, done, builtFiles(run, done));
	run.diagnostics.push(...(done.diagnostics ?? []));
	for (const file of done.reads ?? []) run.reads.add(file);
	for (const { folder } of done.folders ?? []) run.folderReads.add(folder);
	return {
		source: job.source,
		failed: true,
		fromCache: false,
		outputs: [],
		inputs: [...(done.inputs ?? [job.source])],
	};
}

/** Each job's result, from the cache where it still holds. Diagnostics go to the run, and one failure stops no other job. */
export async function runJobs<Data>(run: Run, namespace: Namespace, jobs: Job<Data>[]): Promise<JobResult<Data>[]> {
	const keys = new Map<unknown, string>();
	const keyOf = ({ settings }: Job<Data>): string => {
		const key = keys.get(settings) ?? hashOf(JSON.stringify([toolchain(run), settings]));
		keys.set(settings, key);
		return key;
	};
	const recalled = run.fingerprints.atOnce(() => jobs.map((job) => recall(run, namespace, job, keyOf(job))));
	if (recalled.every((result) => result !== undefined)) return recalled;

	const { default: pMap } = await import('p-map');
	const missing = jobs.filter((_, index) => !recalled[index]);
	const concurrency = namespace.beforeWork?.(missing.length) ?? availableParallelism();
	const progress = run.progress.start(namespace.name, missing.length);
	let breathed = performance.now();
	const step = async (job: Job<Data>): Promise<JobResult<Data>> => {
		const result = await workOn(run, namespace, job, keyOf(job));
		progress.step();
		// Jobs that never wait would starve the progress line, the lock's heartbeat and the server.
		if (performance.now() - breathed > BREATH_MS) await nextTurn().then(() => (breathed = performance.now()));
		return result;
	};
	try {
		const worked = (await pMap(missing, step, { concurrency })).reverse();
		return recalled.flatMap((result) => result ?? worked.pop() ?? []);
	} finally {
		progress.end();
	}
}

/** The data of a single job. Its failure ends the task. */
export async function runJob<Data>(run: Run, name: string, job: Job<Data>): Promise<Data> {
	const [result] = await runJobs(run, { name }, [job]);
	if (!result || result.failed) throw new UserError(run.diagnostics.filter(isError));
	return result.data as Data;
}
