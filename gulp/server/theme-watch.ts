import { statOf } from '../build/fingerprints.ts';
import type { OutputRecord } from '../build/record.ts';
import { showReport } from '../build/report.ts';
import { openRun, type Run, type Work } from '../build/run.ts';
import { showDiagnostics } from '../build/show-diagnostics.ts';
import { codeOf, diagnosticsOf, isError, messageOf, type Diagnostic } from '../project/diagnostic.ts';
import type { Project } from '../project/project.ts';
import { BackgroundLint } from './background-lint.ts';
import { ChangeCollector, filesOf, type Changes } from './changes.ts';
import { FolderWatcher } from './folder-watcher.ts';
import type { PageUpdate } from './page-state.ts';
import { pageUpdate } from './page-update.ts';
import { ASSET_STEPS, Dependencies, LANGUAGE_STEPS } from './rebuild.ts';
import { warmUp } from './warm-up.ts';
import { rememberShown, showNews, showRebuild } from './watch-log.ts';
import { isIgnored, isSetting, watchedPaths } from './watched-paths.ts';

export interface WatchHooks {
	/** Reads the project again, after its config has changed. */
	reopen: () => Promise<Project>;
	/** Told what open pages must do, as early in a rebuild as that is known. */
	onUpdate?: (update: PageUpdate) => void;
}

