// What deploys have replaced, in .themewright/deploys/<site>/<time>/, for `--rollback`.
import fs from 'node:fs';
import path from 'node:path';
import { type Project, UserError } from '../../api/tasks.ts';
import { asJson, differences, type Files, type Hashes, hashesOf } from './folders.ts';
import type { Target } from './target.ts';

const FORMAT = 1;
const INDEX = 'deploy.json';

/** Such as `themes/heron`, with the files that were there, if it was there, and those that replaced them. */
type Replaced = Record<string, { before?: Hashes; after: Hashes }>;

interface Index {
	format: number;
	to: string;
	isRollback: boolean;
	folders: Replaced;
}

const homeOf = ({ paths }: Project, { name }: Target): string => path.join(paths.state, 'deploys', name);

/** Returns the backup's folder. Its index is written last, so a backup that has one is whole. */
export function keepBackup(
	project: Project,
	target: Target,
	isRollback: boolean,
	replaced: { folder: string; before?: Files; after: Files }[],
): string {
	const backup = path.join(homeOf(project, target), new Date().toISOString().replace(/:/g, '-'));
	const write = (name: string, bytes: Uint8Array): void => {
		fs.mkdirSync(path.dirname(path.join(backup, name)), { recursive: true });
		// Two names that differ only in case are one on some disks.
		fs.writeFileSync(path.join(backup, name), bytes, { flag: 'wx' });
	};
	try {
		for (const { folder, before = [] } of replaced)
			for (const [name, bytes] of before) write(`${folder}/${name}`, bytes);
		const folders = Object.fromEntries(
			replaced.map(({ folder, before, after }) => [
				folder,
				{ before: before && hashesOf(before), after: hashesOf(after) },
			]),
		);
		write(INDEX, asJson({ format: FORMAT, to: target.to, isRollback, folders } satisfies Index));
		return backup;
	} catch (error) {
		dropBackup(backup);
		throw new UserError({
			message: `The live files could not be kept, so nothing was deployed. ${(error as Error).message}`,
		});
	}
}

/** For a backup of files that are still live. */
export const dropBackup = (backup: string): void => fs.rmSync(backup, { recursive: true, force: true });

function indexAt(backup: string): Index | undefined {
	try {
		const index = JSON.parse(fs.readFileSync(path.join(backup, INDEX), 'utf8')) as Index;
		return index.format === FORMAT ? index : undefined;
	} catch {
		return undefined;
	}
}

export interface Backup {
	path: string;
	folders: Replaced;
}

/** The backups of deploys to this site, the latest first. */
export function backupsOf(project: Project, target: Target): Backup[] {
	const home = homeOf(project, target);
	return (fs.existsSync(home) ? fs.readdirSync(home).sort().reverse() : []).flatMap((name) => {
		const index = indexAt(path.join(home, name));
		return index?.to === target.to && !index.isRollback ? { path: path.join(home, name), folders: index.folders } : [];
	});
}

export function filesOfBackup(backup: Backup, folder: string): Files {
	const [top, hashes] = [path.join(backup.path, folder), backup.folders[folder]?.before ?? {}];
	const names = Object.keys(hashes).filter((name) => fs.existsSync(path.join(top, name)));
	const files: Files = new Map(names.map((name) => [name, fs.readFileSync(path.join(top, name))]));
	const [[how, name] = []] = differences(hashes, hashesOf(files));
	if (name)
		throw new UserError({
			file: path.join(top, name),
			message: `This file of the backup has been ${how}, so nothing was rolled back.`,
		});
	return files;
}
