import { isError } from '../../disk/diagnostic.ts';
import type { Run } from '../../engine/run.ts';
import type { Trail } from '../../engine/trail.ts';
import type { Entry } from '../entries/entries.ts';
import { pluginsOnSources } from '../entries/source.ts';
import { variantsOf } from '../entries/variants.ts';
import { compileSources } from './compile.ts';
import { finish } from './finish.ts';
import { buildImportedSheets } from './imported-sheets.ts';
import type { Job, Settings } from './job.ts';
import { type ScriptData, scriptData } from './modules.ts';
import { pluginsOnOutput } from './output-plugins.ts';
import { LANGUAGE } from './source.ts';

/** The scripts pipeline, for one entry. */
export async function buildScript(run: Run, trail: Trail, entry: Entry, settings: Settings): Promise<ScriptData[]> {
	const data: ScriptData[] = [];
	for (const { stem, sources } of await pluginsOnSources(run.project, trail, entry, LANGUAGE)) {
		const output = `${stem}${entry.suffixes.at(-1)}.js`;
		const job: Job = { run, entry, source: sources[0].file, sources, output, settings, reads: trail.reads };
		const compiled = await compileSources(job, trail);
		if (trail.diagnostics.some(isError)) break;
		for (const built of await pluginsOnOutput(job, trail, stem, compiled)) {
			const variants = variantsOf(entry, stem, built.stem);
			const sheets = await buildImportedSheets(job, trail, variants[0]?.stem ?? stem, built.sheets);
			for (const variant of variants) {
				const files = await finish(job, trail, built, variant, sheets);
				data.push(scriptData(job, built, files));
			}
		}
	}
	return data;
}
