// Themewright is not on the public registry, so a new project depends on it the way that it was installed itself.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { packageFile, packageManifest } from '../disk/installation.ts';
import { isFile, relativePath } from '../disk/paths.ts';

interface OwnDependency {
	/** The value for package.json. */
	spec: string;
	/** Files that the project needs for that value to resolve. */
	files: Record<string, Buffer>;
}

interface Installer {
	dependencies?: Record<string, string>;
	devDependencies?: Record<string, string>;
	packages?: Record<string, { resolved?: string }>;
}

const readJson = (file: string): Installer =>
	isFile(file) ? (JSON.parse(readFileSync(file, 'utf8')) as Installer) : {};

/** What the project that installed us asked for, or else what npm noted that it got. npx has such a project too. */
function recordedSpec(installer: string): string | undefined {
	const { dependencies, devDependencies } = readJson(path.join(installer, 'package.json'));
	const { packages } = readJson(path.join(installer, 'node_modules/.package-lock.json'));
	return devDependencies?.themewright ?? dependencies?.themewright ?? packages?.['node_modules/themewright']?.resolved;
}

/** A global install keeps no record of where it came from, so the project gets a tarball of it. */
async function repack(): Promise<OwnDependency> {
	const { create } = await import('tar');
	const name = `themewright-${packageManifest().version}.tgz`;
	const contents = readdirSync(packageFile()).filter((entry) => entry !== 'node_modules');
	const tarball = await create(
		{ cwd: packageFile(), prefix: 'package', gzip: true, portable: true },
		contents,
	).concat();
	return { spec: `file:${name}`, files: { [name]: tarball } };
}

export async function ownDependency(project: string): Promise<OwnDependency> {
	const local = (file: string): OwnDependency => ({ spec: `file:${relativePath(project, file)}`, files: {} });
	const [installer = '', inside] = packageFile().split(`${path.sep}node_modules${path.sep}`);
	if (inside === undefined) return local(packageFile());
	const spec = recordedSpec(installer);
	if (spec && !spec.startsWith('file:')) return { spec, files: {} };
	const file = spec && path.resolve(installer, spec.slice('file:'.length));
	return file && existsSync(file) ? local(file) : repack();
}
