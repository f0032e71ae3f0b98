// The types of pipeline, and the work of the tasks that build them.
import { existsSync } from 'node:fs';
import path from 'node:path';
import { isThemeFolder } from '../config/header.ts';
import type { PipelineType } from '../config/pipelines.ts';
import { diagnosticsOf } from '../disk/diagnostic.ts';
import { walk } from '../disk/walk.ts';
import { Cache } from '../engine/cache.ts';
import { compile } from '../engine/compile.ts';
import { hasUnknownSource, placeInSignature, removeOutputs } from '../engine/ownership.ts';
import { perRun, type Run } from '../engine/run.ts';
import { placeOf } from '../engine/signature.ts';
import { isNeverSource } from '../engine/user-files.ts';
import { BLOCKS } from './blocks/plan.ts';
import { runCommands } from './command/command.ts';
import { resultsOf, type TypeOfPipeline } from './entries/entries.ts';
import { sourcesRead } from './entries/sources.ts';
import { FILES } from './files/files.ts';
import { IMAGES } from './images/images.ts';
import { SCRIPTS, suggestSharing } from './scripts/plan.ts';
import { STYLES } from './styles/plan.ts';

/** A type of pipeline is a folder here, and a row in this table. */
export const TYPES: Record<PipelineType, TypeOfPipeline> = {
	styles: STYLES,
	scripts: SCRIPTS,
	modules: SCRIPTS,
	images: IMAGES,
	files: FILES,
	blocks: BLOCKS,
	// It has no jobs, since the other tool writes its outputs. Every task starts with `runCommands`.
	command: { task: 'copy', plan: () => ({ jobs: [] }) },
};

const record = (run: Run, file: string, task: string): void =>
	run.record.set(file, { task, hash: run.fingerprints.hash(file) });

/** A source map belongs to its file in both modes, though only one mode writes it. */
const mappedFile = (file: string): string => file.replace(/\.map$/, '');

/**
 * Where the record has lost the files of a task, or of all, records those that are signed for their place, so that
 * stale ones still go. Returns those that an earlier release signed, which may as well be copies, each with its task.
 */
function recoverRecord(run: Run, only?: string): Map<string, string> {
	const unplaced = new Map<string, string>();
	const { pipelines } = run.project;
	const elsewhere = new Set(pipelines.map(({ src }) => src));
	const lost = pipelines.filter(
		({ type }) => (only ?? TYPES[type].task) === TYPES[type].task && run.record.files(TYPES[type].task).length === 0,
	);
	for (const { type, dest } of lost) {
		const { task, names } = TYPES[type];
		if (!names) continue;
		walk(dest, (found) => {
			const { file, kind, linksTo } = found;
			if (linksTo || isNeverSource(run, found) || elsewhere.has(file)) return false;
			const place = kind === 'file' && names.signed.test(file) ? placeInSignature(file) : undefined;
			if (place === '') unplaced.set(file, task);
			else if (place && place === placeOf(run, file)) record(run, file, task);
			// Another theme or project inside this folder has outputs of its own.
			return kind === 'folder' && !isThemeFolder(file) && !existsSync(path.join(file, '.themewright'));
		});
	}
	return unplaced;
}

/** The files that some tasks would write now. Nothing is written, and a source with an error gives no file. */
async function presentOutputs(run: Run, tasks: ReadonlySet<string | undefined>): Promise<Set<string>> {
	const { paths, flags, pipelines } = run.project;
	const trial: Run = { ...run, diagnostics: [], memory: new Map(), cache: new Cache(paths.state, flags.cache) };
	const files = new Set<string>();
	for (const [name, type] of Object.entries(TYPES).filter(([, { task }]) => tasks.has(task))) {
		const own = pipelines.filter((pipeline) => pipeline.type === name);
		const results = await resultsOf(trial, type, own).catch((error: unknown) => diagnosticsOf(error).flatMap(() => []));
		for (const output of results.flatMap(({ outputs }) => outputs)) files.add(output.path);
	}
	return files;
}

/** Removes what we built, or the part of it that `isWanted` picks. */
export async function cleanOutputs(
	run: Run,
	isWanted: (file: string, task: string) => boolean = () => true,
): Promise<void> {
	const recorded = (): string[] =>
		run.record.files().filter((file) => isWanted(file, run.record.get(file)?.task ?? ''));
	const unplaced = [...recoverRecord(run)].filter(([file, task]) => isWanted(file, task));
	const inDoubt = recorded().filter((file) => hasUnknownSource(run, file));
	const tasks = [...unplaced.map(([, task]) => task), ...inDoubt.map((file) => run.record.get(file)?.task)];
	const stillMade = await presentOutputs(run, new Set(tasks));
	for (const [file, task] of unplaced) if (stillMade.has(mappedFile(file))) record(run, file, task);
	await removeOutputs(run, recorded(), { stillMade });
}

/** The work of a task: bringing the outputs of all its pipelines up to date, the user's like the built-in ones. */
const buildAll =
	(task: TypeOfPipeline['task']) =>
	async (run: Run): Promise<void> => {
		if (!(await runCommands(run))) return;
		const unplaced = recoverRecord(run, task);
		const types = Object.entries(TYPES).filter(([, type]) => type.task === task);
		const plans = await Promise.all(
			types.map(async ([name, { plan }]) =>
				plan(
					run,
					run.project.pipelines.filter(({ type }) => type === name),
				),
			),
		);
		const beforeWork = (count: number): number | undefined =>
			plans.map((plan) => plan.beforeWork?.(count)).find(Boolean);
		const jobs = plans.flatMap((plan) => plan.jobs);
		const close = (): void => plans.forEach((plan) => plan.close?.());
		const results = await compile(run, { name: task, beforeWork }, jobs).finally(close);
		for (const file of results.flatMap(({ inputs }) => inputs)) sourcesRead(run).add(file);
		suggestSharing(run, results);
		const maps = [...unplaced.keys()].filter(
			(file) => !run.record.has(file) && run.record.get(mappedFile(file))?.task === task,
		);
		for (const file of maps) record(run, file, task);
		await removeOutputs(run, maps);
	};

export const buildBlocks = perRun(buildAll('blocks'));

/** A WP Rig theme's npm scripts count on these two tasks for its blocks too. */
const withConventionalBlocks =
	(task: 'styles' | 'scripts') =>
	async (run: Run): Promise<void> => {
		if (run.project.pipelines.some(({ convention }) => convention)) await buildBlocks(run);
		await buildAll(task)(run);
	};

export const buildStyles = withConventionalBlocks('styles');
export const buildScripts = withConventionalBlocks('scripts');
export const buildImages = buildAll('images');
export const copyFiles = buildAll('copy');
