import { statSync } from 'node:fs';
import { compile } from '../../run/compile.ts';
import type { Run } from '../../run/run.ts';
import { destinationOf, findSources } from '../entries/sources.ts';
import type { Output } from '../../run/unit.ts';
import { UserError } from '../../project/diagnostic.ts';
import { LIMITS } from '../../project/limits.ts';
import { relativePath } from '../../project/paths.ts';

/** An output with the bytes of a file, which never enter memory. */
export function copyOf(source: string, destination: string): Output {
	if (statSync(source).size > LIMITS.fileBytes) {
		const message = `This file is over the limit of ${LIMITS.fileBytes / 2 ** 30} GB.`;
		throw new UserError({ file: source, message, hint: 'Serve it from outside the theme.' });
	}
	return { path: destination, copyOf: source };
}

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
