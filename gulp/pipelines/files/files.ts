// The files pipeline: entries -> joined where they are named -> plugins, all in one stream -> dest.
import { readFileSync } from 'node:fs';
import path from 'node:path';
import type { Pipeline } from '../../config/pipelines.ts';
import type { Project } from '../../config/project.ts';
import { relativePath } from '../../disk/paths.ts';
import { type BuildContext, copyOf, type Job, refuseOversized, withBuildContext } from '../../engine/job.ts';
import type { Run } from '../../engine/run.ts';
import { type Entry, entryJob, findEntries, type TypeOfPipeline, withoutExtension } from '../entries/entries.ts';
import { destinationOf } from '../entries/sources.ts';
import { variantsOf } from '../entries/steps.ts';
import { applyPlugins, filterOf, type PluginFile } from '../plugins/apply.ts';

/** For each output that is made from one source: the two, as paths from the project. */
export type OutputSources = [output: string, source: string][];

/** An entry's path as plugins see it: in `src`, under its own name or the one that it was given. */
const pathInSrc = ({ pipeline, stem, sources }: Entry): string =>
	path.join(pipeline.src, relativePath(pipeline.dest, stem)) + path.extname(sources[0]);

function outputOf(pipeline: Pipeline, inSrc: string, beganAs = inSrc): string {
	const stem = withoutExtension(destinationOf(pipeline, inSrc));
	const [variant] = variantsOf(pipeline, withoutExtension(beganAs), stem);
	return `${variant?.stem}${variant?.suffix}${path.extname(inSrc)}`;
}

/** The file that an entry gives where no plugin is for it. */
export const plainOutput = (entry: Entry): string => outputOf(entry.pipeline, pathInSrc(entry));

/** Whether an entry is only its source under another name, whose bytes need not enter memory. */
export const isPlain = (entry: Entry): boolean =>
	entry.sources.length === 1 &&
	!entry.pipeline.plugins.some((plugin) =>
		filterOf(plugin, entry.suffixes)(relativePath(entry.pipeline.src, pathInSrc(entry))),
	);

function read(context: BuildContext, entry: Entry): PluginFile {
	const parts = entry.sources.flatMap((source, index) => {
		context.reads.add(source);
		context.inputs.add(source);
		refuseOversized(source);
		const bytes = readFileSync(source);
		return index < entry.sources.length - 1 && bytes.at(-1) !== 0x0a ? [bytes, Buffer.from('\n')] : bytes;
	});
	return { path: pathInSrc(entry), contents: Buffer.concat(parts) };
}

/** What the plugins make of some entries, each at its place in `dest`. `source` is the file that it began as. */
export async function throughPlugins(
	project: Project,
	context: BuildContext,
	pipeline: Pipeline,
	entries: Entry[],
): Promise<{ path: string; contents: Buffer; source?: string }[]> {
	const plugins = pipeline.plugins.toSorted((a, b) => Number(b.on === 'source') - Number(a.on === 'source'));
	if (plugins[0]?.on === 'source') context.folders.push({ folder: pipeline.src });
	const sources = new Map(entries.map((entry) => [pathInSrc(entry), entry.sources[0]]));
	const results = await applyPlugins(
		{ project, context, plugins, base: pipeline.src, suffixes: pipeline.suffixes },
		entries.map((entry) => read(context, entry)),
	);
	return results.map(({ path: file, contents, origin = '' }) => ({
		path: outputOf(pipeline, file, origin),
		contents,
		source: sources.get(origin),
	}));
}

export const outputSources = ({ paths }: Project, files: { path: string; source?: string }[]): OutputSources =>
	files.flatMap(({ path: file, source }) =>
		source ? [[relativePath(paths.root, file), relativePath(paths.root, source)]] : [],
	);

function streamJob(run: Run, pipeline: Pipeline, entries: Entry[]): Job<OutputSources> {
	const steps = async (context: BuildContext): Promise<OutputSources> => {
		const files = await throughPlugins(run.project, context, pipeline, entries);
		for (const { path: file, contents, source } of files) {
			const isUntouched = source && readFileSync(source).equals(contents);
			if (!isUntouched) context.outputs.push({ path: file, contents });
			else if (file !== source) context.outputs.push(copyOf(source, file));
		}
		return outputSources(run.project, files);
	};
	const settings = entries.map(({ stem, sources }) =>
		[stem, ...sources].map((file) => relativePath(pipeline.src, file)),
	);
	const whole: Entry = {
		pipeline,
		sources: [pipeline.src],
		stem: pipeline.dest,
		suffixes: pipeline.suffixes,
		isNamed: false,
	};
	return entryJob(run, whole, settings, () => withBuildContext(steps));
}

function copyJob(run: Run, entry: Entry): Job<OutputSources>[] {
	const [[source], output] = [entry.sources, plainOutput(entry)];
	const work = () => ({
		outputs: [copyOf(source, output)],
		data: outputSources(run.project, [{ path: output, source }]),
	});
	return source === output ? [] : [entryJob(run, entry, undefined, work)];
}

export const FILES: TypeOfPipeline<OutputSources> = {
	task: 'copy',
	plan: (run, pipelines) => ({
		jobs: pipelines.flatMap((pipeline) => {
			const [plain, others]: [Entry[], Entry[]] = [[], []];
			for (const entry of findEntries(run, pipeline)) (isPlain(entry) ? plain : others).push(entry);
			return [
				...plain.flatMap((entry) => copyJob(run, entry)),
				...(others.length > 0 ? [streamJob(run, pipeline, others)] : []),
			];
		}),
	}),
};
