import type { Project } from '../../config/project.ts';
import { type Diagnostic, diagnosticsOf, isError } from '../../disk/diagnostic.ts';
import { openRun, type Run, type Work } from '../../engine/run.ts';
import { type Changes, filesOf } from './changes.ts';
import { type BuildSteps, Dependencies } from './dependencies.ts';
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

export interface WatchHooks {
	steps: BuildSteps;
	/** Reads the project again, after its config has changed. */
	reopen: () => Promise<Project>;
	/** Told what has changed, as early in a rebuild as that is known. The rest of the rebuild waits for it. It may say in a word or two what came of that. */
	onUpdate?: (update: Update) => Promise<string | undefined>;
}

/** Builds a project again and again, and carries from one build to the next what was read and what was wrong. */
export class Rebuilder {
	readonly dependencies = new Dependencies();
	project: Project;
	/** What the last rebuild did besides building, such as "fixed" and "reloaded". */
	effects: string[] = [];
	readonly #hooks: WatchHooks;
	readonly #errors: Record<'config' | 'assets' | 'languages', Diagnostic[]> = { config: [], assets: [], languages: [] };
	/** Whether the last build ended in an exception, and so may have left any step undone. */
	#wasCutShort = false;

	constructor(project: Project, hooks: WatchHooks) {
		this.project = project;
		this.#hooks = hooks;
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
		const hasNewConfig = files.some((file) => this.project.configFiles.includes(file));
		const notes = hasNewConfig || this.#errors.config.length > 0 ? await this.#reopen() : [];
		// --no-cache distrusts what earlier processes left, not what this one built.
		this.project = { ...this.project, flags: { ...this.project.flags, cache: true } };

		// A new or removed file may concern any step, and so may one that no step is known to read.
		const isUnderstood = (file: string): boolean => !isSetting(this.project, file) && this.dependencies.has(file);
		const isPlainEdit = changes.edited.length === files.length && files.every(isUnderstood);
		const run = await this.#perform(files, !isPlainEdit || !wasGood);
		run.diagnostics.push(...notes);
		if (hadErrors && this.#allErrors().length === 0) this.effects.unshift('fixed');
		return run;
	}

	/** Takes up a changed config, or keeps the last good one. Returns what there is to say about it. */
	async #reopen(): Promise<readonly Diagnostic[]> {
		try {
			this.project = await this.#hooks.reopen();
			this.#errors.config = [];
			return this.project.diagnostics;
		} catch (error) {
			const found = diagnosticsOf(error);
			this.#errors.config = found.filter(isError);
			return [...found, { severity: 'note', message: 'The last good config stays in use.' }];
		}
	}

	/** Pages are told as soon as the assets are ready, so that they never wait for the POT or for the cache to be saved. */
	async #perform(changed: string[], isWhole: boolean): Promise<Run> {
		this.#wasCutShort = true;
		const run: Run = { ...(await openRun(this.project)), isAfterPlainEdit: !isWhole };
		const outputs = (): string[] => [...run.written, ...run.removed];
		const perform = async (step: Work): Promise<void> => {
			if (isWhole || this.dependencies.concerns(step, [...changed, ...outputs()]))
				await this.dependencies.perform(run, step);
		};
		const { assets, languages, checks = [] } = this.#hooks.steps;
		try {
			await Promise.all([...assets, checkThemeJson].map(perform));
			this.#errors.assets = run.diagnostics.filter(isError);
			// Translations will need a reload too, and one is enough.
			const isEarly = !changed.some((file) => file.endsWith('.po'));
			const told = new Set(isEarly ? outputs() : []);
			if (isEarly) await this.#tellPages(changed, outputs());

			// The languages share one reading of the theme's strings, so what concerns one concerns all.
			isWhole ||= languages.some((step) => this.dependencies.concerns(step, [...changed, ...outputs()]));
			if (this.#errors.assets.length === 0) for (const step of languages) await perform(step);
			this.#errors.languages = run.diagnostics.filter(isError).slice(this.#errors.assets.length);
			const untold = outputs().filter((file) => !told.has(file));
			await this.#tellPages(isEarly ? [] : changed, untold);
			if (this.#errors.assets.length === 0) for (const step of checks) await perform(step);
		} finally {
			run.close();
		}
		this.#wasCutShort = false;
		return run;
	}

	#allErrors(): Diagnostic[] {
		return Object.values(this.#errors).flat();
	}

	async #tellPages(sources: string[], outputs: string[]): Promise<void> {
		const effect = await this.#hooks.onUpdate?.({ project: this.project, sources, outputs, errors: this.#allErrors() });
		if (effect && !this.effects.includes(effect)) this.effects.push(effect);
	}
}
