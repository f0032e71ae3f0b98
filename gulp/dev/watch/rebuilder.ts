import type { NamedTask } from '../../config/extensions.ts';
import type { Project } from '../../config/project.ts';
import { type Diagnostic, diagnosticsOf, isError } from '../../disk/diagnostic.ts';
import { openRun, type Run, type Work } from '../../engine/run.ts';
import { LANGUAGE } from '../../pipelines/styles/sheet.ts';
import { type Changes, filesOf } from './changes.ts';
import { Dependencies } from './dependencies.ts';
import { type TaskPosition, TaskSchedule } from './task-schedule.ts';
import { checkThemeJson } from './theme-json.ts';
import { isSetting } from './watched-paths.ts';

/** What has changed since it was last told, and all that is wrong now. */
export interface Update {
	project: Project;
	/** The files that the user changed. */
	sources: string[];
	/** The outputs that changed as a result. */
	outputs: string[];
	errors: Diagnostic[];
}

/** How a rebuild steers the task graph. */
export interface RebuildControl {
	/** Whether the change concerns a task's work. */
	isDue: (work: Work) => boolean;
	/** Does a task's work, and notes what it reads. */
	work: (work: Work) => Promise<void>;
	/** Does an extension's task by way of `work`, if the change concerns it. */
	extensionTask: (named: NamedTask, position: TaskPosition, work: () => Promise<void>) => Promise<void>;
	/** Told when tasks that ran side by side have all ended. The first of these groups is the assets. */
	groupDone: () => Promise<void>;
}

export interface Build {
	/** Runs the graph of the `build` task. */
	perform: (run: Run, control: RebuildControl) => Promise<void>;
	/** They give warnings and write nothing, so pages do not wait for them. */
	quickChecks?: Work;
}

export interface WatchOptions {
	build: Build;
	/** Reads the project again, after its config has changed. */
	reopen: () => Promise<Project>;
	/**
	 * Told what has changed, as early in a rebuild as that is known. The rest of the rebuild waits for it. It may say in
	 * a word or two what came of that.
	 */
	onUpdate?: (update: Update) => Promise<string | undefined>;
	/** Holds a build back while another project's is under way. */
	inTurn?: (work: () => Promise<Run>) => Promise<Run>;
}

/** The files that a project is read from. */
export const settingsOf = ({ configFiles, extensions }: Project): string[] => [
	...configFiles,
	...extensions.flatMap(({ reads }) => reads),
];

/** Builds a project again and again, and carries from one build to the next what was read and what was wrong. */
export class Rebuilder {
	readonly dependencies = new Dependencies();
	project: Project;
	/** What the last rebuild did besides building, such as "fixed" and "reloaded". */
	effects: string[] = [];
	/** The files that keep the config from being read. A change to one may be its repair. */
	brokenFiles: string[] = [];
	readonly #options: WatchOptions;
	readonly #tasks = new TaskSchedule();
	readonly #errors: Record<'config' | 'assets' | 'later', Diagnostic[]> = { config: [], assets: [], later: [] };
	/** Whether the last build ended in an exception, and so may have left any step undone. */
	#wasCutShort = false;

	constructor(project: Project, options: WatchOptions) {
		this.project = project;
		this.#options = options;
	}

	async build(): Promise<Run> {
		const run = await this.#perform([], true);
		run.diagnostics.push(...this.project.diagnostics);
		return run;
	}

