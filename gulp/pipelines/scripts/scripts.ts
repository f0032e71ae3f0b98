import { isError } from '../../disk/diagnostic.ts';
import type { BuildContext } from '../../engine/job.ts';
import type { Run } from '../../engine/run.ts';
import type { Entry } from '../entries/entries.ts';
import { pluginsOnSources } from '../entries/source.ts';
import { variantsOf } from '../entries/variants.ts';
import { compileSources } from './compile.ts';
import { finish } from './finish.ts';
import { buildImportedSheets } from './imported-sheets.ts';
import type { ScriptJob, Settings } from './job.ts';
import { type ScriptData, scriptData } from './modules.ts';
import { pluginsOnOutput } from './output-plugins.ts';
import { LANGUAGE } from './source.ts';

/** The scripts pipeline, for one entry. */
export async function buildScript(
	run: Run,
	context: BuildContext,
	entry: Entry,
	settings: Settings,
): Promise<ScriptData[]> {
	const data: ScriptData[] = [];
	for (const { stem, sources } of await pluginsOnSources(run.project, context, entry, LANGUAGE)) {
		const output = `${stem}${entry.suffixes.at(-1)}.js`;
		const job: ScriptJob = { run, entry, source: sources[0].file, sources, output, settings, reads: context.reads };
		const compiled = await compileSources(job, context);
		if (context.diagnostics.some(isError)) break;
		for (const built of await pluginsOnOutput(job, context, stem, compiled)) {
			const variants = variantsOf(entry, stem, built.stem);
			const sheets = await buildImportedSheets(job, context, variants[0]?.stem ?? stem, built.sheets);
			for (const variant of variants) {
				const files = await finish(job, context, built, variant, sheets);
				data.push(scriptData(job, built, files));
			}
		}
	}
	return data;
}
