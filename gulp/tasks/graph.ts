// The task graph: how tasks are composed, and how one is performed in a run, with the extensions' tasks around it.
import type { Domain } from 'node:domain';
import { promisify } from 'node:util';
import gulp from 'gulp';
import type { BundledRelease, TaskContext } from '../config/extension-types.ts';
import { extensionTasks, type NamedTask } from '../config/extensions.ts';
import type { Flags } from '../config/flags.ts';
import type { Project } from '../config/project.ts';
import { allProjects } from '../config/projects.ts';
import type { RebuildControl } from '../dev/watch/rebuilder.ts';
import { UserError } from '../disk/diagnostic.ts';
import { didYouMean } from '../disk/suggest.ts';
import { hasFailed } from '../engine/report.ts';
import { attempt, forRelease, type Run, runsOf, type Work } from '../engine/run.ts';
import { type Hook, hostsOf, runExtensionTask, runningTask } from './extension-tasks.ts';
import type { Task } from './types.ts';
import { inFolderOf } from './working-folder.ts';

/** Work that has no name of its own. A series calls `validate` before its first step, so that a sure failure comes early. */
export type PlainStep = Work & { validate?: Work };

export interface Group {
	order: 'series' | 'parallel';
	steps: (flags: Flags) => Step[];
	isForEachProject?: boolean;
}

export type Step = Task | PlainStep | Group;

export const series = (...steps: Step[]): Group => ({ order: 'series', steps: () => steps });

export const parallel = (...steps: Step[]): Group => ({ order: 'parallel', steps: () => steps });

/** The body of a task that is done for each of several projects in turn, also after one has failed. */
export const eachProject = (...steps: Step[]): Group => ({ ...series(...steps), isForEachProject: true });

/** One step or another, as the flags have it. */
export const choose = (step: (flags: Flags) => Step): Group => ({ order: 'series', steps: (flags) => [step(flags)] });

/** What each task of ours does, by its name. `watch` and `dev` have no body here, since they never end. */
export const bodies = new Map<string, PlainStep | Group | undefined>();

const isTask = (step: Step): step is Task => 'displayName' in step;

/** The names of all the tasks in a step. */
export function tasksIn(step: Step | undefined, flags: Flags): string[] {
	if (step && isTask(step)) return [step.displayName, ...tasksIn(bodies.get(step.displayName), flags)];
	return typeof step === 'object' ? step.steps(flags).flatMap((inner) => tasksIn(inner, flags)) : [];
}

/** Refuses a `before` or `after` that could never happen. */
export async function checkHooks(project: Project): Promise<void> {
	const names = [...bodies.keys()].sort();
	for (const named of allProjects(project).flatMap(extensionTasks)) {
		for (const hook of ['before', 'after'] as const) {
			const host = hostsOf(named, hook).find((name) => !(hook === 'before' ? bodies.has(name) : bodies.get(name)));
			if (host === undefined) continue;
			const { name, file } = named.extension;
			const reason = bodies.has(host) ? 'never ends' : 'is not a task of Themewright';
			throw new UserError({
				file,
				message: `The extension "${name}" runs "${named.name}" ${hook} "${host}", which ${reason}.`,
				hint: bodies.has(host)
					? 'Write after: "build", which holds for each rebuild.'
					: ((await didYouMean(host, names)) ?? `The tasks are ${names.join(', ')}.`),
			});
		}
	}
}

/**
 * Gulp runs each step in a domain, and ends it at the first exception there, while its work goes on. Ours leave the
 * domain, and session.ts hears such exceptions.
 */
export async function outsideDomain<Value>(work: () => Promise<Value>): Promise<Value> {
	// After this, the domains of the steps around this one have been left.
	await Promise.resolve();
	const { domain } = process as { domain?: Domain | null };
	domain?.exit();
	try {
		return work();
	} finally {
		domain?.enter();
	}
}

// The Gulp command prints two lines for each step of its own instance, which would bury our report.
const quietGulp = new (gulp as unknown as { Gulp: new () => typeof gulp }).Gulp().on('error', () => undefined);

