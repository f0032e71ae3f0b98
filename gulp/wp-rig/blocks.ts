import path from 'node:path';
import type { Project } from '../project/project.ts';
import type { EntryFile } from '../pipelines/entries/entries.ts';
import { walk } from '../disk/walk.ts';

const BLOCK_ENTRIES: Record<string, RegExp> = {
	'.js': /^([^_./][^/]*)\/src\/(index|view)\.[jt]sx?$/,
	'.css': /^([^_./][^/]*)\/(style|editor)\.css$/,
};

/** WP Rig 3 keeps each block in assets/blocks/<name>/, and builds it into a build/ folder there, with no suffix. */
export function blockEntries({ wpRig, paths }: Project, extension: string): EntryFile[] {
	if (!wpRig) return [];
	const blocks = path.join(paths.theme, 'assets/blocks');
	const entries: EntryFile[] = [];
	walk(blocks, ({ file, relative, name }) => {
		const [, block, entry = ''] = BLOCK_ENTRIES[extension]?.exec(relative) ?? [];
		const stem = block && path.join(blocks, block, 'build', entry);
		if (stem) entries.push({ source: file, stem, output: stem + extension });
		return relative === name || name === 'src';
	});
	return entries;
}
