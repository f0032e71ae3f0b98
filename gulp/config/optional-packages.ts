import fs from 'node:fs';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { type Problem, UserError } from '../disk/diagnostic.ts';
import { packageFile, packageManifest } from '../disk/installation.ts';
import { isFile } from '../disk/paths.ts';
import type { Project } from './project.ts';

/** Where the user's packages are looked for: beside the theme, in the project, then beside Themewright. */
export const packageRoots = ({ paths }: Project): string[] => [...new Set([paths.theme, paths.root, packageFile()])];

/** The file that importing a package, or a path relative to the project, would load. */
export async function resolvePackage(project: Project, name: string): Promise<string | undefined> {
	const { default: enhanced } = await import('enhanced-resolve');
	const resolve = enhanced.create.sync({
		// Its own file system remembers a missing file for seconds, so `watch` would not find one that was just made.
		fileSystem: fs,
		conditionNames: ['node', 'import', 'require'],
		extensions: ['.js', '.cjs', '.mjs'],
	});
	for (const folder of name.startsWith('.') ? [project.paths.root] : packageRoots(project)) {
		try {
			const file = resolve(folder, name);
			if (file) return file;
		} catch {
			// It may be in the next folder.
		}
	}
	return undefined;
}

/** The command that installs packages, at the versions that we work with where they are our peers. */
export function installCommand(...names: string[]): string {
	const peers = packageManifest().peerDependencies;
	const pinned = names.map((name) => {
		const major = /^\^(\d+)/.exec(peers[name] ?? '')?.[1];
		return major ? `${name}@${major}` : name;
	});
	return `npm install --save-dev ${pinned.join(' ')}`;
}

function hintFor({ paths }: Project, name: string): string {
	if (name.startsWith('.') || path.isAbsolute(name)) return 'Paths start at the project.';
	if (isFile(path.join(paths.root, name))) return `For the file of that name, write "./${name}".`;
	return `Run: ${installCommand(name.split('/', name.startsWith('@') ? 2 : 1).join('/'))}`;
}

/** The file of a package that the user installs, or an error that says how to install it. `where` is what needs it. */
export async function requirePackage(project: Project, name: string, where: Partial<Problem> = {}): Promise<string> {
	const file = await resolvePackage(project, name);
	if (file) return file;
	throw new UserError({
		message: `"${name}" ${name.startsWith('.') ? 'does not exist' : 'is not installed'}.`,
		hint: hintFor(project, name),
		...where,
	});
}

export async function importOptional<Module>(
	project: Project,
	name: string,
	where?: Partial<Problem>,
): Promise<Module> {
	return (await import(pathToFileURL(await requirePackage(project, name, where)).href)) as Module;
}
