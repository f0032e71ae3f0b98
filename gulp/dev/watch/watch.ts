import { extensionTasks } from '../../config/extensions.ts';
import type { Project } from '../../config/project.ts';
import { isOtherProject } from '../../config/projects.ts';
import { isError, isHeldOpen } from '../../disk/diagnostic.ts';
import { isWithin, statOf } from '../../disk/paths.ts';
import type { OutputRecord } from '../../engine/record.ts';
import type { Run } from '../../engine/run.ts';
import { sharingSass } from '../../pipelines/styles/sass.ts';
import { BackgroundLint } from './background-lint.ts';
import { ChangeCollector, type Changes, filesOf } from './changes.ts';
import { FolderWatcher } from './folder-watcher.ts';
import { Rebuilder, settingsOf, type WatchOptions } from './rebuilder.ts';
import { pathsOfTasks, watches } from './task-schedule.ts';
import { WatchLog } from './watch-log.ts';
import { isIgnored, watchedPaths } from './watched-paths.ts';

/** The packages that take longest to load, by the sources that need them. */
const SLOW_PACKAGES: [sources: RegExp, loaders: (() => Promise<unknown>)[]][] = [
	[
		/\.(p?css|s[ac]ss)$/i,
		[
			() => import('../../pipelines/styles/styles.ts'),
			() => import('postcss-preset-env'),
			() => import('autoprefixer'),
			() => import('gulp-postcss'),
			() => import('postcss-import'),
			() => import('rtlcss'),
		],
	],
	[
		/\.[jt]sx?$/i,
		[() => import('../../pipelines/scripts/scripts.ts'), () => import('webpack'), () => import('@babel/core')],
	],
	[/\.php$/i, [() => import('php-parser')]],
];

/** A first build that came from the cache loaded no compiler, and the first save would wait a second for them. */
export async function warmUp(files: string[]): Promise<void> {
	for (const [sources, loaders] of SLOW_PACKAGES) {
		if (!files.some((file) => sources.test(file))) continue;
		// A package that cannot be loaded is reported by the build that needs it.
		for (const load of loaders) await load().catch(() => undefined);
	}
}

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
		ignores: (file) => isIgnored(this.#builder.project.paths, file) || isOtherProject(this.#builder.project, file),
	});
	#outputs: OutputRecord | undefined;
	/** No event tells that another program has let go of an output, so the build is tried again until it has. */
	#retry: NodeJS.Timeout | undefined;
	#matters: (file: string) => boolean = () => true;
	#releaseSass: (() => void) | undefined;
	#isBuilding = true;
	#isStopped = false;

	constructor(project: Project, options: WatchOptions) {
		this.#builder = new Rebuilder(project, options);
		this.#log = new WatchLog(project);
	}

	/** Settles after the first build, whether that was good or not. */
	async start(): Promise<void> {
		// Watching comes first, so that a save during the first build is not missed.
		this.#watch();
		// Sass takes longer to start than to compile.
		void sharingSass(() => new Promise<void>((resolve) => (this.#releaseSass = resolve)));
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
		this.#releaseSass?.();
	}

	#watch(): void {
		if (this.#isStopped) return;
		const { project, dependencies, brokenFiles } = this.#builder;
		const [folders, read] = watchedPaths(project, dependencies);
		const [taskFolders, taskFiles] = pathsOfTasks(project);
		const own = new Set([...read, ...settingsOf(project), ...brokenFiles]);
		const files = [...own, ...taskFiles];
		// A task's glob may start at a folder that holds much else.
		this.#matters = (file) =>
			own.has(file) ||
			folders.some((folder) => isWithin(folder, file)) ||
			extensionTasks(project).some((named) => watches(project, named, file));
		this.#watcher.watch([...new Set([...folders, ...taskFolders])], files);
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
			const isSource = (file: string): boolean => this.#matters(file) && !this.#outputs?.has(file);
			const changes = {
				edited: edited.filter(isSource),
				added: added.filter(isSource),
				removed: removed.filter(this.#matters),
			};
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
		this.#takeIn(
			run,
			dependencies.revision !== revision || run.project.paths !== paths || this.#builder.brokenFiles.length > 0,
		);
		if (filesOf(changes).length === 0 && run.diagnostics.some(isHeldOpen)) return;
		this.#log.rebuilt(run, filesOf(changes), this.#builder.effects, performance.now() - started);

		const faulty = run.diagnostics.filter(isError).map(({ file }) => file);
		const saved = [...changes.edited, ...changes.added].filter((file) => !faulty.includes(file));
		if (!this.#isStopped) this.#lint.check(run.project, saved);
	}
}