async function performGroup(run: Run, { order, steps: stepsFor }: Group, control?: RebuildControl): Promise<void> {
	const steps = stepsFor(run.project.flags);
	let isStopped = false;
	for (const step of steps) {
		if (!('validate' in step && step.validate)) continue;
		await attempt(run, step.validate);
		isStopped = hasFailed(run);
	}
	const start = (step: Step) => () =>
		outsideDomain(async () => {
			if (isStopped) return;
			await perform(run, step, control);
			if (order === 'parallel') return;
			if (typeof step === 'object') await control?.groupDone();
			isStopped = hasFailed(run);
		});
	await promisify(quietGulp[order](steps.map(start)))();
}

/** Does an extension's task within a run. */
export const performExtensionTask = (run: Run, named: NamedTask): Promise<void> =>
	attempt(run, () =>
		runExtensionTask(run, named, { release: (options) => releaseOf(run, options), trial: trialIn(run) }),
	);

/** Does the extensions' tasks that come before or after one of ours, and says whether the run may go on. */
export async function performHooks(run: Run, hook: Hook, host: string, control?: RebuildControl): Promise<boolean> {
	const hooked = extensionTasks(run.project).filter((named) => hostsOf(named, hook).includes(host));
	for (const named of hooked) {
		if (hasFailed(run)) break;
		const running = runningTask(named);
		// A task that asked for this bundle would wait for itself.
		if (running && run.isForRelease) continue;
		const work = (): Promise<void> => (running ? attempt(run, () => running) : performExtensionTask(run, named));
		await (control ? control.extensionTask(named, hook, work) : work());
	}
	return hooked.length === 0 || !hasFailed(run);
}

/** Does each project's own part of some work. */
async function inTurn(runs: Run[], work: (run: Run) => Promise<unknown>): Promise<void> {
	for (const run of runs) await inFolderOf(run.project, () => work({ ...run, isAlone: true }));
}

/**
 * Of several projects, a task that is one function works on the one in hand, or on that of `--only`. A group works on
 * them all: on each in turn, or on all at once between the hooks of all.
 */
async function performTask(run: Run, name: string, control?: RebuildControl): Promise<void> {
	const body = bodies.get(name);
	if (!body || (typeof body === 'function' && control && !control.isDue(body))) return;
	if (run.project.projects.length === 0 || run.isAlone) {
		if (!(await performHooks(run, 'before', name, control))) return;
		await perform(run, body, control);
		return void (await performHooks(run, 'after', name, control));
	}
	const runs = typeof body === 'object' || run.project.flags.only ? await runsOf(run) : [run];
	if (typeof body === 'function' || body.isForEachProject) return inTurn(runs, (one) => performTask(one, name));
	await inTurn(runs, (one) => performHooks(one, 'before', name));
	if (!hasFailed(run)) await perform(run, body);
	if (!hasFailed(run)) await inTurn(runs, (one) => performHooks(one, 'after', name));
}

/**
 * Does a step. What goes wrong is added to the run's diagnostics, so a series stops there, while steps that run side by
 * side all get to their end. In `watch`, `control` leaves out what a change does not concern.
 */
export async function perform(run: Run, step: Step, control?: RebuildControl): Promise<void> {
	if (isTask(step)) return performTask(run, step.displayName, control);
	if (typeof step === 'object') return performGroup(run, step, control);
	return control ? control.work(step) : attempt(run, step);
}

/** The release that this run has bundled. If there is none yet, it bundles. */
export async function releaseOf(run: Run, { prod = false } = {}): Promise<BundledRelease> {
	if (prod && !run.project.flags.prod)
		throw new UserError({
			message: 'A task asks for a production release in the middle of a development build.',
			hint: 'Add --prod to the command.',
		});
	if (run.bundled.release) return run.bundled.release;
	const bundling = forRelease(run);
	await performTask(bundling, 'bundle');
	// The run has the errors already.
	if (hasFailed(bundling) || !run.bundled.release) throw new UserError([]);
	return run.bundled.release;
}

/** Checks the release, and then has it installed for a task. */
export const trialIn =
	(outer: Run): TaskContext['trial'] =>
	async (others, work) => {
		const { requireBrowser, runTrial } = await import('../verify/trial.ts');
		const program = requireBrowser(outer.project.env, 'This task');
		const run = forRelease(outer);
		await performTask(run, 'check');
		if (hasFailed(run)) throw new UserError([]);
		return runTrial(run, program, others, work);
	};
