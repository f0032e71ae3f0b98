// How a project comes to depend on Themewright, which is not on the public registry, so that `npm ci` works in any
// checkout of the project.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { hashOf } from '../../disk/hash.ts';
import { packageFile, packageManifest } from '../../disk/installation.ts';
import { isFile, isWithin, relativePath } from '../../disk/paths.ts';
import { readText } from '../../disk/text.ts';

interface OwnDependency {
	/** The value for package.json. */
	spec: string;
	/** Files that the project needs for that value to resolve. */
	files: Record<string, Buffer>;
	/** Why `npm ci` may fail in another checkout, as lines under a heading. */
	sections: Record<string, string[]>;
}

interface Installer {
	dependencies?: Record<string, string>;
	devDependencies?: Record<string, string>;
	packages?: Record<string, { resolved?: string }>;
}

const readJson = (file: string): Installer => (isFile(file) ? (JSON.parse(readText(file)) as Installer) : {});

/**
 * The spec in the package.json that installed Themewright, or else the one that npm recorded. npx has such a
 * package.json too.
 */
function recordedSpec(installer: string): string | undefined {
	const { dependencies, devDependencies } = readJson(path.join(installer, 'package.json'));
	const { packages } = readJson(path.join(installer, 'node_modules/.package-lock.json'));
	return devDependencies?.themewright ?? dependencies?.themewright ?? packages?.['node_modules/themewright']?.resolved;
}

/** A global install keeps no record of where it came from, so a tarball is made of it. */
async function repack(home: string): Promise<Buffer> {
	const { create } = await import('tar');
	const contents = readdirSync(home).filter((entry) => entry !== 'node_modules');
	return create({ cwd: home, prefix: 'package', gzip: true, portable: true }, contents).concat();
}

const forCi = (lines: string[]): OwnDependency['sections'] => ({ 'For CI': lines });

const onThisMachine = (spec: string): OwnDependency => ({
	spec,
	files: {},
	sections: forCi([
		`Themewright comes from ${spec}, which other machines lack.`,
		'Run "npm pack" there, move the tarball into the project, and install that.',
	]),
});

/** Many a .gitignore for Node lists `*.tgz`. */
async function inProject(project: string, name: string, files: OwnDependency['files']): Promise<OwnDependency> {
	const { default: ignore } = await import('ignore');
	const list = path.join(project, '.gitignore');
	const isIgnored = isFile(list) && ignore().add(readText(list)).ignores(name);
	const lines = isIgnored ? [`.gitignore leaves out ${name}, which "npm ci" needs. Add the line: !/${name}`] : [];
	return { spec: `file:${name}`, files, sections: forCi(lines) };
}

/** Another build of the same version may be there already, and is not the one that runs now. */
function copied(project: string, tarball: Buffer): Promise<OwnDependency> {
	const stem = `themewright-${packageManifest().version}`;
	const usual = path.join(project, `${stem}.tgz`);
	const isFree = !existsSync(usual) || (isFile(usual) && readFileSync(usual).equals(tarball));
	const name = isFree ? `${stem}.tgz` : `${stem}-${hashOf(tarball).slice(0, 8)}.tgz`;
	return inProject(project, name, { [name]: tarball });
}

/** A project depends on Themewright the way that the copy in `home` was installed. A tarball is copied into it. */
export async function ownDependency(project: string, home = packageFile()): Promise<OwnDependency> {
	const [installer = '', inside] = home.split(`${path.sep}node_modules${path.sep}`);
	const spec = inside === undefined ? `file:${home}` : recordedSpec(installer);
	if (spec?.startsWith('git+file:')) return onThisMachine(spec);
	if (spec && !spec.startsWith('file:')) return { spec, files: {}, sections: {} };

	const source = spec && path.resolve(installer, spec.slice('file:'.length));
	if (!source || !existsSync(source)) return copied(project, await repack(home));
	if (source !== project && isWithin(project, source)) return inProject(project, relativePath(project, source), {});
	return isFile(source)
		? copied(project, readFileSync(source))
		: onThisMachine(`file:${relativePath(project, source)}`);
}

/** The command that adds what a project's own package.json lacks, or takes from a file outside the project. */
export function installStep(root: string, spec: string): string {
	const manifest = isFile(path.join(root, 'package.json')) ? readText(path.join(root, 'package.json')) : '';
	const isOutside = (value = ''): boolean =>
		value.startsWith('file:') && !isWithin(root, path.resolve(root, value.slice('file:'.length)));
	const hasMoved = isOutside(/"themewright":\s*"([^"]+)"/.exec(manifest)?.[1]) && !isOutside(spec);
	const missing = [
		...(manifest.includes('"gulp":') ? [] : ['gulp@4']),
		...(manifest.includes('"themewright":') && !hasMoved ? [] : [/\s/.test(spec) ? `"${spec}"` : spec]),
	];
	return missing.length > 0 ? `npm install --save-dev ${missing.join(' ')}` : 'npm install';
}
