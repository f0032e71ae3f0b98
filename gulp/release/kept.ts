// The production zips of the last few versions, in .themewright/releases/, for `compare --against VERSION`.
import { readFileSync } from 'node:fs';
import path from 'node:path';
import type { Project } from '../config/project.ts';
import { hashOf } from '../disk/hash.ts';
import { isObject } from '../disk/json.ts';
import { isFile, statOf } from '../disk/paths.ts';
import { copyWhole, removeFiles, writeWhole } from '../disk/write.ts';

const MOST_KEPT = 5;
const FORMAT = 1;

export interface KeptRelease {
	slug: string;
	version: string;
	/** An absolute path. */
	zip: string;
}

/** An entry of index.json. The hash shows that the file is still the one that we put there. */
interface Listed extends Omit<KeptRelease, 'zip'> {
	name: string;
	hash: string;
}

const folderOf = ({ paths }: Project): string => path.join(paths.state, 'releases');

function readIndex(project: Project): Listed[] {
	try {
		const { format, releases } = JSON.parse(readFileSync(path.join(folderOf(project), 'index.json'), 'utf8')) as {
			format: number;
			releases: Listed[];
		};
		if (format !== FORMAT) return [];
		const isWhole = (one: Listed): boolean =>
			isObject(one) && [one.slug, one.version, one.hash].every((text) => typeof text === 'string');
		return releases.filter(
			(one) => isWhole(one) && one.name === path.basename(one.name) && isFile(path.join(folderOf(project), one.name)),
		);
	} catch {
		return [];
	}
}

/** The last to be bundled comes first. */
export const keptReleases = (project: Project): KeptRelease[] =>
	readIndex(project).map(({ slug, version, name }) => ({ slug, version, zip: path.join(folderOf(project), name) }));

/** Keeps a copy of a zip, and lets the oldest go. A file there that is not as we wrote it stays. */
export async function keepRelease(
	project: Project,
	{ slug, version, zip }: KeptRelease,
	hashOfFile: (file: string) => string,
): Promise<void> {
	const folder = folderOf(project);
	const ours = readIndex(project).filter(({ name, hash }) => hashOfFile(path.join(folder, name)) === hash);
	const safe = version.replace(/[^\w.+-]/g, '_').slice(0, 60);
	const entry = {
		slug,
		version,
		name: `${slug}-${safe}${safe === version ? '' : `-${hashOf(version).slice(0, 6)}`}.zip`,
		hash: hashOfFile(zip),
	};
	if (ours[0]?.name === entry.name && ours[0].hash === entry.hash) return;

	const file = path.join(folder, entry.name);
	const others = ours.filter(({ name }) => name !== entry.name);
	if (others.length === ours.length && statOf(file) && hashOfFile(file) !== entry.hash) return;
	copyWhole(project.paths.state, file, zip);
	const releases = [entry, ...others.slice(0, MOST_KEPT - 1)];
	writeWhole(
		project.paths.state,
		path.join(folder, 'index.json'),
		`${JSON.stringify({ format: FORMAT, releases }, null, '\t')}\n`,
	);
	await removeFiles(
		others.slice(MOST_KEPT - 1).map(({ name }) => path.join(folder, name)),
		folder,
	);
}
