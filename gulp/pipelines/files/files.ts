import { relativePath } from '../../project/paths.ts';
import { compile } from '../../run/compile.ts';
import { copyOf } from '../../run/outputs/output.ts';
import type { Run } from '../../run/run.ts';
import { destinationOf, findSources } from '../entries/sources.ts';

export async function copyFiles(run: Run): Promise<void> {
	const { copy, root } = run.project.paths;
	const units = copy.flatMap((pipeline) => {
		// One folder may be copied to several places.
		const variant = relativePath(root, pipeline.dest);
		const settings = [relativePath(root, pipeline.src), variant];
		return (pipeline.src === pipeline.dest ? [] : findSources(run, pipeline)).map((source) => ({
			source,
			variant,
			settings,
			work: () => ({ outputs: [copyOf(source, destinationOf(pipeline, source))] }),
		}));
	});
	await compile(run, { name: 'copy' }, units);
}
