// `block`: writes a new block's sources, and adds a blocks pipeline to the config if the project has none.
import { existsSync } from 'node:fs';
import path from 'node:path';
import { sourceTextDomain } from '../../config/header.ts';
import type { Pipeline } from '../../config/pipelines.ts';
import type { Project } from '../../config/project.ts';
import { writeUserFiles } from '../../disk/all-or-nothing.ts';
import { UserError } from '../../disk/diagnostic.ts';
import { isFile, isFolder, isWithin, relativePath } from '../../disk/paths.ts';
import { slugOf } from '../../disk/slug.ts';
import { readText } from '../../disk/text.ts';
import { isNpmPackage } from '../../disk/third-party.ts';
import { walk } from '../../disk/walk.ts';
import { isBlockJson } from '../../pipelines/blocks/find.ts';
import { MANIFEST } from '../../pipelines/blocks/manifest.ts';
import { asBytes, type Edits, readBytes, withJsonValue } from '../edits.ts';
import { registrationEdits, themeMentions } from './registration.ts';
import { blockSources, KINDS, type NewBlock } from './templates.ts';

const NEW_PIPELINE = { type: 'blocks', src: 'assets/blocks/src', dest: 'assets/blocks' };

/** The pipeline that a new block goes into, with the edits that add it to the project if it is new. */
type BlocksTarget = Pick<Pipeline, 'src' | 'dest' | 'convention'> & { edits: Edits };

async function withPipeline(file: string): Promise<Buffer> {
	const text = (isFile(file) && readText(file).trim() && readText(file)) || '{}\n';
	return Buffer.from(await withJsonValue(text, ['pipelines', 'blocks'], NEW_PIPELINE));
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

async function findBlocksTarget(project: Project): Promise<BlocksTarget> {
	const { pipelines, paths, config } = project;
	const isInUse = ({ convention, src }: Pipeline): boolean =>
		!convention || isFolder(src) || themeMentions(project, relativePath(paths.theme, src));
	const found = pipelines.find((one) => one.type === 'blocks' && isInUse(one));
	if (found) return { ...found, edits: new Map() };
	if (config.pipelines.blocks) {
		const hint = 'Rename it, or add one whose "type" is "blocks".';
		throw new UserError({ setting: 'pipelines.blocks', message: 'pipelines.blocks does not build blocks.', hint });
	}
	const folders = { src: path.join(paths.theme, NEW_PIPELINE.src), dest: path.join(paths.theme, NEW_PIPELINE.dest) };
	const file = path.join(paths.root, 'config/config.json');
	return { ...folders, edits: new Map([[file, await withPipeline(file)], ...ignoreEdits(project, folders)]) };
}

interface AddedBlock {
	name: string;
	folder: string;
	/** The other files that were written, to build and register blocks. */
	others: string[];
	isRegistered: boolean;
}

const EXAMPLE = 'For example: gulp block --name opening-hours --kind static';

/** Names the block with the sources' text domain, which the release renames like any other placeholder. */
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
			return !isNpmPackage(entry);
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
	if (project.kind === 'plugin' && target.edits.size > 0 && themeMentions(project, MANIFEST))
		throw new UserError({
			file: project.header.file,
			message: 'This plugin would not register a new block, so nothing was written.',
			hint: `It reads a ${MANIFEST} that no pipeline builds. Add a pipeline of the type "blocks" whose dest is that file's folder.`,
		});
	refuseIfTaken(project, target, block.name);
	const folder = path.join(target.src, path.basename(block.name));
	const sources = Object.entries(blockSources({ ...block, isInPlace: target.src === target.dest })).map(
		([file, text]) => [path.join(folder, file), Buffer.from(text)] as const,
	);
	// Blocks that follow WP Rig's convention have no manifest, and the theme registers them itself.
	const others = new Map([
		...(target.convention ? [] : registrationEdits(project, target.dest, block.packageName)),
		...target.edits,
	]);
	writeUserFiles(new Map([...sources, ...others]));
	const isRegistered = !target.convention || themeMentions(project, 'register_block_type');
	return { name: block.name, folder, others: [...others.keys()], isRegistered };
}
