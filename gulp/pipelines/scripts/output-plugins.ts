import path from 'node:path';
import { UserError } from '../../disk/diagnostic.ts';
import { relativePath } from '../../disk/paths.ts';
import type { BuildContext } from '../../engine/job.ts';
import { parseJavaScript } from '../../parsers/javascript.ts';
import { withoutExtension } from '../entries/entries.ts';
import { outputStage } from '../entries/variants.ts';
import { applyPlugins, type PluginFile } from '../plugins/apply.ts';
import type { Built, Compiled, Script, ScriptJob } from './job.ts';

const isScript = (file: PluginFile): boolean => /\.js$/i.test(file.path);

/**
 * The scripts that the Gulp plugins make of a compiled one. Any other file that they make is an output as it is.
 * A chunk passes them too, but keeps its name and follows its entry, which loads it by that.
 */
export async function pluginsOnOutput(
	job: ScriptJob,
	context: BuildContext,
	stem: string,
	compiled: Compiled,
): Promise<Built[]> {
	const { entry } = job;
	const stage = outputStage(job.run.project, context, entry);
	if (stage.plugins.length === 0) return [{ ...compiled, stem, isRewritten: false }];
	const refuse = (fault: string): never => {
		const names = stage.plugins.map(({ use }) => `"${use}"`).join(', ');
		throw new UserError({
			setting: entry.pipeline.settings.plugins,
			message: `After the Gulp plugins (${names}), ${fault}.`,
		});
	};

	let isRewritten = false;
	const through = async ({ path: file, code, map }: Script): Promise<Script[]> => {
		const results = await applyPlugins(stage, [{ path: file, contents: Buffer.from(code), map }]);
		context.outputs.push(
			...results.filter((result) => !isScript(result)).map(({ path: other, contents }) => ({ path: other, contents })),
		);
		return results.filter(isScript).map((result) => {
			const after = result.contents.toString();
			isRewritten ||= !after.includes(code);
			if (after !== code && !parseJavaScript(after, { ecmaVersion: 'latest' }))
				refuse(`${path.basename(file)} is not valid JavaScript`);
			return { path: result.path, code: after, map: result.map };
		});
	};

	const [head, ...chunks] = compiled.scripts as [Script, ...Script[]];
	const heads = await through({ ...head, path: `${stem}.js` });
	const passed: Script[] = [];
	for (const chunk of heads.length > 0 ? chunks : []) {
		const [result = refuse(`the chunk ${path.basename(chunk.path)} is gone`)] = await through(chunk);
		passed.push({ ...result, path: chunk.path });
	}
	return heads.map((script) => {
		const beside = <File extends { path: string }>(file: File): File => ({
			...file,
			path: path.join(path.dirname(script.path), relativePath(path.dirname(stem), file.path)),
		});
		return {
			...compiled,
			stem: withoutExtension(script.path),
			isRewritten,
			scripts: [script, ...passed.map(beside)],
			media: compiled.media.map(beside),
		};
	});
}
