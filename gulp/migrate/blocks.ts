// Tells the blocks that the old build compiled to another folder from those that WordPress reads in place.
import { posix } from 'node:path';
import { positionAt } from '../disk/diagnostic.ts';
import { commonFolder, type FileIndex, inBuiltFolder, isInside, readObject } from './file-index.ts';
import { endsIn, type LoadedFile, type PhpReferences } from './loaded-files.ts';
import type { OldBuild } from './old-build/old-build.ts';

export interface BuiltBlocks {
	src: string;
	dest: string;
	at?: LoadedFile['at'];
}

/**
 * The first call that registers a block. It stands in when we cannot tell which folder a call gets, as with `glob()`.
 */
function firstRegistration({ files, read }: FileIndex): LoadedFile['at'] {
	const call = /^[^*/\n]*\b(wp_)?register_block_type\w*\s*\(/m;
	const file = [...files].find((one) => one.endsWith('.php') && call.test(read(one)));
	return file ? { file, line: positionAt(read(file), read(file).search(call)).line } : undefined;
}

export function findBlocks(
	fileIndex: FileIndex,
	{ loads }: PhpReferences,
	old: OldBuild,
): { built: BuiltBlocks[]; inPlace: string[] } {
	const all = [...fileIndex.files].filter((file) => posix.basename(file) === 'block.json');
	const registered = loads.flatMap(({ kind, paths, namedAt: { file, line } }) =>
		paths
			.filter((name) => kind === 'block' || /(^|\/)(block\.json|blocks-manifest\.php)$/.test(name))
			.map((name) => ({
				folder: name.replace(/(\/\*[^]*|\/block\.json|\/blocks-manifest\.php|\/)$/, ''),
				at: { file, line },
			})),
	);
	const nameOf = (file: string): unknown => readObject(fileIndex, file).name;
	const built = new Map<string, BuiltBlocks>();
	for (const file of all.filter((one) => !inBuiltFolder(one))) {
		const folder = posix.dirname(file);
		const [parent, name] = [posix.dirname(folder), posix.basename(folder)];
		if (registered.some((one) => one.folder === folder)) continue;
		const stated = old.blocks.find(({ src }) => isInside(src, file));
		const copy = all.find((other) => inBuiltFolder(other) && nameOf(other) === nameOf(file));
		const elsewhere = registered.filter((one) => inBuiltFolder(`${one.folder}/`));
		const target = copy ? posix.dirname(copy) : elsewhere.find((one) => endsIn(one.folder, name))?.folder;
		const whole = elsewhere.find((one) => endsIn(one.folder, posix.basename(parent)))?.folder;
		let pair = whole ? { src: parent, dest: whole } : undefined;
		if (target)
			pair = endsIn(target, name) ? { src: parent, dest: posix.dirname(target) } : { src: folder, dest: target };
		if (stated && (!pair || isInside(stated.dest, pair.dest))) {
			// Take only the part of the folder that has blocks, since other scripts may be beside them.
			const folders = all.filter((one) => isInside(stated.src, one)).map((one) => posix.dirname(one));
			const src = folders.includes(stated.src) ? stated.src : commonFolder(folders);
			pair = { src, dest: posix.join(stated.dest, posix.relative(stated.src, src)) };
		}
		if (!pair || pair.src === '.' || pair.dest === '.') continue;
		const { dest } = pair;
		const at =
			registered.find((one) => isInside(dest, one.folder) || isInside(one.folder, dest))?.at ??
			firstRegistration(fileIndex);
		built.set(pair.src, { ...pair, at });
	}
	const isOfBuilt = (file: string): boolean =>
		[...built.values()].some(({ src, dest }) => isInside(src, file) || isInside(dest, file));
	return { built: [...built.values()], inPlace: all.filter((file) => !isOfBuilt(file) && !file.startsWith('../')) };
}
