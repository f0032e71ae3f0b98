import { withTrail } from '../../run/trail.ts';
import { findEntries, unitOf } from '../entries/entries.ts';
import type { TypeOfPipeline } from '../entries/plan.ts';
import { sheetContext } from '../styles/plan.ts';
import type { Settings } from './job.ts';
import type { ScriptData } from './modules.ts';
import { buildScript } from './scripts.ts';
import { SCRIPT_NAME } from './source.ts';

export const SCRIPTS: TypeOfPipeline<ScriptData[]> = {
	task: 'scripts',
	// Each entry is bundled on its own, so its bytes never depend on which others were built with it.
	async plan(run, pipelines) {
		const { flags, config } = run.project;
		const entries = pipelines.flatMap((pipeline) => findEntries(run, pipeline, SCRIPT_NAME));
		if (entries.length === 0) return { units: [] };
		const sheets = await sheetContext(run);
		const settings: Settings = {
			sheets,
			browsers: sheets.browsers,
			prod: flags.prod,
			minify: flags.prod && !config.dev.debug.scripts,
			theme: config.theme.slug ?? config.theme.name ?? '',
		};
		return {
			units: entries.map((entry) =>
				unitOf(run, entry, [settings, config.dev.scripts], () =>
					withTrail((trail) => buildScript(run, trail, entry, settings)),
				),
			),
		};
	},
	names: { source: /\.[cm]?[jt]sx?$/i, usable: /\.[cm]?js$/i, sealed: /\.((js|css)(\.map)?|asset\.php)$/ },
};
