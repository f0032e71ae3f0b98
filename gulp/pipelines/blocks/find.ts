// Which blocks a pipeline has, and which of its other files go along with them.
import path from 'node:path';
import type { Pipeline } from '../../config/pipelines.ts';
import { type Diagnostic, diagnosticsOf, UserError } from '../../disk/diagnostic.ts';
import { isObject, type KeyPath, parseJson, positionOfKey } from '../../disk/json.ts';
import { isFile, isWithin, relativePath } from '../../disk/paths.ts';
import { readText } from '../../disk/text.ts';
import type { Run } from '../../engine/run.ts';
import { filesMatching } from '../../engine/user-files.ts';
import { checkEmpty } from '../entries/entries.ts';
import { findSources, isAmongEntries } from '../entries/sources.ts';

export type Metadata = Record<string, unknown>;

export interface Block {
	pipeline: Pipeline;
	/** Its block.json, among the sources. */
	file: string;
	metadata: Metadata;
}

export interface Contents {
	blocks: Block[];
	/** The pipeline's files, apart from those of the blocks that it leaves out. */
	files: string[];
}

export const isBlockJson = (file: string): boolean => path.basename(file) === 'block.json';

/** Such a pipeline adds built files to the blocks' own folders, and copies nothing. */
export const isInPlace = ({ src, dest }: Pipeline): boolean => src === dest;

/** An error at a key of a block.json. */
export async function errorAt(
	{ file }: Block,
	keys: KeyPath,
	problem: Omit<Diagnostic, 'severity'>,
): Promise<Diagnostic> {
	return { severity: 'error', file, ...(await positionOfKey(readText(file), keys)), ...problem };
}

async function readBlock(run: Run, pipeline: Pipeline, file: string): Promise<Block[]> {
	run.reads.add(file);
	try {
		const metadata = isFile(file) ? await parseJson(readText(file), file) : {};
		if (!isObject(metadata)) throw new UserError({ file, line: 1, message: 'A block.json must hold an object.' });
		return [{ pipeline, file, metadata }];
	} catch (error) {
		run.diagnostics.push(...diagnosticsOf(error));
		return [];
	}
}

/** A convention makes a block of each folder that has its sources, whether it has a block.json or not. */
function conventionalBlocks({ src, convention }: Pipeline, files: string[]): string[] {
	return files.flatMap((file) => {
		const [folder = '', ...inside] = relativePath(src, file).split('/');
		return convention?.sources.test(inside.join('/')) ? path.join(src, folder, 'block.json') : [];
	});
}

export async function findBlocks(run: Run, pipeline: Pipeline): Promise<Contents> {
	const { src, dest, convention } = pipeline;
	const all = convention ? filesMatching(run, src, '**/*') : findSources(run, pipeline);
	const found = [...new Set([...all.filter(isBlockJson), ...conventionalBlocks(pipeline, all)])].sort();
	const wanted = found.filter((file) => isAmongEntries(pipeline, file) && !/(^|\/)_/.test(relativePath(src, file)));
	if (wanted.length === 0) checkEmpty(run, pipeline);

	const belongs = (file: string): boolean => {
		const holders = found.filter((json) => isWithin(path.dirname(json), file));
		const [nearest] = holders.sort((a, b) => b.length - a.length);
		// A folder that holds its own outputs, such as the theme, has more in it than what blocks share.
		return nearest ? wanted.includes(nearest) : !isWithin(src, dest);
	};
	const blocks = await Promise.all(wanted.map((file) => readBlock(run, pipeline, file)));
	return { blocks: blocks.flat(), files: all.filter(belongs) };
}

/** WordPress keeps the first block of a name, and drops the others. */
export async function checkNames({ project, diagnostics }: Run, blocks: Block[]): Promise<void> {
	const seen = new Map<string, Block>();
	for (const block of blocks) {
		const { name, acf } = block.metadata;
		if (typeof name !== 'string') continue;
		const first = seen.get(name);
		seen.set(name, first ?? block);
		if (first) {
			const message = `The block "${name}" is also in ${relativePath(project.paths.root, first.file)}.`;
			diagnostics.push(await errorAt(block, ['name'], { message, hint: 'Give each block a name of its own.' }));
		} else if (!acf && !/^[a-z\d_-]+\/[a-z\d_-]+$/.test(name)) {
			const message = `WordPress refuses "${name}" as the name of a block.`;
			const hint = 'Write "namespace/name", in lower-case letters, digits and hyphens.';
			diagnostics.push(await errorAt(block, ['name'], { message, hint }));
		}
	}
}
