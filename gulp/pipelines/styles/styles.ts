import { availableParallelism } from 'node:os';
import type { Project } from '../../project/project.ts';
import { Child } from '../../run/child.ts';
import { compile } from '../../run/compile.ts';
import type { Run } from '../../run/run.ts';
import type { Result, Unit } from '../../run/unit.ts';
import { browserTargets } from '../browsers/targets.ts';
import { findEntries } from '../entries/entries.ts';
import { recoverRecord } from '../entries/recover.ts';
import { compileSheet, type SheetJob } from './compile-sheet.ts';
import { twinOf } from './rtl.ts';

/** From this many sheets on, a process of their own repays its start: scripts are built here meanwhile. */
const SHEETS_FOR_A_CHILD = 5;

export async function buildStyles(run: Run): Promise<void> {
	const { project } = run;
	const { paths, config, flags, env } = project;
	recoverRecord(run, 'styles');
	const entries = findEntries(run, paths.styles, /\.(css|pcss|postcss|scss|sass)$/i, '.css');
	const browsers = entries.length > 0 ? await browserTargets(run) : [];
	// Plugins such as Tailwind read NODE_ENV themselves.
	const settings = [flags.prod, browsers, config.paths, config.dev.styles, config.dev.images, env.NODE_ENV];

	let child: Child<[Project, SheetJob], Result<undefined>> | undefined;
	const beforeWork = (count: number): number | undefined => {
		// Development builds stay here, where `watch` finds the compilers loaded.
		if (!flags.prod || count < SHEETS_FOR_A_CHILD || availableParallelism() < 2) return undefined;
		run.record.save();
		child = new Child('gulp/pipelines/styles/styles.child.ts');
		// All are sent at once, so that it never waits for this process.
		return Infinity;
	};
	const units = entries.map((entry): Unit => {
		const job = { entry, twin: twinOf(project, entry, entries), browsers };
		const work = () => child?.ask([{ ...project, env: { ...env } }, job]) ?? compileSheet(run, job);
		return { source: entry.source, variant: job.twin && 'rtl', settings, work };
	});
	await compile(run, { name: 'styles', beforeWork }, units).finally(() => child?.close());
}
