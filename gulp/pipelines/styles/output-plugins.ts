import path from 'node:path';
import type { CssSyntaxError, Root } from 'postcss';
import { UserError } from '../../disk/diagnostic.ts';
import { withoutExtension } from '../entries/entries.ts';
import { outputStage } from '../entries/variants.ts';
import { applyPlugins } from '../plugins/apply.ts';
import { mapOptions, printWithMap, type Sheet } from './sheet.ts';
import { moveUrls } from './urls.ts';

/** The sheets that the Gulp plugins make of a compiled one. Any other file that they make is an output as it is. */
export async function pluginsOnOutput(sheet: Sheet, compiled: Root): Promise<{ stem: string; root: Root }[]> {
	const { run, entry, output } = sheet;
	const stage = outputStage(run.project, sheet, entry);
	if (stage.plugins.length === 0) return [{ stem: withoutExtension(output), root: compiled }];

	const { default: postcss } = await import('postcss');
	const { text, map } = run.project.flags.prod ? { text: compiled.toString() } : printWithMap(compiled, output);
	const given = { path: output, contents: Buffer.from(text), map };

	const sheets = [];
	for (const { path: file, contents, map: after } of await applyPlugins(stage, [given])) {
		if (!/\.css$/i.test(file)) {
			sheet.outputs.push({ path: file, contents });
			continue;
		}
		let root: Root;
		try {
			root = postcss.parse(contents.toString(), { from: file, map: mapOptions(file, after) });
		} catch (error) {
			const names = stage.plugins.map(({ use }) => `"${use}"`).join(', ');
			const message = `After the Gulp plugins (${names}), ${path.basename(file)} is not valid CSS: ${(error as CssSyntaxError).reason}.`;
			throw new UserError({ setting: entry.pipeline.settings.plugins, message });
		}
		await moveUrls(root, path.dirname(output), path.dirname(file));
		sheets.push({ stem: withoutExtension(file), root });
	}
	return sheets;
}
