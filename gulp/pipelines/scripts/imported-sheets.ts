// A stylesheet that a script imports is left out of the bundle, and goes through the styles pipeline to a sheet of its own.
import path from 'node:path';
import type { ChunkGroup, Compiler, NormalModule } from 'webpack';
import { UserError } from '../../disk/diagnostic.ts';
import { relativePath } from '../../disk/paths.ts';
import type { BuildContext, Output } from '../../engine/job.ts';
import { memoryGauge } from '../../engine/memory.ts';
import type { Run } from '../../engine/run.ts';
import { isCssModule, readModule } from '../styles/css-modules.ts';
import { buildSheet } from '../styles/plan.ts';
import { asUserError } from '../styles/postcss.ts';
import { LANGUAGE, type SheetJob } from '../styles/sheet.ts';
import type { ScriptJob } from './job.ts';

type Importer = Pick<ScriptJob, 'run' | 'entry' | 'settings'>;

function sheetJob({ entry, settings, run }: Importer, stem: string, sources: [string, ...string[]]): SheetJob {
	const { pipeline } = entry;
	const dest = pipeline.stylesDest ?? pipeline.dest;
	return {
		...settings.sheets,
		needsRtl: run.project.config.dev.styles.rtl,
		isImported: true,
		entry: {
			// The Gulp plugins of a scripts pipeline are for scripts.
			pipeline: { ...pipeline, dest, plugins: pipeline.type === 'blocks' ? pipeline.plugins : [] },
			stem: path.join(dest, relativePath(pipeline.dest, stem)),
			sources,
			suffixes: entry.suffixes,
			isNamed: true,
		},
	};
}

/** The script that stands for a stylesheet in the bundle: the names of a CSS module, and otherwise nothing. */
export async function standInFor(job: ScriptJob, file: string): Promise<string> {
	if (!LANGUAGE.names.test(file)) {
		const hint = 'Build it in a styles pipeline with a Gulp plugin, or give it a loader in dev.scripts.webpack.';
		throw new UserError({ file, message: 'A script imports this file, which is neither CSS nor Sass.', hint });
	}
	if (!isCssModule(file)) return 'export {};';
	const { run, reads, inputs, output } = job;
	// Its diagnostics come again when the sheet is built.
	const context: BuildContext = { reads, inputs, folders: [], outputs: [], diagnostics: [] };
	const beforeParsing = memoryGauge(run.project, file, 'css');
	const sheet = { ...sheetJob(job, output, [file]), ...context, run, source: file, output, beforeParsing };
	const { names, needs } = await readModule(sheet, file).catch((error: unknown) => Promise.reject(asUserError(error)));
	const text = JSON.stringify;
	return [
		...needs.map((other) => `import ${text(`./${relativePath(path.dirname(file), other)}`)};`),
		...Object.entries(names)
			.filter(([name]) => name !== 'default')
			.map(([name, value], index) => `const name${index} = ${text(value)}; export { name${index} as ${text(name)} };`),
		`export default ${text(names)};`,
	].join('\n');
}

/**
 * A webpack plugin. It lists for each entry the stylesheets that are left after tree shaking, in the order in which their
 * imports run.
 */
export const listSheets =
	(isSheet: (resource: string) => boolean, sheets: Map<string, string[]>) =>
	(compiler: Compiler): void => {
		compiler.hooks.thisCompilation.tap('themewright', ({ hooks, modules, moduleGraph, entrypoints }) => {
			hooks.afterChunks.tap('themewright', () => {
				const all = ([...modules] as NormalModule[]).filter((module) => isSheet(module.resource));
				const inOrder = (placeOf: (module: NormalModule) => number | null | undefined): string[] =>
					all
						.map((module) => ({ place: placeOf(module) ?? -1, file: module.resourceResolveData?.path || '' }))
						.filter(({ place }) => place >= 0)
						.sort((a, b) => a.place - b.place)
						.map(({ file }) => file);
				for (const [name, entrypoint] of entrypoints) {
					const groups = new Set<ChunkGroup>([entrypoint]);
					for (const group of groups) for (const child of group.getChildren()) groups.add(child);
					// The order of the whole graph is that of its first entry.
					const files =
						entrypoints.size === 1
							? inOrder((module) => moduleGraph.getPostOrderIndex(module))
							: [...groups].flatMap((group) => inOrder((module) => group.getModulePostOrderIndex(module)));
					sheets.set(name, [...new Set(files)]);
				}
			});
		});
	};

/** Builds a sheet as a step of another job. Returns the outputs that it has added. */
export async function addSheet(run: Run, context: BuildContext, job: SheetJob): Promise<Output[]> {
	const { reads = [], inputs = [], folders = [], outputs = [], diagnostics = [] } = await buildSheet(run, job);
	for (const file of reads) context.reads.add(file);
	for (const file of inputs) context.inputs.add(file);
	context.folders.push(...folders);
	context.outputs.push(...outputs);
	context.diagnostics.push(...diagnostics);
	return outputs;
}

/** Builds a script's stylesheets as one sheet with its stem. With `splitStyles`, those named `style` make `style-STEM.css`. */
export async function buildImportedSheets(
	job: Importer,
	context: BuildContext,
	stem: string,
	files: string[],
): Promise<Output[]> {
	const isApart = (file: string): boolean =>
		job.entry.pipeline.splitStyles && /^style(\.module)?\.\w+$/.test(path.basename(file));
	const build = async (name: string, [first, ...rest]: string[]): Promise<Output[]> =>
		first ? addSheet(job.run, context, sheetJob(job, path.join(path.dirname(stem), name), [first, ...rest])) : [];
	const name = path.basename(stem);
	return [
		...(await build(
			name,
			files.filter((file) => !isApart(file)),
		)),
		...(await build(`style-${name}`, files.filter(isApart))),
	];
}
