import type { Project } from '../../config/project.ts';
import { isError, isHeldOpen } from '../../disk/diagnostic.ts';
import { statOf } from '../../disk/paths.ts';
import type { OutputRecord } from '../../engine/record.ts';
import type { Run } from '../../engine/run.ts';
import { BackgroundLint } from './background-lint.ts';
import { ChangeCollector, type Changes, filesOf } from './changes.ts';
import { FolderWatcher } from './folder-watcher.ts';
import { Rebuilder, type WatchHooks } from './rebuilder.ts';
import { warmUp } from './warm-up.ts';
import { WatchLog } from './watch-log.ts';
import { isIgnored, watchedPaths } from './watched-paths.ts';

const RETRY_MS = 2000;

/** Builds a theme, and then again after each change, one rebuild at a time. No error ends it. */
export class ThemeWatch {
	readonly #builder: Rebuilder;
	readonly #log: WatchLog;
	readonly #changes = new ChangeCollector(() => void this.#catchUp());
	readonly #lint = new BackgroundLint();
	readonly #watcher = new FolderWatcher({
		onChange: (file) => this.#changes.add(file),
		onFound: (file) => this.#changes.known.add(file),
		onRefusal: (folder, error) => this.#log.unwatched(folder, error),
		ignores: (file) => isIgnored(this.#builder.project.paths, file),
	});
	#outputs: OutputRecord | undefined;
	/** No event tells that another program has let go of an output, so the build is tried again until it has. */
	#retry: NodeJS.Timeout | undefined;
	#isBuilding = true;
	#isStopped = false;

	constructor(project: Project, hooks: WatchHooks) {
		this.#builder = new Rebuilder(project, hooks);
		this.#log = new WatchLog(project);
	}

	/** Settles after the first build, whether that was good or not. */
	async start(): Promise<void> {
		// Watching comes first, so that a save during the first build is not missed.
		this.#watch();
		const run = await this.#builder.build();
		this.#takeIn(run, true);
		this.#log.built(run);
		void warmUp(this.#builder.dependencies.files());
		this.#isBuilding = false;
		void this.#catchUp();
	}

	stop(): void {
		this.#isStopped = true;
		clearTimeout(this.#retry);
		this.#watcher.close();
		this.#changes.stop();
		this.#lint.stop();
	}

	#watch(): void {
		if (this.#isStopped) return;
		const [folders, files] = watchedPaths(this.#builder.project, this.#builder.dependencies);
		this.#watcher.watch(folders, files);
		const outside = files.filter((file) => !this.#watcher.isInTree(file));
		for (const file of outside) if (statOf(file)?.isFile()) this.#changes.known.add(file);
	}

	#takeIn({ record, written, removed, diagnostics }: Run, hasNewPaths: boolean): void {
		this.#outputs = record;
		for (const file of written) this.#changes.known.add(file);
		for (const file of removed) this.#changes.known.delete(file);
		if (hasNewPaths) this.#watch();
		clearTimeout(this.#retry);
		if (diagnostics.some(isHeldOpen) && !this.#isStopped)
			this.#retry = setTimeout(() => void this.#catchUp(true), RETRY_MS);
	}

	async #catchUp(isRetry = false): Promise<void> {
		if (this.#isBuilding) return;
		this.#isBuilding = true;
		if (isRetry) await this.#rebuild({ edited: [], added: [], removed: [] }).catch((error) => this.#log.failed(error));
		while (!this.#isStopped && this.#changes.hasSettled) {
			const { edited, added, removed } = this.#changes.take();
			// Another process may write the same outputs in another mode. Undoing that could go on for ever.
			const isSource = (file: string): boolean => !this.#outputs?.has(file);
			const changes = { edited: edited.filter(isSource), added: added.filter(isSource), removed };
			if (filesOf(changes).length > 0) await this.#rebuild(changes).catch((error) => this.#log.failed(error));
		}
		this.#isBuilding = false;
	}

	async #rebuild(changes: Changes): Promise<void> {
		const started = performance.now();
		const {
			dependencies,
			project: { paths },
		} = this.#builder;
		const { revision } = dependencies;
		const run = await this.#builder.rebuild(changes);
		this.#takeIn(run, dependencies.revision !== revision || run.project.paths !== paths);
		if (filesOf(changes).length === 0 && run.diagnostics.some(isHeldOpen)) return;
		this.#log.rebuilt(run, filesOf(changes), this.#builder.effects, performance.now() - started);

		const faulty = run.diagnostics.filter(isError).map(({ file }) => file);
		const saved = [...changes.edited, ...changes.added].filter((file) => !faulty.includes(file));
		if (!this.#isStopped) this.#lint.check(run.project, saved);
	}
}