	async rebuild(changes: Changes): Promise<Run> {
		const files = filesOf(changes);
		this.effects = [];
		const hadErrors = this.#allErrors().length > 0;
		const wasGood = !hadErrors && !this.#wasCutShort;
		const hasNewConfig = files.some((file) => settingsOf(this.project).includes(file));
		const notes = hasNewConfig || this.#errors.config.length > 0 ? await this.#reopen() : [];
		// --no-cache distrusts what earlier processes left, not what this one built.
		this.project = { ...this.project, flags: { ...this.project.flags, cache: true } };

		// A new or removed file may concern any step, and so may one that no step is known to read.
		const isUnderstood = (file: string): boolean => !isSetting(this.project, file) && this.dependencies.has(file);
		const isPlainEdit = changes.edited.length === files.length && files.every(isUnderstood);
		const run = await this.#perform(files, !isPlainEdit || !wasGood || hasNewConfig);
		run.diagnostics.push(...notes);
		if (hadErrors && this.#allErrors().length === 0) this.effects.unshift('fixed');
		return run;
	}

	/** Takes up a changed config, or keeps the last good one. Returns what there is to say about it. */
	async #reopen(): Promise<readonly Diagnostic[]> {
		try {
			this.project = await this.#options.reopen();
			this.#errors.config = [];
			this.#tasks.startAfresh();
			return this.project.diagnostics;
		} catch (error) {
			const found = diagnosticsOf(error);
			this.#errors.config = found.filter(isError);
			return [...found, { severity: 'note', message: 'The last good config stays in use.' }];
		} finally {
			this.brokenFiles = this.#errors.config.flatMap(({ file }) => file ?? []);
		}
	}

	#perform(changed: string[], isWhole: boolean): Promise<Run> {
		const work = (): Promise<Run> => this.#performNow(changed, isWhole);
		return this.#options.inTurn?.(work) ?? work();
	}

	/** Pages are told as soon as the assets are ready, so that they never wait for the POT or for the cache to be saved. */
	async #performNow(changed: string[], isWhole: boolean): Promise<Run> {
		this.#wasCutShort = true;
		// A warning does not stop a rebuild, whatever the flags say.
		const project = { ...this.project, flags: { ...this.project.flags, strict: false } };
		const run = await openRun(project);
		const outputs = (): string[] => [...run.written, ...run.removed];
		// Translations will need a reload too, and one is enough.
		const isEarly = !changed.some((file) => file.endsWith('.po'));
		let told: Set<string> | undefined;
		// A page need not wait for the RTL form of the large sheet that it shows.
		const shown = new Set<string>();
		const tellAssets = (): Promise<void> => {
			const [sources, files] = [shown.size > 0 ? [] : changed, outputs().filter((file) => !shown.has(file))];
			for (const file of files) shown.add(file);
			return this.#tellPages(sources, files);
		};
		if (!isWhole && changed.every((file) => LANGUAGE.names.test(file))) run.onEarlyOutputs = tellAssets;

		const isDue = (work: Work): boolean => isWhole || this.dependencies.concerns(work, [...changed, ...outputs()]);
		const doIfDue = async (work?: Work): Promise<void> => {
			if (work && isDue(work)) await this.dependencies.perform(run, work);
		};
		const control: RebuildControl = {
			isDue,
			work: (work) => {
				// The steps after the assets share one reading of the theme's strings, so what concerns one concerns the rest.
				isWhole ||= told !== undefined;
				return this.dependencies.perform(run, work);
			},
			extensionTask: (named, position, work) => this.#tasks.perform(run, named, position, work),
			groupDone: async () => {
				if (told) return;
				await doIfDue(checkThemeJson);
				this.#errors.assets = run.diagnostics.filter(isError);
				told = new Set(isEarly ? outputs() : []);
				if (isEarly) await tellAssets();
			},
		};

		try {
			if (this.#tasks.takeIn(run, changed)) isWhole = true;
			await this.#options.build.perform(run, control);
			await control.groupDone();
			this.#errors.later = run.diagnostics.filter(isError).slice(this.#errors.assets.length);
			const untold = outputs().filter((file) => !told?.has(file));
			await this.#tellPages(isEarly ? [] : changed, untold);
			if (this.#errors.assets.length === 0) await doIfDue(this.#options.build.quickChecks);
		} finally {
			run.close();
			// Those of a bundle that an extension's task has asked for.
			run.diagnostics.push(...run.projects.flatMap(({ diagnostics }) => diagnostics));
		}
		this.#wasCutShort = false;
		return run;
	}

	#allErrors(): Diagnostic[] {
		return Object.values(this.#errors).flat();
	}

	async #tellPages(sources: string[], outputs: string[]): Promise<void> {
		const update = { project: this.project, sources, outputs, errors: this.#allErrors() };
		const effect = await this.#options.onUpdate?.(update);
		if (effect && !this.effects.includes(effect)) this.effects.push(effect);
	}
}
