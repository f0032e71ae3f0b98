// Rewrites each url() to be right from the built sheet: finds the file that it means, and where that will be in the theme.
import path from 'node:path';
import type { Declaration, Node, Plugin, Root } from 'postcss';
import { isThemeFolder, themeHeaderIn } from '../../config/header.ts';
import { isCompiled } from '../../config/pipelines.ts';
import { hashOf } from '../../disk/hash.ts';
import { isFile, isInNodeModules, isWithin, pathInNodeModules, relativePath } from '../../disk/paths.ts';
import { cssAddresses, mayHoldAddress, replaceAddresses, unescapeCss } from '../../parsers/css.ts';
import { withoutExtension } from '../entries/entries.ts';
import { destinationOf, keepsNames, ownersOf } from '../entries/sources.ts';
import { findFile, WHERE_IT_LOOKED } from './resolve.ts';
import { coreUseOf } from './rtl/core-sheets.ts';
import { authoredFile, LANGUAGE, probe, report, type Sheet } from './sheet.ts';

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

/** For a file that has no place of its own in the built theme. */
function emitCopy(sheet: Sheet, file: string): string {
	const folder = hashOf(relativePath(sheet.run.project.paths.root, path.dirname(file))).slice(0, 8);
	return emit(sheet, file, path.join(sheet.entry.pipeline.dest, 'files', folder, path.basename(file)));
}

const homeOf = ({ entry, run: { project } }: Sheet, file: string): string | undefined =>
	[entry.pipeline.src, project.paths.theme, project.paths.root].find((folder) => isWithin(folder, file));

/** The folders that hold a file, nearest first, as far as that of its theme. There are none if it is in no theme. */
function foldersInTheme(file: string): string[] {
	const folder = path.dirname(file);
	if (folder === file) return [];
	if (isThemeFolder(folder) && /Theme Name:/i.test(LANGUAGE.read(themeHeaderIn(folder).file))) return [folder];
	const above = foldersInTheme(folder);
	return above.length > 0 ? [folder, ...above] : [];
}

/**
 * A file outside the project is copied in, since nothing says where it will be on a site. That is done for a file of
 * another theme, such as the parent, and for what a sheet from outside names. The other theme may not be built, so its
 * source is looked for where this one would keep it.
 */
function placeOfForeign(sheet: Sheet, file: string, holder: string): string | undefined {
	const { paths, pipelines } = sheet.run.project;
	const theme = foldersInTheme(file).at(-1);
	if (!theme && homeOf(sheet, holder)) return undefined;
	const sources = pipelines.flatMap(({ type, src, dest }) => {
		const [from = '', to = ''] = [src, dest].map((folder) => path.join(theme ?? '', relativePath(paths.theme, folder)));
		return theme && !isCompiled(type) && isWithin(to, file) ? path.join(from, relativePath(to, file)) : [];
	});
	const found = [...sources, file].find((one) => probe(sheet, one));
	return found && emitCopy(sheet, found);
}

/**
 * Where a path will be in the built theme, if it names a file. Images are judged by their sources: they may not be
 * built yet.
 */
function placeOf(sheet: Sheet, file: string, holder: string): string | undefined {
	const { project, record } = sheet.run;
	const { paths, pipelines } = project;
	const own = sheet.entry.pipeline;
	const home = homeOf(sheet, file);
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
	if (!home) return placeOfForeign(sheet, file, holder);
	// An output that has no source any more is about to be removed.
	if ((record.has(file) && !record.get(file)?.found) || !probe(sheet, file)) return undefined;
	if (isWithin(own.src, file) && owners.some(({ src }) => src === own.src))
		return emit(sheet, file, destinationOf(own, file));
	// A pipeline whose `src` is the whole theme, or holds its built files, keeps only its code out of the zip.
	const ships = owners.every(({ type, src, dest }) => src === paths.theme || (isCompiled(type) && isWithin(src, dest)));
	if (isWithin(paths.theme, file) && ships) return file;
	return emitCopy(sheet, file);
}

const textsBySheet = new WeakMap<Sheet, Map<string, string>>();

function spellsOut(sheet: Sheet, file: string, address: string): boolean {
	const texts = textsBySheet.get(sheet) ?? new Map<string, string>();
	textsBySheet.set(sheet, texts);
	if (!texts.has(file)) texts.set(file, LANGUAGE.names.test(file) && isFile(file) ? LANGUAGE.read(file) : '');
	return ['"', "'", '(', ' '].some((before) => texts.get(file)?.includes(before + address));
}

/** The files in which a node and the rules around it were written, innermost first. */
const filesAround = (sheet: Sheet, node: Node | undefined): string[] =>
	!node || node.type === 'root' ? [] : [authoredFile(sheet, node), ...filesAround(sheet, node.parent)];

/**
 * The files that an address may have been written in. A declaration's own file may be that of a mixin, to which the
 * address was passed. The caller is then known by the rule around it, or else by having the address in its text.
 */
