import { relativePath } from '../../project/paths.ts';
import { compile } from '../../run/compile.ts';
import type { Run } from '../../run/run.ts';
import type { Unit } from '../../run/unit.ts';
import { browserTargets } from '../browsers/targets.ts';
import { findEntries } from '../entries/entries.ts';
import { recoverRecord } from '../entries/recover.ts';
import { buildEntry, type ScriptData } from './entry.ts';
import type { Settings } from './job.ts';
import { SCRIPT_NAME } from './source.ts';

/** Each entry is bundled on its own, so its bytes never depend on which others were built with it. */
export async function scriptUnits(run: Run): Promise<Unit<ScriptData>[]> {
	const { paths, flags, config } = run.project;
	const entries = findEntries(run, paths.scripts, SCRIPT_NAME, '.js');
	if (entries.length === 0) return [];
	const settings: Settings = {
		browsers: await browserTargets(run),
		prod: flags.prod,
		minify: flags.prod && !config.dev.debug.scripts,
		theme: config.theme.slug ?? config.theme.name ?? '',
	};
	return entries.map(({ source, output }) => ({
		source,
		settings: { ...settings, compiler: config.dev.scripts, output: relativePath(paths.root, output) },
		work: () => buildEntry({ run, source, sources: [], output, settings, reads: new Set([source]) }),
	}));
}

export async function buildScripts(run: Run): Promise<void> {
	recoverRecord(run, 'scripts');
	await compile(run, { name: 'scripts' }, await scriptUnits(run));
}
