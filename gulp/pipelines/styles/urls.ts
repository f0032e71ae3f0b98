// Rewrites each url() to be right from the built sheet: finds the file that it means, and where that will be in the theme.
import path from 'node:path';
import type { Declaration, Plugin, Root } from 'postcss';
import { isCompiled } from '../../config/pipelines.ts';
import { hashOf } from '../../disk/hash.ts';
import { isFile, isInNodeModules, isWithin, pathInNodeModules, relativePath } from '../../disk/paths.ts';
import { cssAddresses, mayHoldAddress, replaceAddresses, unescapeCss } from '../../parsers/css.ts';
import { destinationOf, keepsNames, ownersOf } from '../entries/sources.ts';
import { findInPackage } from './resolve.ts';
import { authoredFile, probe, report, type Sheet } from './sheet.ts';

/** A source image, or the one that a configured WebP or AVIF variant is made from. */
function hasSource(sheet: Sheet, source: string, mayBeVariant: boolean): boolean {
	if (probe(sheet, source)) return true;
	const [, stem, format] = /^(.*)\.(webp|avif)$/.exec(source) ?? [];
	if (!mayBeVariant || !format || !sheet.run.project.config.dev.images[format as 'webp' | 'avif']) return false;
	return ['jpg', 'jpeg', 'png', 'JPG', 'JPEG', 'PNG'].some((extension) => probe(sheet, `${stem}.${extension}`));
}

function emit(sheet: Sheet, file: string, target: string): string {
	if (target !== file && !sheet.outputs.some((output) => output.path === target)) {
		sheet.outputs.push({ path: target, copyOf: file, shared: true });
	}
	return target;
}

function emitFromPackage(sheet: Sheet, file: string): string {
	const inside = pathInNodeModules(file) ?? file;
	return emit(sheet, file, path.join(sheet.entry.pipeline.dest, 'packages', inside.replace(/^@/, '')));
}

/**
 * Where a path will be in the built theme, if it names a file. Images are judged by their sources: they may not be
 * built yet.
 */
function placeOf(sheet: Sheet, file: string): string | undefined {
	const { project, record } = sheet.run;
	const { paths, pipelines } = project;
	const own = sheet.entry.pipeline;
	const home = [own.src, paths.theme, paths.root].find((folder) => isWithin(folder, file));
	if (isInNodeModules(home ? relativePath(home, file) : file)) {
		return probe(sheet, file) ? emitFromPackage(sheet, file) : undefined;
	}
	const owners = ownersOf(project, file);
	for (const pipeline of pipelines.filter((one) => !isCompiled(one.type) && keepsNames(one))) {
		const mayBeVariant = pipeline.type === 'images';
		if (owners.includes(pipeline) && hasSource(sheet, file, mayBeVariant)) return destinationOf(pipeline, file);
		const source = isWithin(pipeline.dest, file) && path.join(pipeline.src, relativePath(pipeline.dest, file));
		if (source && ownersOf(project, source).includes(pipeline) && hasSource(sheet, source, mayBeVariant)) return file;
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
async function locateAsset(sheet: Sheet, address: string, writtenIn: string): Promise<string | undefined> {
	for (const file of new Set([writtenIn, sheet.source, sheet.output])) {
		const place = placeOf(sheet, path.resolve(path.dirname(file), address));
		if (place) return place;
	}
	const exactly = (file: string): string | undefined => (probe(sheet, file) ? file : undefined);
	const file = await findInPackage(sheet, address, path.dirname(writtenIn), exactly);
	return file && emitFromPackage(sheet, file);
}

const PARKED = 'themewright-parked:';

const isRelative = (address: string): boolean => !/^([a-z][a-z\d+.-]*:|[/#?]|$)/i.test(address);

/** Also a path of this machine, as a plugin may write it, which is to be treated as a relative one. */
const namesFile = ({ run }: Sheet, address: string): boolean => {
	const file = decode(address.replace(/[?#].*/s, ''));
	return (
		isRelative(address) ||
		(path.isAbsolute(file) && isWithin(run.project.paths.root, path.resolve(file)) && isFile(file))
	);
};

/** The file name in an address, without CSS's escapes and the URL's. */
function decode(address: string): string {
	const unescaped = unescapeCss(address);
	try {
		return decodeURIComponent(unescaped);
	} catch {
		return unescaped;
	}
}

const encode = (relative: string): string =>
	encodeURI(relative).replace(/[()'#?:]/g, (character) => `%${character.charCodeAt(0).toString(16).toUpperCase()}`);

async function rebase(sheet: Sheet, address: string, declaration: Declaration): Promise<string> {
	const [, file = '', query = ''] = /^([^?#]*)(.*)$/s.exec(address) ?? [];
	const place = await locateAsset(sheet, decode(file), authoredFile(sheet, declaration));
	if (place) return encode(relativePath(path.dirname(sheet.output), place)) + query;
	// On the site, this leads out of themes/, as to a plugin's picture.
	const { theme } = sheet.run.project.paths;
	if (
		/^\.\.\/\.\.\/(\.\.\/)?(plugins|mu-plugins|uploads|wp-includes|wp-admin)\//.test(
			path.posix.join(relativePath(theme, path.dirname(sheet.output)), file),
		)
	)
		return address;
	const hint = 'It was looked for from this file, from the built sheet, and among npm packages.';
	report(sheet, declaration, { severity: 'warning', message: `Cannot find "${file}" in the project.`, hint }, address);
	return address;
}

async function rewrite(
	root: Root,
	change: (address: string, declaration: Declaration) => string | Promise<string>,
): Promise<void> {
	const declarations: Declaration[] = [];
	root.walkDecls((declaration) => void (mayHoldAddress(declaration.value) && declarations.push(declaration)));
	for (const declaration of declarations) {
		// The raw value keeps comments, which may be directions for rtlcss.
		const raw = declaration.raws.value;
		const value = raw?.value === declaration.value ? raw.raw : declaration.value;
		const addresses = cssAddresses(value);
		const changed: string[] = [];
		for (const address of addresses) changed.push(await change(address.raw, declaration));
		declaration.value = replaceAddresses(value, addresses, changed);
	}
}

/** Keeps the addresses of a built sheet right when it moves to another folder. */
export async function moveUrls(root: Root, from: string, to: string): Promise<void> {
	const way = encode(relativePath(to, from));
	const move = (address: string): string => address.replace(/^[^?#]*/, (file) => path.posix.join(way, file));
	if (way) await rewrite(root, (address) => (isRelative(address) ? move(address) : address));
}

/** Makes each relative address right from the built file. It goes before preset-env. */
export function rebaseUrls(sheet: Sheet): Plugin {
	const parked: [address: string, declaration: Declaration][] = [];

	return {
		postcssPlugin: 'themewright-urls',
		// A fallback line copies a custom property's address into another file's rule, so its origin is noted first.
		Once: (root) =>
			rewrite(root, (address, declaration) =>
				declaration.variable && isRelative(address) ? PARKED + (parked.push([address, declaration]) - 1) : address,
			),
		OnceExit: (root) =>
			rewrite(root, (address, declaration) => {
				const original = address.startsWith(PARKED) && parked[Number(address.slice(PARKED.length))];
				if (original) return rebase(sheet, ...original);
				return namesFile(sheet, address) ? rebase(sheet, address, declaration) : address;
			}),
	};
}
