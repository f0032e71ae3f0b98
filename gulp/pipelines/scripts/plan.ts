// The jobs of a scripts or modules pipeline: one for each entry, and with `shared` one more that bundles them all.
import { projectField, sourceTextDomain } from '../../config/header.ts';
import type { Pipeline } from '../../config/pipelines.ts';
import { hasMaps } from '../../config/project.ts';
import { isError } from '../../disk/diagnostic.ts';
import { hashOf } from '../../disk/hash.ts';
import { relativePath } from '../../disk/paths.ts';
import { type Job, type JobResult, withBuildContext } from '../../engine/job.ts';
import { runJobs } from '../../engine/run-jobs.ts';
import type { Run } from '../../engine/run.ts';
import { mayBuildHeader, signerOf } from '../../engine/signature.ts';
import { type Entry, entryJob, entrySettings, findEntries, type TypeOfPipeline } from '../entries/entries.ts';
import { sheetContext } from '../styles/plan.ts';
import { type Finished, SCRIPT_NAME, type ScriptData, type Settings } from './job.ts';
import type { Identity } from './shared.ts';

/** What every script of a run is built with. */
export async function scriptSettings(run: Run): Promise<Settings> {
	const { flags, config } = run.project;
	const sheets = await sheetContext(run);
	return {
		sheets,
		browsers: sheets.browsers,
		prod: flags.prod,
		minify: flags.prod && !config.dev.debug.scripts,
		maps: hasMaps(run.project),
		isModule: false,
		theme: config.theme.slug ?? config.theme.name ?? '',
	};
}

/** What tells this pipeline's shared files from those of a parent, a child or a plugin. The release's renaming leaves a hash alone. */
function identityOf(run: Run, pipeline: Pipeline, entries: Entry[], isModule: boolean): Identity {
	const { project } = run;
	const inTheme = (file: string): string => relativePath(project.paths.theme, file);
	const signer = signerOf(run);
	// A header that is being built may not be there yet.
	const field = <Value>(read: () => Value): Value | undefined => (mayBuildHeader(project) ? undefined : read());
	const names = [signer || entries.map(({ stem }) => inTheme(stem)), field(() => projectField(project, 'Template'))];
	return {
		owner: hashOf(JSON.stringify([names, project.kind, inTheme(pipeline.dest), isModule])).slice(0, 12),
		textDomain: field(() => sourceTextDomain(project)) ?? project.config.placeholders.slug ?? '',
	};
}

export interface SharedScripts {
	/** It is done already, so that its task finds it in the cache. */
	job: Job<{ scripts: Finished[] }>;
	scriptsOf: (entry: Entry) => Finished[];
}

/** Builds the scripts of a pipeline's entries together. Where that fails, the run has the errors and there is no result. */
export async function buildTogether(
	run: Run,
	name: TypeOfPipeline['task'],
	entries: [Entry, ...Entry[]],
	settings: Settings,
): Promise<SharedScripts | undefined> {
	const { paths, config, kind } = run.project;
	const [{ pipeline }] = entries;
	const identity = identityOf(run, pipeline, entries, settings.isModule);
	const folders = [kind, relativePath(paths.root, paths.theme), relativePath(paths.theme, paths.languages)];
	const job: SharedScripts['job'] = {
		source: pipeline.src,
		variant: `${pipeline.name} shared ${settings.isModule ? 'modules' : 'scripts'}`,
		setting: pipeline.setting,
		settings: [settings, config.dev.scripts, identity, folders, entries.map((entry) => entrySettings(run, entry))],
		work: () =>
			withBuildContext(async (context) => ({
				scripts: await (await import('./shared.ts')).buildShared(run, context, entries, settings, identity),
			})),
	};
	const quiet: Run = { ...run, diagnostics: [] };
	const [result] = await runJobs(quiet, { name, measure: true }, [job]);
	run.diagnostics.push(...quiet.diagnostics.filter(isError));
	const scripts = result?.data?.scripts;
	const scriptsOf = ({ stem }: Entry): Finished[] =>
		scripts?.filter(({ entry }) => entry === relativePath(paths.root, stem)) ?? [];
	return scripts && { job, scriptsOf };
}

async function jobsOf(
	run: Run,
	[first, ...rest]: Entry[],
	common: Settings,
): Promise<Job<{ scripts: ScriptData[] }>[]> {
	if (!first) return [];
	const entries: [Entry, ...Entry[]] = [first, ...rest];
	const settings = { ...common, isModule: first.pipeline.type === 'modules' };
	const shared = first.pipeline.shared ? await buildTogether(run, 'scripts', entries, settings) : undefined;
	if (first.pipeline.shared && !shared) return [];
	const jobs = entries.map((entry) => {
		const scripts = shared?.scriptsOf(entry);
		return entryJob(run, entry, [settings, run.project.config.dev.scripts, scripts], () =>
			withBuildContext(async (context) => {
				const { addSheetsAndAssetFiles, buildScript } = await import('./scripts.ts');
				const target = { run, entry, settings };
				if (scripts) await addSheetsAndAssetFiles(target, context, scripts);
				return { scripts: scripts ? [] : await buildScript(target, context) };
			}),
		);
	});
	return shared ? [shared.job, ...jobs] : jobs;
}

/** Source of this size is several kB for a visitor, minified and gzipped. */
const LARGE_PACKAGE_BYTES = 30_000;

/** A note for each pipeline that has built a large package into several entries. */
export function suggestSharing({ project, diagnostics }: Run, results: JobResult<unknown>[]): void {
	for (const { setting, type } of project.pipelines.filter((one) => !one.shared && !one.convention)) {
		const counts = new Map<string, number>();
		for (const { outputs } of results.filter((result) => result.setting === setting)) {
			const parts = outputs.flatMap(({ packages = {} }) => Object.entries(packages));
			const large = parts.flatMap(([name, bytes]) => (name && bytes >= LARGE_PACKAGE_BYTES ? name : []));
			for (const name of new Set(large)) counts.set(name, (counts.get(name) ?? 0) + 1);
		}
		for (const [name, count] of [...counts].filter(([, times]) => times > 1)) {
			const message = `${count} ${type === 'blocks' ? 'blocks' : 'entries'} each carry a copy of "${name}".`;
			const hint = `To build it once, set "shared": true in ${setting}.`;
			diagnostics.push({ severity: 'note', once: true, message, hint });
		}
	}
}

/** The row of `scripts` and of `modules`, which differ only in what webpack makes of an entry. */
export const SCRIPTS: TypeOfPipeline<{ scripts: ScriptData[] }> = {
	task: 'scripts',
	// Without `shared`, each entry is bundled on its own, so its bytes never depend on which others were built with it.
	async plan(run, pipelines) {
		const lists = pipelines.map((pipeline) => findEntries(run, pipeline, SCRIPT_NAME));
		if (lists.flat().length === 0) return { jobs: [] };
		const common = await scriptSettings(run);
		return { jobs: (await Promise.all(lists.map((entries) => jobsOf(run, entries, common)))).flat() };
	},
	names: {
		source: /\.[cm]?[jt]sx?$/i,
		usable: /\.[cm]?js$/i,
		signed: /\.((js|css)(\.map)?|asset\.php)$|shared\.php$/,
	},
};
