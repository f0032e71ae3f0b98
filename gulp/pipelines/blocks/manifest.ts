import path from 'node:path';
import { relativePath } from '../../disk/paths.ts';
import type { Job } from '../../engine/job.ts';
import { sign } from '../../engine/signature.ts';
import { phpValue } from '../../parsers/php/literal.ts';
import { destinationOf } from '../entries/sources.ts';
import type { Block } from './find.ts';

export const MANIFEST = 'blocks-manifest.php';

/**
 * Each block's folder, from `dest`. WordPress finds the folders by these keys, but then looks up metadata by a folder's
 * last name alone, and reads block.json where that is no key. So `hero` is written `./hero` where `cards/hero` exists.
 */
function keysOf(dest: string, blocks: Block[]): string[] {
	const folders = blocks.map(({ pipeline, file }) => path.dirname(destinationOf(pipeline, file)));
	return folders.map((folder) => {
		const key = relativePath(dest, folder) || '.';
		return folders.some((other) => other !== folder && path.basename(other) === key) ? `./${key}` : key;
	});
}

/** The manifest of the built blocks in one folder. */
export function manifestJob<Data>(dest: string, blocks: Block[]): Job<Data> {
	const file = path.join(dest, MANIFEST);
	const keys = keysOf(dest, blocks);
	const work = () => {
		const rows = blocks.map(({ metadata }, index) => `\t${phpValue(keys[index])} => ${phpValue(metadata)},\n`);
		const contents = sign(file, `<?php\nreturn array(\n${rows.join('')});\n`);
		return { outputs: [{ path: file, contents }], inputs: blocks.map((block) => block.file) };
	};
	return {
		source: dest,
		variant: MANIFEST,
		settings: [keys, blocks.map(({ metadata }) => metadata)],
		work,
	};
}
