// Which of the extensions' tasks a rebuild runs again. A task writes files, and those start a rebuild of their own, so
// this also keeps a task from setting itself off for ever.
import path from 'node:path';
import { extensionTasks, type NamedTask } from '../../config/extensions.ts';
import type { Project } from '../../config/project.ts';
import { type Diagnostic, isError } from '../../disk/diagnostic.ts';
import { globMatcher, isNegated, splitGlob } from '../../disk/globs.ts';
import { relativePath, statOf } from '../../disk/paths.ts';
import type { Run } from '../../engine/run.ts';

/** Where a task runs in a rebuild: around one of ours, or by itself. */
export type TaskPosition = 'before' | 'after' | 'alone';

/** The most rebuilds in a row that only the tasks' own files may start. */
const MOST_ECHOES = 10;
/** A file's clock lags behind ours by up to a tick. */
const TICK_MS = 20;

const globsOf = ({ task }: NamedTask): string[] =>
	[task.watch ?? []].flat().map((glob) => glob.replace(/^(!?)\.\//, '$1').replace(/\/$/, ''));

/** Whether a task's `watch` names a file, or a folder around it. */
export function watches({ paths }: Project, named: NamedTask, file: string): boolean {
	const globs = globsOf(named).flatMap((glob) => [glob, `${glob}/**`]);
	return globMatcher(globs)(relativePath(paths.root, file));
}

/** The folders to watch whole and the single files, for all the tasks. A plain path may come to be either. */
export function pathsOfTasks(project: Project): [folders: string[], files: string[]] {
	const globs = extensionTasks(project).flatMap(globsOf);
	const parts = globs.filter((glob) => !isNegated(glob)).map(splitGlob);
	const resolve = ({ base }: { base: string }): string => path.resolve(project.paths.root, base);
	return [parts.map(resolve), parts.filter(({ glob }) => !glob).map(resolve)];
}

export class TaskSchedule {
	/** The tasks whose files have changed, or that failed, until they have run well. */
	readonly #due = new Set<string>();
	/** The hash of each changed file, as the last rebuild found it. */
	#hashes = new Map<string, string>();
	/** When tasks were at work in the last rebuild. */
	#spans: [start: number, end: number][] = [];
	/** How many rebuilds in a row were started only by files that changed while a task was at work. */
	#echoes = 0;
	/** The tasks that have run under the present config. */
	readonly #hasRun = new Set<string>();

	/** For a new config: the next rebuild runs the tasks that the first build runs. */
	startAfresh(): void {
		this.#hasRun.clear();
	}

	/** Takes in the files that started a rebuild, and says whether some task is due for them. */
	takeIn(run: Run, changed: string[]): boolean {
		const { project } = run;
		const tasks = extensionTasks(project);
		if (tasks.length === 0) return false;
		const isEcho = (file: string): boolean => {
			const time = (statOf(file) ?? statOf(path.dirname(file)))?.ctimeMs ?? 0;
			return this.#spans.some(([start, end]) => time >= start - TICK_MS && time <= end + 1);
		};
		const hashes = new Map(changed.map((file) => [file, run.fingerprints.hash(file)]));
		// The user may have saved a file while a task was at work, so only one that is as it was can be passed over.
		const news = changed.filter((file) => !isEcho(file) || hashes.get(file) !== this.#hashes.get(file));
		this.#echoes = changed.length > 0 && changed.every(isEcho) ? this.#echoes + 1 : 0;
		this.#hashes = hashes;
		this.#spans = [];

		for (const named of tasks) if (news.some((file) => watches(project, named, file))) this.#due.add(named.name);
		return tasks.some(({ name }) => this.#due.has(name));
	}

	async perform(run: Run, named: NamedTask, position: TaskPosition, work: () => Promise<void>): Promise<void> {
		if (!this.#isWanted(run, named, position)) return;
		if (this.#echoes >= MOST_ECHOES) return void run.diagnostics.push(endless(named));
		const [start, errors] = [Date.now(), run.diagnostics.filter(isError).length];
		this.#due.add(named.name);
		this.#hasRun.add(named.name);
		await work();
		this.#spans.push([start, Date.now()]);
		if (run.diagnostics.filter(isError).length === errors) this.#due.delete(named.name);
	}

	#isWanted({ written, removed }: Run, { name, task }: NamedTask, position: TaskPosition): boolean {
		if (this.#due.has(name)) return true;
		if (position === 'alone') return false;
		if (!this.#hasRun.has(name)) return true;
		if (position === 'before') return task.watch === undefined && this.#echoes === 0;
		return this.#echoes === 0 || written.length + removed.length > 0;
	}
}

const endless = ({ name, extension }: NamedTask): Diagnostic => ({
	severity: 'warning',
	file: extension.file,
	message: `The task "${name}" of the extension "${extension.name}" keeps starting itself, so it waits for your next save.`,
	hint: 'It changes a file that it watches or that the build reads. Let it write the same bytes for the same input.',
});
