// What is on the site now, and the site's record of what was deployed there.
import { existsSync, realpathSync } from 'node:fs';
import path from 'node:path';
import { type Project, UserError } from '../../api/tasks.ts';
import {
	asJson,
	type Difference,
	differences,
	type Files,
	forEach,
	type Hashes,
	listAll,
	readJson,
} from './folders.ts';
import type { Entry } from './server.ts';
import type { Site } from './target.ts';

export interface Live {
	mode: number;
	entries: Entry[];
	files: Files;
}

const SIGNS_OF_SOURCES = ['.git', '.themewright', 'node_modules'];

const refusal = (folder: string, reason: string, hint: string): UserError =>
	new UserError({ message: `${folder} ${reason}, so nothing was deployed.`, hint });

const ELSEWHERE = 'Deploy to a site that runs releases, and not to the one that you develop on.';

/** For a site on this machine: a folder must not hold one of the projects, nor lie among its sources. */
export function refuseOwnSources(lead: Project, { content }: Site, folder: string): void {
	const above = path.join(content, path.dirname(folder));
	const real = existsSync(above) ? path.join(realpathSync(above), path.basename(folder)) : path.join(content, folder);
	const holds = (outer: string, inner: string): boolean => `${inner}${path.sep}`.startsWith(`${outer}${path.sep}`);
	if (
		[lead, ...lead.projects].some(
			({ paths }) => holds(real, paths.root) || holds(real, paths.theme) || holds(paths.theme, real),
		)
	)
		throw refusal(real, "is where a project's sources are", ELSEWHERE);
}

/** Downloads a folder, such as `themes/heron`, if the site has it. It refuses one that must not be replaced. */
export async function readLive({ server, content }: Site, folder: string, step: () => void): Promise<Live | undefined> {
	const top = `${content}/${folder}`;
	const found = await server.stat(top);
	if (!found) return undefined;
	if (found.kind !== 'folder') throw refusal(top, found.kind === 'link' ? 'is a link' : 'is not a folder', ELSEWHERE);
	const names = (await server.list(top)).map(({ name }) => name);
	let sign = SIGNS_OF_SOURCES.find((name) => names.includes(name));
	for (const name of names.filter((one) => /^(package\.json|gulpfile\.\w+)$/i.test(one)))
		if (/["']themewright["'/]/.test((await server.read(`${top}/${name}`)).toString())) sign ??= name;
	if (sign)
		throw refusal(top, `holds a project's sources (it has ${sign})`, `${ELSEWHERE} Or move that folder away first.`);

	const entries = await listAll(server, top);
	const odd = entries.find(({ kind }) => kind !== 'file' && kind !== 'folder');
	if (odd) throw refusal(`${top}/${odd.name}`, 'is not a plain file and cannot be kept', 'Move it out of the folder.');
	const files: Files = new Map();
	await forEach(
		entries.filter(({ kind }) => kind === 'file'),
		async ({ name, size }) => {
			files.set(name, await server.read(`${top}/${name}`, size));
			step();
		},
	);
	return { mode: found.mode, entries, files };
}

/** Whether a folder is still as it was when it was downloaded, as far as sizes and times tell. */
export async function isUntouched({ server, content }: Site, folder: string, live: Live | undefined): Promise<boolean> {
	const top = `${content}/${folder}`;
	const textOf = (entries?: Entry[]): string | undefined =>
		entries
			?.map(({ name, kind, size, time }) => (kind === 'folder' || isNoise(name) ? '' : [name, size, time].join()))
			.filter(Boolean)
			.join('\n');
	return textOf((await server.stat(top)) && (await listAll(server, top))) === textOf(live?.entries);
}

/** Each folder's files as a deploy left them. While a swap is under way there are two versions, and either may be live. */
export type DeployRecord = Record<string, Hashes[]>;

const RECORD = '.themewright-deployed.php';
const FORMAT = 1;
/** Keeps the web from reading it. */
const GUARD = '<?php exit; ?>\n';

export async function readRecord({ server, content }: Site): Promise<DeployRecord> {
	const file = `${content}/${RECORD}`;
	const record = (await readJson(server, file, GUARD)) as { format?: unknown; folders?: DeployRecord } | undefined;
	if (record?.format === FORMAT && record.folders) return record.folders;
	if (!(await server.stat(file))) return {};
	throw new UserError({
		message: `${file} is damaged, or is from a later Themewright.`,
		hint: 'Upgrade Themewright. Or delete that file, and the next deploy cannot tell what was edited on the server.',
	});
}

/** `scratch` is a folder in wp-content that is ours. */
export async function writeRecord({ server, content }: Site, scratch: string, folders: DeployRecord): Promise<void> {
	await server.write(`${scratch}/record.php`, asJson({ format: FORMAT, folders }, GUARD), 0o644);
	await server.replace(`${scratch}/record.php`, `${content}/${RECORD}`);
}

/** What PHP and file browsers leave behind is nobody's edit. */
const isNoise = (name: string): boolean => /(^|\/)(error_log|\.DS_Store|Thumbs\.db)$/.test(name);

export const realDifferences = (before: Hashes, after: Hashes): Difference[] =>
	differences(before, after).filter(([how, name]) => !isNoise(name) || how === 'changed');

/** The deployed version that the live files are closest to. */
export const closestVersion = (versions: Hashes[] = [], live: Hashes): Hashes | undefined =>
	versions.toSorted((a, b) => realDifferences(a, live).length - realDifferences(b, live).length)[0];
