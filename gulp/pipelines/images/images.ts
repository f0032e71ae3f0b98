import path from 'node:path';
import { UserError } from '../../project/diagnostic.ts';
import { relativePath } from '../../project/paths.ts';
import { compile } from '../../run/compile.ts';
import { copyOf } from '../../run/outputs/output.ts';
import type { Run } from '../../run/run.ts';
import type { Result, Unit } from '../../run/unit.ts';
import { destinationOf, findSources } from '../entries/sources.ts';
import type { ImageJob } from './image-job.ts';
import { ImagePool } from './pool.ts';

const IMAGE_NAME = /\.(jpe?g|jfif|a?png|gif|webp|avif|svg)$/i;
const HAS_TWINS = /\.(jpe?g|png)$/i;

async function buildImage(pool: ImagePool, job: ImageJob, destination: string): Promise<Result<undefined>> {
	const copy = copyOf(job.source, destination);
	if (!IMAGE_NAME.test(job.source)) return { outputs: [copy] };
	const { optimised, twins, diagnostics } = await pool.process(job);
	const stem = destination.slice(0, -path.extname(destination).length);
	return {
		outputs: [
			optimised ? { path: destination, contents: optimised } : copy,
			...twins.map(({ format, contents }) => ({ path: `${stem}.${format}`, contents })),
		],
		diagnostics,
	};
}

export async function buildImages(run: Run): Promise<void> {
	const { paths, config } = run.project;
	const formats = (['webp', 'avif'] as const).filter((format) => config.dev.images[format]);
	const folders = [paths.images.src, paths.images.dest].map((folder) => relativePath(paths.root, folder));
	const plain = { folders, twins: [] };
	const twinned = { folders, twins: formats };
	const sources = findSources(run, paths.images);
	if (sources.length > 0 && paths.images.src === paths.images.dest) {
		const message = 'paths.images.src and paths.images.dest are one folder, so each image would replace its source.';
		throw new UserError({
			setting: 'paths.images.dest',
			message,
			hint: 'Move the sources into a folder of their own.',
		});
	}
	const pool = new ImagePool();
	const units = sources.map((source): Unit => {
		const settings = HAS_TWINS.test(source) ? twinned : plain;
		return {
			source,
			settings,
			work: () => buildImage(pool, { source, formats: settings.twins }, destinationOf(paths.images, source)),
		};
	});
	await compile(run, { name: 'images' }, units).finally(() => pool.close());
}