function writersOf(sheet: Sheet, address: string, declaration: Declaration): string[] {
	const nearest = filesAround(sheet, declaration).find((file) => spellsOut(sheet, file, address));
	return nearest ? [nearest] : [...sheet.inputs].filter((file) => spellsOut(sheet, file, address));
}

/**
 * Where an address may start, besides the file that spells it out: at the file of its declaration, at the entry, or at
 * the built sheet, as Sass and WP Rig themes write it. A partial keeps the entries and built sheets of its own pipeline or
 * theme, whichever sheet has imported it.
 */
function startsOf(sheet: Sheet, declaration: Declaration): string[] {
	const [holder = sheet.source, ...callers] = filesAround(sheet, declaration);
	const ofHolder = homeOf(sheet, holder)
		? ownersOf(sheet.run.project, holder).flatMap(({ src, dest }) => [src, dest])
		: foldersInTheme(holder);
	const folders = (files: string[]): string[] => files.map((file) => path.dirname(file));
	return [...new Set([...folders([holder, sheet.source, sheet.output]), ...ofHolder, ...folders(callers)])];
}

/** The built theme's file for a relative address. Several mean that it cannot be told which is meant. */
async function locateAsset(sheet: Sheet, written: string, declaration: Declaration): Promise<string[]> {
	const [address, from] = [decode(written), authoredFile(sheet, declaration)];
	const beside = (file: string): string[] =>
		[placeOf(sheet, path.resolve(path.dirname(file), address), file) ?? []].flat();
	const places = [...new Set(writersOf(sheet, written, declaration).flatMap(beside))];
	if (places.length > 0) return places;
	const complete = (file: string): string | undefined => placeOf(sheet, file, from) && file;
	const file = await findFile(sheet, address, { from, near: startsOf(sheet, declaration), complete });
	return [(file && placeOf(sheet, file, from)) ?? []].flat();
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

/** Whether an address leads to something else on the site, such as a plugin's picture. */
const leadsOutOfThemes = ({ run, output }: Sheet, address: string): boolean =>
	/^\.\.\/\.\.\/(\.\.\/)?(plugins|mu-plugins|uploads|wp-includes|wp-admin)\//.test(
		path.posix.join(relativePath(run.project.paths.theme, path.dirname(output)), address),
	);

async function rebase(sheet: Sheet, address: string, declaration: Declaration): Promise<string> {
	const [, file = '', query = ''] = /^([^?#]*)(.*)$/s.exec(address) ?? [];
	const [place, other] = await locateAsset(sheet, file, declaration);
	const warn = (message: string, hint: string): void =>
		report(sheet, declaration, { severity: 'warning', message, hint }, address);
	if (!place && !leadsOutOfThemes(sheet, file)) warn(`Cannot find "${file}" in the project.`, WHERE_IT_LOOKED);
	if (other) {
		const hint = 'Write it from the styles folder, or give the files different names.';
		warn(`Several stylesheets pass "${file}" here, and each has its own file of that name. The first is used.`, hint);
	}
	return place ? encode(relativePath(path.dirname(sheet.output), place)) + query : address;
}

async function rewrite(
	root: Root,
	change: (address: string, declaration: Declaration) => string | Promise<string>,
	needsFunction = false,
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
		// The quotes around such a string go inside its url().
		const isBare = (index: number): boolean =>
			needsFunction && addresses[index]?.kind === 'image-set' && isRelative(changed[index] ?? '');
		declaration.value = replaceAddresses(
			value,
			addresses.map((one, index) => (isBare(index) ? { ...one, start: one.start - 1, end: one.end + 1 } : one)),
			changed.map((text, index) => (isBare(index) ? `url("${text.replace(/(?<!\\)"/g, '%22')}")` : text)),
		);
	}
}

/** Keeps the addresses of a built sheet right when it moves to another folder. */
export async function moveUrls(root: Root, from: string, to: string): Promise<void> {
	const way = encode(relativePath(to, from));
	const move = (address: string): string => address.replace(/^[^?#]*/, (file) => path.posix.join(way, file));
	if (way) await rewrite(root, (address) => (isRelative(address) ? move(address) : address));
}

/** WordPress prints such a sheet inside a page, and then corrects only the addresses in `url()`. */
function mayBeInlined({ entry, output, coreSheets, run }: Sheet): boolean {
	const stem = relativePath(run.project.paths.theme, withoutExtension(output));
	const isForCore = entry.suffixes.some((suffix) => coreUseOf(coreSheets, `${stem}${suffix}.css`));
	return entry.pipeline.type === 'blocks' || isForCore;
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
			rewrite(
				root,
				(address, declaration) => {
					const original = address.startsWith(PARKED) && parked[Number(address.slice(PARKED.length))];
					if (original) return rebase(sheet, ...original);
					return namesFile(sheet, address) ? rebase(sheet, address, declaration) : address;
				},
				mayBeInlined(sheet),
			),
	};
}