/** Builds a theme, and then again after each change, one rebuild at a time. No error ends it. */
export class ThemeWatch {
	readonly #hooks: WatchHooks;
	readonly #changes = new ChangeCollector(() => void this.#catchUp());
	readonly #dependencies = new Dependencies();
	readonly #lint = new BackgroundLint();
	readonly #shown = new Set<string>();
	readonly #watcher = new FolderWatcher({
		onChange: (file) => this.#changes.add(file),
		onFound: (file) => this.#changes.known.add(file),
		onRefusal: (folder, error) => this.#warnUnwatched(folder, error),
		ignores: (file) => isIgnored(this.#project.paths, file),
	});
	#project: Project;
	#outputs: OutputRecord | undefined;
	#errors: Record<'config' | 'assets' | 'languages', Diagnostic[]> = { config: [], assets: [], languages: [] };
	#state: 'idle' | 'building' | 'stopped' = 'building';

	constructor(project: Project, hooks: WatchHooks) {
		this.#project = project;
		this.#hooks = hooks;
	}

	/** Settles after the first build, whether that was good or not. */
	async start(): Promise<void> {
		// Watching comes first, so that a save during the first build is not missed.
		this.#watch();
		const run = await this.#build([], true, this.#project.diagnostics);
		showReport(run);
		rememberShown(run.diagnostics, this.#shown);
		void warmUp(this.#dependencies.files());
		this.#finish();
	}

	stop(): void {
		this.#state = 'stopped';
		this.#watcher.close();
		this.#changes.stop();
		this.#lint.stop();
	}

	#watch(): void {
		const [folders, files] = watchedPaths(this.#project, this.#dependencies);
		this.#watcher.watch(folders, files);
		const { known } = this.#changes;
		for (const file of files) if (!this.#watcher.isInTree(file) && statOf(file)?.isFile()) known.add(file);
	}

	#finish(): void {
		if (this.#state === 'stopped') return;
		this.#state = 'idle';
		this.#watch();
		void this.#catchUp();
	}

	async #catchUp(): Promise<void> {
		if (this.#state !== 'idle' || !this.#changes.hasSettled) return;
		const { edited, added, removed } = this.#changes.take();
		// Another process may write the same outputs in another mode. Undoing that could go on for ever.
		const isSource = (file: string): boolean => !this.#outputs?.has(file);
		const changes = { edited: edited.filter(isSource), added: added.filter(isSource), removed };
		if (filesOf(changes).length === 0) return;

		this.#state = 'building';
		try {
			await this.#rebuild(changes);
		} catch (error) {
			this.#errors.assets = [{ severity: 'error', message: messageOf(error) }];
			this.#show(this.#errors.assets);
		}
		this.#finish();
	}

	async #rebuild(changes: Changes): Promise<void> {
		const started = performance.now();
		const files = filesOf(changes);
		const hasNewConfig = files.some((file) => this.#project.configFiles.includes(file));
		const notes = hasNewConfig || this.#errors.config.length > 0 ? await this.#reopen() : [];
		// --no-cache distrusts what earlier processes left, not what this one built.
		this.#project = { ...this.#project, flags: { ...this.#project.flags, cache: true } };

		const isUnderstood = (file: string): boolean =>
			!isSetting(this.#project, file) &&
			this.#dependencies.readers([...ASSET_STEPS, ...LANGUAGE_STEPS], [file]).length > 0;
		const isPlainEdit = changes.edited.length === files.length && files.every(isUnderstood);
		const run = await this.#build(files, !isPlainEdit || this.#allErrors().length > 0, notes);

		showRebuild(run, files, performance.now() - started);
		showNews(run, files, this.#shown);
		const faulty = run.diagnostics.filter(isError).map(({ file }) => file);
		const saved = [...changes.edited, ...changes.added].filter((file) => !faulty.includes(file));
		if (this.#state !== 'stopped') this.#lint.check(this.#project, saved);
	}

	/** Takes up a changed config, or keeps the last good one. Returns what there is to say about it. */
	async #reopen(): Promise<readonly Diagnostic[]> {
		try {
			this.#project = await this.#hooks.reopen();
			this.#errors.config = [];
			return this.#project.diagnostics;
		} catch (error) {
			const found = diagnosticsOf(error);
			this.#errors.config = found.filter(isError);
			return [...found, { severity: 'note', message: 'The last good config stays in use.' }];
		}
	}

	/** Pages are told as soon as the assets are ready, so that they never wait for the POT or for the cache to be saved. */
	async #build(changed: string[], isWhole: boolean, notes: readonly Diagnostic[]): Promise<Run> {
		const run = await openRun(this.#project);
		const outputs = (): string[] => [...run.written, ...run.removed];
		const perform = (steps: Work[]): Promise<void> =>
			this.#dependencies.perform(run, isWhole ? steps : this.#dependencies.readers(steps, [...changed, ...outputs()]));
		try {
			await perform(ASSET_STEPS);
			this.#errors.assets = run.diagnostics.filter(isError);
			const assets = new Set(outputs());
			const hasLanguages = changed.some((file) => file.endsWith('.po'));
			// Translations will need a reload too, and one is enough.
			if (!hasLanguages) this.#tellPages(changed, [...assets]);

			if (this.#errors.assets.length === 0) await perform(LANGUAGE_STEPS);
			this.#errors.languages = run.diagnostics.filter(isError).slice(this.#errors.assets.length);
			if (hasLanguages) this.#tellPages(changed, outputs());
			else
				this.#tellPages(
					[],
					outputs().filter((file) => !assets.has(file)),
				);
		} finally {
			this.#outputs = run.record;
			for (const file of run.written) this.#changes.known.add(file);
			for (const file of run.removed) this.#changes.known.delete(file);
			run.close();
		}
		run.diagnostics.push(...notes);
		return run;
	}

	#allErrors(): Diagnostic[] {
		return Object.values(this.#errors).flat();
	}

	#tellPages(sources: string[], outputs: string[]): void {
		this.#hooks.onUpdate?.(pageUpdate(this.#project.paths, { sources, outputs, errors: this.#allErrors() }));
	}

	#show(diagnostics: Diagnostic[]): void {
		showDiagnostics(diagnostics, this.#project.paths.root, this.#project.env);
	}

	#warnUnwatched(file: string, error: unknown): void {
		const code = codeOf(error) ?? messageOf(error);
		if (this.#shown.has(code)) return;
		this.#shown.add(code);
		const hint = code === 'ENOSPC' ? 'Raise fs.inotify.max_user_watches with sysctl.' : undefined;
		this.#show([
			{ severity: 'warning', file, message: `Changes here will be missed: it cannot be watched (${code}).`, hint },
		]);
	}
}
