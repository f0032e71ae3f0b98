// Finds a pipeline's blocks, and the scripts and stylesheets that each block.json names, with their sources.
import path from 'node:path';
import type { Pipeline } from '../../config/pipelines.ts';
import { type Diagnostic, diagnosticsOf, UserError } from '../../disk/diagnostic.ts';
import { isObject, type KeyPath, parseJson, positionOfKey } from '../../disk/json.ts';
import { isFile, isWithin, relativePath } from '../../disk/paths.ts';
import { readText } from '../../disk/text.ts';
import { hasOurSignature } from '../../engine/ownership.ts';
import type { Run } from '../../engine/run.ts';
import { filesMatching } from '../../engine/user-files.ts';
import { checkEmpty, type Entry, languageTest, withoutExtension } from '../entries/entries.ts';
import { destinationOf, findSources, isAmongEntries } from '../entries/sources.ts';
import { SCRIPT_NAME } from '../scripts/job.ts';
import { LANGUAGE } from '../styles/sheet.ts';

export type Metadata = Record<string, unknown>;

export interface Block {
	pipeline: Pipeline;
	/** Its block.json, among the sources. */
	file: string;
	metadata: Metadata;
}

interface Contents {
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
	diagnostic: Omit<Diagnostic, 'severity'>,
): Promise<Diagnostic> {
	return { severity: 'error', file, ...(await positionOfKey(readText(file), keys)), ...diagnostic };
}

async function readBlock(run: Run, pipeline: Pipeline, file: string): Promise<Block[]> {
	run.reads.add(file);
	try {
		const metadata = isFile(file) ? await parseJson(readText(file), file, { mayBeEmpty: false }) : {};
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

const FIELDS = {
	editorScript: 'script',
	script: 'script',
	viewScript: 'script',
	viewScriptModule: 'module',
	editorStyle: 'sheet',
	style: 'sheet',
	viewStyle: 'sheet',
} as const;

export interface Asset {
	kind: (typeof FIELDS)[keyof typeof FIELDS];
	/** Its place in block.json, and what is written there. */
	keys: KeyPath;
	written: string;
	output: string;
	/** More than one is an error. With none, it has to come from an import, or be there already. */
	sources: string[];
}

/** A block.json may name the source, as in `file:./view.ts`, and WordPress needs the built file. */
const builtName = (written: string, kind: Asset['kind']): string =>
	kind === 'sheet'
		? `${written.replace(LANGUAGE.names, '').replace(/\.(less|styl)$/i, '')}.css`
		: `${SCRIPT_NAME.test(written) ? withoutExtension(written) : written}.js`;

const isFileValue = (value: unknown): value is string => typeof value === 'string' && value.startsWith('file:');

/** The metadata with each `file:` naming what is built. */
export function withBuiltNames(metadata: Metadata): Metadata {
	const built = { ...metadata };
	for (const [field, kind] of Object.entries(FIELDS).filter(([name]) => name in metadata)) {
		const rename = (value: unknown): unknown => (isFileValue(value) ? builtName(value, kind) : value);
		built[field] = Array.isArray(metadata[field]) ? metadata[field].map(rename) : rename(metadata[field]);
	}
	return built;
}

/** The files with an output's stem. `x.min` is also made from `x`, and `build/x` from `src/x` or `x`. */
export function sourcesFor({ pipeline, file }: Block, files: string[], name: string, kind: Asset['kind']): string[] {
	const [own, other] = kind === 'sheet' ? [LANGUAGE.names, SCRIPT_NAME] : [SCRIPT_NAME, LANGUAGE.names];
	const isInLanguage = languageTest(pipeline, own);
	const isSource = (one: string): boolean =>
		isInLanguage(one) &&
		!other.test(one) &&
		!/\.(php|json)$/i.test(one) &&
		!(isInPlace(pipeline) && (one === path.resolve(path.dirname(file), name) || hasOurSignature(one)));
	const stem = path.posix.normalize(withoutExtension(name));
	const stems = ['build/', 'src/', '']
		.map((folder) => stem.replace(/^build\//, folder))
		.flatMap((one) => [one, one.replace(/\.min$/, '')])
		.map((one) => path.resolve(path.dirname(file), one));
	const near = files.filter((one) => stems.some((start) => one.startsWith(start)) && isSource(one));
	return stems.map((one) => near.filter((found) => withoutExtension(found) === one)).find(({ length }) => length) ?? [];
}

function namedAssets(block: Block, files: string[]): Asset[] {
	const folder = path.dirname(destinationOf(block.pipeline, block.file));
	return Object.entries(FIELDS).flatMap(([field, kind]) => {
		const given = block.metadata[field];
		return [given].flat().flatMap((written, index): Asset[] => {
			if (!isFileValue(written)) return [];
			const name = builtName(written, kind).slice('file:'.length).replace(/^\/+/, '');
			const all = sourcesFor(block, files, name, kind);
			// The extension settles a tie where it cannot be that of the built file.
			const exact = all.filter((one) => !/\.(js|css)$/.test(one) && path.extname(one) === path.extname(written));
			const keys = Array.isArray(given) ? [field, index] : [field];
			return [{ kind, keys, written, output: path.join(folder, name), sources: exact.length > 0 ? exact : all }];
		});
	});
}

/** What a block.json names, and what the pipeline's convention builds whether it is named or not. */
export function assetsOf(block: Block, files: string[]): Asset[] {
	const { convention } = block.pipeline;
	const named = namedAssets(block, files);
	if (!convention) return named;
	const folder = path.dirname(block.file);
	const usual = files
		.filter((file) => convention.sources.test(relativePath(folder, file)))
		.map((file): Asset => {
			const kind = SCRIPT_NAME.test(file) ? 'script' : 'sheet';
			const output = path.join(folder, 'build', builtName(path.basename(file), kind));
			return { kind, keys: [], written: '', output, ...named.find((one) => one.output === output), sources: [file] };
		});
	return [...usual, ...named.filter(({ output }) => !usual.some((one) => one.output === output))];
}

export function entryOf({ project }: Run, { pipeline }: Block, { kind, output }: Asset, source: string): Entry {
	// A convention's files are built as the theme's other styles and scripts are.
	const name = kind === 'sheet' ? 'styles' : 'scripts';
	const builtIn = pipeline.convention && project.pipelines.find((one) => one.name === name);
	return {
		pipeline: builtIn ?? pipeline,
		sources: [source],
		stem: withoutExtension(output),
		suffixes: [''],
		isNamed: true,
	};
}
