// Finds the file that a url() means, and where that file will be in the built theme.
import path from 'node:path';
import { hashOf } from '../../disk/hash.ts';
import { isWithin, relativePath } from '../../project/paths.ts';
import { destinationOf, ownersOf } from '../entries/sources.ts';
import { findInPackage } from './packages.ts';
import { probe, type Sheet } from './sheet.ts';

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
	return emit(sheet, file, path.join(sheet.run.project.paths.styles.dest, 'packages', inside.replace(/^@/, '')));
}

/** Where a path will be in the built theme, if it names a file. Images are judged by their sources: they may not be built yet. */
function placeOf(sheet: Sheet, file: string): string | undefined {
	const { project, record } = sheet.run;
	const { paths } = project;
	const home = [paths.styles.src, paths.theme, paths.root].find((folder) => isWithin(folder, file));
	if ((home ? relativePath(home, file) : file).split(/[\\/]/).includes('node_modules')) {
		return probe(sheet, file) ? emitFromPackage(sheet, file) : undefined;
	}
	const owners = ownersOf(paths, file);
	for (const pipeline of [paths.images, ...paths.copy]) {
		const twins = pipeline === paths.images;
		if (owners.includes(pipeline) && hasSource(sheet, file, twins)) return destinationOf(pipeline, file);
		const source = isWithin(pipeline.dest, file) && path.join(pipeline.src, relativePath(pipeline.dest, file));
		if (source && ownersOf(paths, source).includes(pipeline) && hasSource(sheet, source, twins)) return file;
	}
	// An output that has no source any more is about to be removed.
	if (!home || (record.has(file) && !record.get(file)?.found) || !probe(sheet, file)) return undefined;
	if (owners.includes(paths.styles)) return emit(sheet, file, destinationOf(paths.styles, file));
	if (isWithin(paths.theme, file) && owners.length === 0) return file;
	const folder = hashOf(relativePath(paths.root, path.dirname(file))).slice(0, 8);
	return emit(sheet, file, path.join(paths.styles.dest, 'files', folder, path.basename(file)));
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
