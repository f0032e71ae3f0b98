// Finds the file that a url() means, and where that file will be in the built theme.
import path from 'node:path';
import { isCompiled, type Pipeline, type PipelineType } from '../../config/pipelines.ts';
import { hashOf } from '../../disk/hash.ts';
import { isWithin, relativePath } from '../../disk/paths.ts';
import type { Run } from '../../engine/run.ts';
import { resultsOf } from '../entries/entries.ts';
import { destinationOf, ownersOf } from '../entries/sources.ts';
import { FILES } from '../files/files.ts';
import { IMAGES } from '../images/images.ts';
import { findInPackage } from './packages.ts';
import { probe, type Sheet, type SheetJob } from './sheet.ts';

/** Whether a pipeline gives each file an output of the same name, so that nobody has to wait for it to know that. */
const keepsNames = ({ named, suffixes, plugins }: Pipeline): boolean => !named && !suffixes[0] && plugins.length === 0;

/** What the other pipelines of images and files make, such as a sprite. */
export async function madeAssets(run: Run): Promise<SheetJob['made']> {
	const { pipelines, paths } = run.project;
	const of = (wanted: PipelineType): Pipeline[] => pipelines.filter((one) => one.type === wanted && !keepsNames(one));
	const outcomes = [...(await resultsOf(run, FILES, of('files'))), ...(await resultsOf(run, IMAGES, of('images')))];
	return outcomes.flatMap(({ outputs, data }) => {
		const sources = new Map(data);
		const names = new Set([...sources.keys(), ...outputs.map((output) => relativePath(paths.root, output.path))]);
		return [...names].map((name): [string, string] => [name, sources.get(name) ?? '']);
	});
}

/** A source image, or the one that a configured WebP or AVIF twin is made from. */
function hasSource(sheet: Sheet, source: string, twins: boolean): boolean {
	if (probe(sheet, source)) return true;
	const [, stem, format] = /^(.*)\.(webp|avif)$/.exec(source) ?? [];
	if (!twins || !format || !sheet.run.project.config.dev.images[format as 'webp' | 'avif']) return false;
	return ['jpg', 'jpeg', 'png', 'JPG', 'JPEG', 'PNG'].some((extension) => probe(sheet, `${stem}.${extension}`));
}

function emit(sheet: Sheet, file: string, target: string): string {
	if (target !== file && !sheet.outputs.some((output) => output.path === target)) {
		sheet.outputs.push({ path: target, copyOf: file, shared: true });
	}
	return target;
}

function emitFromPackage(sheet: Sheet, file: string): string {
	const inside = file.split(`${path.sep}node_modules${path.sep}`).at(-1) ?? file;
	return emit(sheet, file, path.join(sheet.entry.pipeline.dest, 'packages', inside.replace(/^@/, '')));
}

/** Where a path will be in the built theme, if it names a file. Images are judged by their sources: they may not be built yet. */
function placeOf(sheet: Sheet, file: string): string | undefined {
	const { project, record } = sheet.run;
	const { paths, pipelines } = project;
	const own = sheet.entry.pipeline;
	const home = [own.src, paths.theme, paths.root].find((folder) => isWithin(folder, file));
	if ((home ? relativePath(home, file) : file).split(/[\\/]/).includes('node_modules')) {
		return probe(sheet, file) ? emitFromPackage(sheet, file) : undefined;
	}
	const owners = ownersOf(project, file);
	for (const pipeline of pipelines.filter((one) => !isCompiled(one.type) && keepsNames(one))) {
		const twins = pipeline.type === 'images';
		if (owners.includes(pipeline) && hasSource(sheet, file, twins)) return destinationOf(pipeline, file);
		const source = isWithin(pipeline.dest, file) && path.join(pipeline.src, relativePath(pipeline.dest, file));
		if (source && ownersOf(project, source).includes(pipeline) && hasSource(sheet, source, twins)) return file;
	}
	const [made] = sheet.made.find((pair) => pair.includes(relativePath(paths.root, file) || '.')) ?? [];
	if (made) return path.resolve(paths.root, made);
	// An output that has no source any more is about to be removed.
	if (!home || (record.has(file) && !record.get(file)?.found) || !probe(sheet, file)) return undefined;
	if (isWithin(own.src, file) && owners.some(({ src }) => src === own.src))
		return emit(sheet, file, destinationOf(own, file));
	if (isWithin(paths.theme, file) && owners.length === 0) return file;
	const folder = hashOf(relativePath(paths.root, path.dirname(file))).slice(0, 8);
	return emit(sheet, file, path.join(own.dest, 'files', folder, path.basename(file)));
}

/**
 * The built theme's file for a relative address. It is tried from the file that holds it, from the entry, from the
 * built sheet, as Sass and WP Rig themes write it, and last as an npm package.
 */
export async function locateAsset(sheet: Sheet, address: string, writtenIn: string): Promise<string | undefined> {
	for (const file of new Set([writtenIn, sheet.source, sheet.output])) {
		const place = placeOf(sheet, path.resolve(path.dirname(file), address));
		if (place) return place;
	}
	const exactly = (file: string): string | undefined => (probe(sheet, file) ? file : undefined);
	const file = await findInPackage(sheet, address, path.dirname(writtenIn), exactly);
	return file && emitFromPackage(sheet, file);
}
