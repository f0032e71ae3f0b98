import { existsSync } from 'node:fs';
import path from 'node:path';
import { sourceTextDomain } from '../../config/header.ts';
import type { Pipeline } from '../../config/pipelines.ts';
import type { Project } from '../../config/project.ts';
import { UserError } from '../../disk/diagnostic.ts';
import { isFile, isFolder, isWithin, relativePath } from '../../disk/paths.ts';
import { readText } from '../../disk/text.ts';
import { walk } from '../../disk/walk.ts';
import { isBlockJson } from '../../pipelines/blocks/find.ts';
import { slugOf } from '../../release/rename/names.ts';
import { asBytes, type Edits, readBytes, writeAll } from '../edits.ts';
import { phpMentions, registrationEdits } from './registration.ts';
import { blockSources, KINDS, type NewBlock } from './templates.ts';

// The pipeline that a new block goes into, and what adding one takes.

const NEW = { type: 'blocks', src: 'assets/blocks/src', dest: 'assets/blocks' };

export type BlocksTarget = Pick<Pipeline, 'src' | 'dest' | 'convention'> & { edits: Edits };

async function withPipeline(file: string): Promise<Buffer> {
	const { applyEdits, modify } = await import('jsonc-parser');
	const text = (isFile(file) && readText(file).trim() && readText(file)) || '{}\n';
	const indent = /^ +(?=")/m.exec(text)?.[0];
	const formattingOptions = { insertSpaces: Boolean(indent), tabSize: indent?.length };
	return Buffer.from(applyEdits(text, modify(text, ['pipelines', 'blocks'], NEW, { formattingOptions })));
}

/** A project that keeps its built scripts out of git keeps its built blocks out too. */
function ignoreEdits({ paths }: Project, { src, dest }: Pick<BlocksTarget, 'src' | 'dest'>): [string, Buffer][] {
	const file = path.join(paths.root, '.gitignore');
	const text = isFile(file) ? readBytes(file) : '';
	const from = (folder: string): string => `/${relativePath(paths.root, folder)}/`;
	if (!text.includes(`${from(paths.scripts.dest)}*`) || text.includes(from(dest)) || isFolder(dest)) return [];
	const end = text.includes('\r\n') ? '\r\n' : '\n';
	return [[file, asBytes([text.trimEnd(), `${from(dest)}*`, `!${from(src)}`, ''].join(end))]];
}

export async function findBlocksTarget(project: Project): Promise<BlocksTarget> {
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

interface AddedBlock {
	name: string;
	folder: string;
	/** What was written besides, to build and register blocks. */
	others: string[];
	isRegistered: boolean;
}

const EXAMPLE = 'For example: gulp block --name opening-hours --kind static';

/** The sources use the theme's text domain, which the release renames along with every name that is made of it. */
async function describeBlock(project: Project): Promise<Omit<NewBlock, 'isInPlace'>> {
	const { flags } = project;
	const kind = KINDS.find((one) => one === (flags.kind ?? 'dynamic'));
	if (!kind)
		throw new UserError({ message: `--kind is one of ${KINDS.join(', ')}, but got "${flags.kind}".`, hint: EXAMPLE });
	const [, prefix, typed = ''] = /^(?:([a-z][a-z\d-]*)\/)?(.*)$/s.exec(flags.name?.trim() ?? '') ?? [];
	if (!typed) throw new UserError({ message: 'The block needs a name.', hint: EXAMPLE });
	const slug = await slugOf(typed);
	if (!/^[a-z]/.test(slug) || /[/\\]/.test(typed)) {
		throw new UserError({
			message: `"${flags.name}" cannot name a block: start with a letter, and use no slash.`,
			hint: EXAMPLE,
		});
	}
	const domain = sourceTextDomain(project);
	const namespace =
		prefix ??
		(domain
			.toLowerCase()
			.replace(/[^a-z\d]+/g, '-')
			.replace(/^[^a-z]+/, '') ||
			'theme');
	const title = /\s|[^a-z\d_-]/.test(typed)
		? typed
		: typed.replace(/[_-]+/g, ' ').replace(/\b[a-z]/g, (first) => first.toUpperCase());
	return { kind, name: `${namespace}/${slug}`, title, domain, packageName: domain.replace(/\W/g, '_') };
}

function refuseIfTaken({ pipelines }: Project, { src, dest }: BlocksTarget, name: string): void {
	const [source = '', built = ''] = [src, dest].map((folder) => path.join(folder, path.basename(name)));
	let taken = [source, built].find(existsSync) ?? (isWithin(built, src) ? src : undefined);
	for (const pipeline of pipelines.filter(({ type }) => type === 'blocks')) {
		walk(pipeline.src, ({ file, name: entry }) => {
			if (isBlockJson(file) && new RegExp(`"name"\\s*:\\s*"${name}"`).test(readText(file))) taken ??= file;
			return entry !== 'node_modules';
		});
	}
	if (taken)
		throw new UserError({
			file: taken,
			message: `The name ${name} is taken, so nothing was written.`,
			hint: 'Choose another.',
		});
}

/** Writes the block that `--name` and `--kind` ask for, with the pipeline and the registration where they are missing. */
export async function addBlock(project: Project): Promise<AddedBlock> {
	const block = await describeBlock(project);
	const target = await findBlocksTarget(project);
	refuseIfTaken(project, target, block.name);
	const folder = path.join(target.src, path.basename(block.name));
	const sources = Object.entries(blockSources({ ...block, isInPlace: target.src === target.dest })).map(
		([file, text]) => [path.join(folder, file), Buffer.from(text)] as const,
	);
	// A convention has no manifest, and comes with a registration of its own.
	const others = new Map([
		...(target.convention ? [] : registrationEdits(project, target.dest, block.packageName)),
		...target.edits,
	]);
	writeAll(project.paths.state, new Map([...sources, ...others]));
	const isRegistered = !target.convention || phpMentions(project, 'register_block_type');
	return { name: block.name, folder, others: [...others.keys()], isRegistered };
}
