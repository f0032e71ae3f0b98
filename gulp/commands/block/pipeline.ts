// The pipeline that a new block goes into, and what adding one takes.
import path from 'node:path';
import type { Pipeline } from '../../config/pipelines.ts';
import type { Project } from '../../config/project.ts';
import { UserError } from '../../disk/diagnostic.ts';
import { isFile, isFolder, relativePath } from '../../disk/paths.ts';
import { readText } from '../../disk/text.ts';
import { asBytes, type Edits, readBytes } from '../edits.ts';
import { phpMentions } from './registration.ts';

const NEW = { type: 'blocks', src: 'assets/blocks/src', dest: 'assets/blocks' };

export type Home = Pick<Pipeline, 'src' | 'dest' | 'convention'> & { edits: Edits };

async function withPipeline(file: string): Promise<Buffer> {
	const { applyEdits, modify } = await import('jsonc-parser');
	const text = (isFile(file) && readText(file).trim() && readText(file)) || '{}\n';
	const indent = /^ +(?=")/m.exec(text)?.[0];
	const formattingOptions = { insertSpaces: Boolean(indent), tabSize: indent?.length };
	return Buffer.from(applyEdits(text, modify(text, ['pipelines', 'blocks'], NEW, { formattingOptions })));
}

/** A project that keeps its built scripts out of git keeps its built blocks out too. */
function ignoreEdits({ paths }: Project, { src, dest }: Pick<Home, 'src' | 'dest'>): [string, Buffer][] {
	const file = path.join(paths.root, '.gitignore');
	const text = isFile(file) ? readBytes(file) : '';
	const from = (folder: string): string => `/${relativePath(paths.root, folder)}/`;
	if (!text.includes(`${from(paths.scripts.dest)}*`) || text.includes(from(dest)) || isFolder(dest)) return [];
	const end = text.includes('\r\n') ? '\r\n' : '\n';
	return [[file, asBytes([text.trimEnd(), `${from(dest)}*`, `!${from(src)}`, ''].join(end))]];
}

export async function homeOfBlocks(project: Project): Promise<Home> {
	const { pipelines, paths, config } = project;
	const isInUse = ({ convention, src }: Pipeline): boolean =>
		!convention || isFolder(src) || phpMentions(project, relativePath(paths.theme, src));
	const found = pipelines.find((one) => one.type === 'blocks' && isInUse(one));
	if (found) return { ...found, edits: new Map() };
	if (config.pipelines.blocks) {
		const hint = 'Rename it, or add one whose "type" is "blocks".';
		throw new UserError({ setting: 'pipelines.blocks', message: 'pipelines.blocks does not build blocks.', hint });
	}
	const folders = { src: path.join(paths.theme, NEW.src), dest: path.join(paths.theme, NEW.dest) };
	const file = path.join(paths.root, 'config/config.json');
	return { ...folders, edits: new Map([[file, await withPipeline(file)], ...ignoreEdits(project, folders)]) };
}
