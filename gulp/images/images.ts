import { readFileSync } from 'node:fs';
import path from 'node:path';
import { compile } from '../build/compile.ts';
import type { Run } from '../build/run.ts';
import { destinationOf, findSources } from '../build/sources.ts';
import type { Result, Unit } from '../build/unit.ts';
import { copyOf } from '../copy/copy.ts';
import { UserError } from '../project/diagnostic.ts';
import { relativePath } from '../project/paths.ts';
import { optimise } from './optimise.ts';
import { makeTwins, type TwinFormat } from './twins.ts';

const IMAGE_NAME = /\.(jpe?g|jfif|a?png|gif|webp|avif|svg)$/i;
const HAS_TWINS = /\.(jpe?g|png)$/i;

async function buildImage(source: string, destination: string, formats: TwinFormat[]): Promise<Result<undefined>> {
	const copy = copyOf(source, destination);
	if (!IMAGE_NAME.test(source)) return { outputs: [copy] };
	const bytes = readFileSync(source);
	const contents = await optimise(source, bytes);
	const { twins, diagnostics } = await makeTwins(source, bytes, formats);
	const stem = destination.slice(0, -path.extname(destination).length);
	return {
		outputs: [
			contents.length < bytes.length ? { path: destination, contents } : copy,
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
		throw new UserError({ message, hint: 'Move the sources into a folder of their own.' });
	}
	const units = sources.map((source): Unit => {
		const settings = HAS_TWINS.test(source) ? twinned : plain;
		return { source, settings, work: () => buildImage(source, destinationOf(paths.images, source), settings.twins) };
	});
	await compile(run, { name: 'images' }, units);
}
