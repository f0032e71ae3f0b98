import { compile } from '../engine/compile.ts';
import { perRun, type Run } from '../engine/run.ts';
import type { TypeOfPipeline } from './entries/plan.ts';
import { recoverRecord } from './recover.ts';
import { TYPES } from './types.ts';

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
