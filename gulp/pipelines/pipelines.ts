// The types of pipeline, and the work of the tasks that build them.
import { existsSync } from 'node:fs';
import path from 'node:path';
import { isThemeFolder } from '../config/header.ts';
import type { PipelineType } from '../config/pipelines.ts';
import { walk } from '../disk/walk.ts';
import { compile } from '../engine/compile.ts';
import { hasOurSignature } from '../engine/ownership.ts';
import { perRun, type Run } from '../engine/run.ts';
import { isNeverSource } from '../engine/user-files.ts';
import { BLOCKS } from './blocks/plan.ts';
import type { TypeOfPipeline } from './entries/entries.ts';
import { FILES } from './files/files.ts';
import { IMAGES } from './images/images.ts';
import { SCRIPTS } from './scripts/plan.ts';
import { STYLES } from './styles/plan.ts';

/** A type of pipeline is a folder here, and a row in this table. */
export const TYPES: Record<PipelineType, TypeOfPipeline> = {
	styles: STYLES,
	scripts: SCRIPTS,
	modules: SCRIPTS,
	images: IMAGES,
	files: FILES,
	blocks: BLOCKS,
};

/**
 * Records the signed files in the folders of a task, or of all, where the record has lost them, so that stale ones
 * still go.
 */
export function recoverRecord(run: Run, only?: string): void {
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
			if (kind === 'file' && names.signed.test(file) && hasOurSignature(file)) {
				run.record.set(file, { task, hash: run.fingerprints.hash(file) });
			}
			// Another theme or project inside this folder has outputs of its own.
			return kind === 'folder' && !isThemeFolder(file) && !existsSync(path.join(file, '.themewright'));
		});
	}
}

/** The work of a task: bringing the outputs of all its pipelines up to date, the user's like the built-in ones. */
const buildAll =
	(task: TypeOfPipeline['task']) =>
	async (run: Run): Promise<void> => {
		recoverRecord(run, task);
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
		await compile(run, { name: task, beforeWork }, jobs).finally(() => plans.forEach((plan) => plan.close?.()));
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
