// The jobs of a scripts or modules pipeline: one for each entry.
import { hasMaps } from '../../config/project.ts';
import { withBuildContext } from '../../engine/job.ts';
import type { Run } from '../../engine/run.ts';
import { entryJob, findEntries, type TypeOfPipeline } from '../entries/entries.ts';
import { sheetBuilder, sheetContext } from '../styles/plan.ts';
import { SCRIPT_NAME, type Settings } from './job.ts';
import type { ScriptData } from './scripts.ts';

/** What every script of a run is built with. */
export async function scriptSettings(run: Run): Promise<Settings> {
	const { flags, config } = run.project;
	const sheets = await sheetContext(run);
	return {
		sheets,
		buildSheet: sheetBuilder(run, []).build,
		browsers: sheets.browsers,
		prod: flags.prod,
		minify: flags.prod && !config.dev.debug.scripts,
		maps: hasMaps(run.project),
		isModule: false,
		theme: config.theme.slug ?? config.theme.name ?? '',
	};
}

/** The row of `scripts` and of `modules`, which differ only in what webpack makes of an entry. */
export const SCRIPTS: TypeOfPipeline<ScriptData[]> = {
	task: 'scripts',
	// Each entry is bundled on its own, so its bytes never depend on which others were built with it.
	async plan(run, pipelines) {
		const entries = pipelines.flatMap((pipeline) => findEntries(run, pipeline, SCRIPT_NAME));
		if (entries.length === 0) return { jobs: [] };
		const common = await scriptSettings(run);
		return {
			jobs: entries.map((entry) => {
				const settings = { ...common, isModule: entry.pipeline.type === 'modules' };
				return entryJob(run, entry, [settings, run.project.config.dev.scripts], () =>
					withBuildContext(async (context) =>
						(await import('./scripts.ts')).buildScript(run, context, entry, settings),
					),
				);
			}),
		};
	},
	names: { source: /\.[cm]?[jt]sx?$/i, usable: /\.[cm]?js$/i, signed: /\.((js|css)(\.map)?|asset\.php)$/ },
};
