// The images pipeline: an entry -> plugins -> optimised -> its WebP and AVIF variants.
import type { Pipeline } from '../../config/pipelines.ts';
import type { Project } from '../../config/project.ts';
import { UserError } from '../../disk/diagnostic.ts';
import { Child } from '../../engine/child.ts';
import { type BuildContext, copyOf, withBuildContext } from '../../engine/job.ts';
import { type Entry, entryJob, findEntries, type TypeOfPipeline, withoutExtension } from '../entries/entries.ts';
import { isPlain, type OutputSources, outputSources, plainOutput, throughPlugins } from '../files/files.ts';
import { type ImageJob, type ImageResult, processImage, type VariantFormat } from './optimise.ts';

/** How many jobs one process can do at once: svgo runs on the main thread, and sharp on Node's four pooled ones. */
const ROOM = { svg: 1, raster: 4 };

/** Spreads images over all cores. It starts processes only for work that has lasted long enough to repay them. */
export class ImagePool {
	readonly #busy = { svg: 0, raster: 0 };
	readonly #idle: Child<ImageJob, ImageResult>[] = [];
	readonly #spawnFrom: number;

	constructor(patienceMs = 2000) {
		this.#spawnFrom = performance.now() + patienceMs;
	}

	async process(job: ImageJob): Promise<ImageResult> {
		const kind = /\.svg$/i.test(job.name ?? job.source) ? 'svg' : 'raster';
		if (this.#busy[kind] < ROOM[kind] || performance.now() < this.#spawnFrom) {
			this.#busy[kind]++;
			return processImage(job).finally(() => this.#busy[kind]--);
		}
		const child = this.#idle.pop() ?? new Child('gulp/pipelines/images/images.child.ts');
		const result = await child.ask(job);
		this.#idle.push(child);
		return result;
	}

	close(): void {
		for (const child of this.#idle.splice(0)) child.close();
	}
}

const IMAGE_NAME = /\.(jpe?g|jfif|a?png|gif|webp|avif|svg)$/i;
const HAS_VARIANTS = /\.(jpe?g|png)$/i;

const formatsOf = ({ config }: Project): VariantFormat[] =>
	(['webp', 'avif'] as const).filter((format) => config.dev.images[format]);

async function buildImage(
	project: Project,
	context: BuildContext,
	entry: Entry,
	pool: ImagePool,
): Promise<OutputSources> {
	const [source] = entry.sources;
	const files: { path: string; contents?: Buffer; source?: string }[] = isPlain(entry)
		? [{ path: plainOutput(entry), source }]
		: await throughPlugins(project, context, entry.pipeline, [entry]);
	for (const { path: file, contents } of files) {
		const asItIs = contents ? { path: file, contents } : copyOf(source, file);
		const job = { source, name: file, contents, formats: HAS_VARIANTS.test(file) ? formatsOf(project) : [] };
		const { optimised, variants = [], diagnostics = [] } = IMAGE_NAME.test(file) ? await pool.process(job) : {};
		context.outputs.push(optimised ? { path: file, contents: optimised } : asItIs);
		for (const variant of variants)
			context.outputs.push({ path: `${withoutExtension(file)}.${variant.format}`, contents: variant.contents });
		context.diagnostics.push(...diagnostics);
	}
	return outputSources(project, files);
}

function refuseInPlace({ settings }: Pipeline): never {
	const message = `${settings.src} and ${settings.dest} are one folder, so each image would replace its source.`;
	throw new UserError({ setting: settings.dest, message, hint: 'Move the sources into a folder of their own.' });
}

export const IMAGES: TypeOfPipeline<OutputSources> = {
	task: 'images',
	plan(run, pipelines) {
		const { project } = run;
		const pool = new ImagePool();
		const jobs = pipelines
			.flatMap((pipeline) => findEntries(run, pipeline))
			.map((entry) => {
				if (isPlain(entry) && plainOutput(entry) === entry.sources[0]) refuseInPlace(entry.pipeline);
				const settings = (!isPlain(entry) || HAS_VARIANTS.test(entry.sources[0])) && formatsOf(project);
				return entryJob(run, entry, settings, () =>
					withBuildContext((context) => buildImage(project, context, entry, pool)),
				);
			});
		return { jobs, close: () => pool.close() };
	},
};
