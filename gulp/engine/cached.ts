import { availableParallelism } from 'node:os';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { diagnosticsOf, isError, UserError } from '../disk/diagnostic.ts';
import { hashOf } from '../disk/hash.ts';
import type { Entry } from './cache/cache.ts';
import { withinMemory } from './out-of-memory.ts';
import type { BuiltFile } from './outputs/output.ts';
import {
	absolute,
	builtFiles,
	changedDuringWork,
	inputsHold,
	intactFiles,
	makeEntry,
	mapFiles,
	relative,
} from './results.ts';
import { perRun, type Run } from './run.ts';
import { toolchain } from './toolchain.ts';
import type { Outcome, Result, Unit } from './unit.ts';

export interface Section {
	/** Names the cache file and the progress line. */
	name: string;
	/** Told how many units have to be done. It may say how many work at once, which is otherwise one for each core. */
	beforeWork?: (count: number) => number | undefined;
	/** Whether to take the gzip size of each output, for the report. */
	measure?: boolean;
}

const BREATH_MS = 100;

const idOf = (run: Run, { source, variant }: Unit<unknown>): string =>
	relative(run, source) + (variant ? `#${variant}` : '');

/** Entries made in this run: found again by a later task, they still did not come from the cache. */
const freshEntries = perRun(() => new Set<Entry>());

function outcomeOf<Data>(run: Run, { source, setting }: Unit<Data>, entry: Entry, outputs: BuiltFile[]): Outcome<Data> {
	run.diagnostics.push(...mapFiles(entry.diagnostics, (file) => absolute(run, file)));
	for (const [file] of entry.reads) run.reads.add(absolute(run, file));
	for (const [folder] of entry.folders) run.folderReads.add(absolute(run, folder));
	return {
		source,
		setting,
		failed: false,
		fromCache: !freshEntries(run).has(entry),
		outputs,
		data: entry.data as Data,
	};
}

function recall<Data>(run: Run, section: Section, unit: Unit<Data>, key: string): Outcome<Data> | undefined {
	for (const entry of run.cache.entries(section.name, idOf(run, unit))) {
		const outputs = entry.key === key && inputsHold(run, entry) && intactFiles(run, entry);
		if (outputs) return outcomeOf(run, unit, entry, outputs);
	}
	return undefined;
}

/** Does a unit's work. The answer is its cache entry, or its result where that has an error. */
async function perform(run: Run, section: Section, unit: Unit<unknown>, key: string): Promise<Entry | Result<unknown>> {
	run.fingerprints.hash(unit.source);
	const started = { time: Date.now(), moment: performance.now() };
	let result: Result<unknown>;
	try {
		result = await withinMemory(run.project, unit.source, unit.work);
	} catch (error) {
		result = { diagnostics: diagnosticsOf(error) };
	}
	const originals = (result.outputs ?? []).flatMap((output) => ('copyOf' in output ? [output.copyOf] : []));
	const reads = [...new Set([unit.source, ...(result.reads ?? []), ...originals])];
	const diagnostics = result.diagnostics?.map((found) => (isError(found) ? { file: unit.source, ...found } : found));
	if (diagnostics?.some(isError)) return { ...result, reads, diagnostics };
	const entry = makeEntry(run, key, reads, result, section.measure ?? false);
	freshEntries(run).add(entry);
	if (!changedDuringWork(run, entry, started)) run.cache.add(section.name, idOf(run, unit), entry);
	return entry;
}

/** Tasks that run side by side may ask for the same unit, as `styles` does for a sprite that `copy` is making. */
const underWay = perRun(() => new Map<string, ReturnType<typeof perform>>());

/** Whether some task is waiting for a unit. */
export const isAtWork = (run: Run): boolean => underWay(run).size > 0;

async function workOn<Data>(run: Run, section: Section, unit: Unit<Data>, key: string): Promise<Outcome<Data>> {
	const [works, id] = [underWay(run), [section.name, idOf(run, unit), key].join()];
	const work = works.get(id) ?? perform(run, section, unit, key).finally(() => works.delete(id));
	works.set(id, work);
	const done = await work;
	if ('key' in done) return outcomeOf(run, unit, done, builtFiles(run, done));
	run.diagnostics.push(...(done.diagnostics ?? []));
	for (const file of done.reads ?? []) run.reads.add(file);
	for (const { folder } of done.folders ?? []) run.folderReads.add(folder);
	return { source: unit.source, failed: true, fromCache: false, outputs: [] };
}

/** Each unit's outcome, from the cache where it still holds. Diagnostics go to the run, and one failure stops no other unit. */
export async function cachedAll<Data>(run: Run, section: Section, units: Unit<Data>[]): Promise<Outcome<Data>[]> {
	const keys = new Map<unknown, string>();
	const keyOf = ({ settings }: Unit<Data>): string => {
		const key = keys.get(settings) ?? hashOf(JSON.stringify([toolchain(run), settings]));
		keys.set(settings, key);
		return key;
	};
	const recalled = run.fingerprints.atOnce(() => units.map((unit) => recall(run, section, unit, keyOf(unit))));
	if (recalled.every((outcome) => outcome !== undefined)) return recalled;

	const { default: pMap } = await import('p-map');
	const missing = units.filter((_, index) => !recalled[index]);
	const concurrency = section.beforeWork?.(missing.length) ?? availableParallelism();
	const progress = run.progress.start(section.name, missing.length);
	let breathed = performance.now();
	const step = async (unit: Unit<Data>): Promise<Outcome<Data>> => {
		const outcome = await workOn(run, section, unit, keyOf(unit));
		progress.step();
		// Units that never wait would starve the progress line, the lock's heartbeat and the server.
		if (performance.now() - breathed > BREATH_MS) await nextTurn().then(() => (breathed = performance.now()));
		return outcome;
	};
	try {
		const worked = (await pMap(missing, step, { concurrency })).reverse();
		return recalled.flatMap((outcome) => outcome ?? worked.pop() ?? []);
	} finally {
		progress.end();
	}
}

/** The data of a single unit. Its failure ends the task. */
export async function cachedData<Data>(run: Run, name: string, unit: Unit<Data>): Promise<Data> {
	const [outcome] = await cachedAll(run, { name }, [unit]);
	if (!outcome || outcome.failed) throw new UserError(run.diagnostics.filter(isError));
	return outcome.data as Data;
}
