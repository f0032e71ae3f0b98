import { existsSync, readdirSync } from 'node:fs';
import path from 'node:path';
import { hashOf } from '../disk/hash.ts';
import { findPackage, packageFile, packageManifest, runsFromSource } from '../disk/installation.ts';
import { perRun } from './run.ts';

/** What package managers rewrite on every install, which covers the packages of our packages. */
const INSTALL_RECORDS = ['node_modules/.package-lock.json', 'pnpm-lock.yaml', 'yarn.lock', 'bun.lock'];

/** This process goes on running the code that it started with, whatever happens to its files. */
let ownCode: string | undefined;

function filesOfOurs(): string[] {
	const folder = packageFile(runsFromSource() ? 'gulp' : 'lib');
	const files = readdirSync(folder, { recursive: runsFromSource(), encoding: 'utf8' });
	return files.sort().map((file) => folder + path.sep + file);
}

/** What tells the versions of the packages that we run: the record of their install, or else their own manifests. */
function versionFiles(root: string): string[] {
	const home = packageFile();
	const installedIn = path.dirname(path.dirname(findPackage('postcss', [home]) ?? home));
	const recordsIn = (folder: string): string[] => INSTALL_RECORDS.map((file) => path.join(folder, file));
	const names = recordsIn(installedIn).some(existsSync)
		? []
		: [...Object.keys(packageManifest().dependencies), 'caniuse-lite'];
	const manifests = names.map((name) => path.join(findPackage(name, [home]) ?? home, 'package.json'));
	return [...recordsIn(root), ...recordsIn(installedIn), ...manifests];
}

/** One hash for Themewright's own code and the versions of the packages that it runs. It is part of every cache key. */
export const toolchain = perRun(({ fingerprints, project }): string => {
	const hashOfAll = (files: string[]): string => hashOf(files.map((file) => fingerprints.hash(file)).join());
	return (ownCode ??= hashOfAll(filesOfOurs())) + hashOfAll(versionFiles(project.paths.root));
});
