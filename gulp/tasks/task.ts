// Makes Gulp tasks: of a step of the graph, and of an extension's task.
import type { Extension, ExtensionTask } from '../config/extension-types.ts';
import { extensionTasks, type NamedTask } from '../config/extensions.ts';
import { locateSettings } from '../config/layers.ts';
import type { Project } from '../config/project.ts';
import { type Diagnostic, diagnosticsOf, UserError } from '../disk/diagnostic.ts';
import { packageFile } from '../disk/installation.ts';
import { didYouMean } from '../disk/suggest.ts';
import { hasFailed } from '../engine/report.ts';
import { type Hook, hostsOf, runExtensionTask } from './extension-tasks.ts';
import { bodies, checkHooks, type Group, outsideDomain, perform, performHooks, type PlainStep } from './graph.ts';
import { currentProject, currentRelease, currentTrial, hearingExceptions, inRun, shown } from './session.ts';
import type { Task } from './types.ts';

/** A task that shows a user's mistake as diagnostics. One that `outlives` them goes on after a plugin's late exception. */
export function gulpTask(
	displayName: string,
	description: string,
	work: () => Promise<unknown>,
	outlives = false,
): Task {
	const start: (done?: (error?: Error | null) => void) => Promise<void> = (done) => {
		const working = outsideDomain(() => hearingExceptions(work, outlives));
		return typeof done === 'function' ? working.then(() => done(), done) : working;
	};
	return Object.assign(start, { displayName, description });
}

/** Runs an extension's task by itself. It may take any time, so it holds the project's lock only while it bundles. */
export async function runAlone(project: Project, named: NamedTask): Promise<void> {
	await checkHooks(project);
	const diagnostics: Diagnostic[] = [];
	let hasThrown = false;
	await runExtensionTask({ project, diagnostics }, named, { release: currentRelease, trial: currentTrial }).catch(
		(error: unknown) => {
			diagnostics.push(...diagnosticsOf(error));
			hasThrown = true;
		},
	);
	const failure = shown(new UserError(await locateSettings(project.configFiles, diagnostics)));
	if (hasThrown || hasFailed({ project, diagnostics })) throw failure;
}

/** For a task that holds no run: does the extensions' tasks that come before or after it, in a run of their own. */
export async function runHooks(project: Project, hook: Hook, host: string): Promise<void> {
	if (extensionTasks(project).some((named) => hostsOf(named, hook).includes(host)))
		await inRun(project, (run) => performHooks(run, hook, host));
}

/** An extension's task that the command line names in place of ours. So a task that we add later takes over nobody's. */
export const replacementFor = (project: Project, name: string): NamedTask | undefined =>
	project.flags.words.includes(name) ? extensionTasks(project).find((named) => named.name === name) : undefined;

/** A task of the graph. Its body is a function of a run, or other tasks in `series` or in `parallel`. */
export function task(name: string, description: string, body: PlainStep | Group): Task {
	bodies.set(name, body);
	const made = gulpTask(name, description, async () => {
		const project = await currentProject();
		const replacement = replacementFor(project, name);
		if (replacement) return runAlone(project, replacement);
		await checkHooks(project);
		await inRun(project, (run) => perform(run, made));
	});
	return made;
}

/** The task of this name in one of our own extensions. */
export function builtInTask(name: string, description: string, load: () => Promise<Extension>): Task {
	// Its work holds no run, and the extensions' tasks before and after it need one.
	bodies.set(name, () => undefined);
	return gulpTask(name, description, async () => {
		const project = await currentProject();
		const replacement = replacementFor(project, name);
		if (replacement) return runAlone(project, replacement);
		const { tasks = {}, ...rest } = await load();
		const extension = {
			...rest,
			checks: {},
			probes: {},
			tasks,
			file: packageFile(),
			setting: '',
			timeout: 0,
			reads: [],
		};
		await runHooks(project, 'before', name);
		await runAlone(project, { name, task: tasks[name] as ExtensionTask, extension });
		await runHooks(project, 'after', name);
	});
}

/** An extension's task as a Gulp task: `export const upload = extensionTask('upload');`. */
export const extensionTask = (name: string, description = 'A task of an extension.'): Task =>
	gulpTask(name, description, async () => {
		const project = await currentProject();
		const tasks = new Map(extensionTasks(project).map((named) => [named.name, named]));
		const named = tasks.get(name);
		if (named) return runAlone(project, named);
		const hint = (await didYouMean(name, tasks.keys())) ?? 'List the extension under "extensions" in the config.';
		throw new UserError({ message: `No extension has a task "${name}".`, hint });
	});
