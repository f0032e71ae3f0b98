import { readdirSync } from 'node:fs';
import path from 'node:path';
import { hashOf } from '../disk/hash.ts';
import { findPackage, packageFile, packageManifest, runsFromSource } from '../project/installation.ts';
import { perRun } from './run.ts';

/** What package managers rewrite on every install, which covers the packages of our packages. */
const INSTALL_RECORDS = ['node_modules/.package-lock.json', 'pnpm-lock.yaml', 'yarn.lock', 'bun.lock'];

function ownCode(): string[] {
	const folder = packageFile(runsFromSource() ? 'gulp' : 'lib');
	const files = readdirSync(folder, { recursive: runsFromSource(), encoding: 'utf8' });
	return files.sort().map((file) => path.join(folder, file));
}

/** One hash for Themewright's own code and the versions of the packages that it runs. It is part of every cache key. */
export const toolchain = perRun((run): string => {
	const home = packageFile();
	const names = [...Object.keys(packageManifest().dependencies), 'caniuse-lite'];
	const manifests = names.map((name) => path.join(findPackage(name, [home]) ?? home, 'package.json'));
	const installedIn = path.dirname(path.dirname(findPackage('postcss', [home]) ?? home));
	const installs = [run.project.paths.root, installedIn].flatMap((folder) =>
		INSTALL_RECORDS.map((file) => path.join(folder, file)),
	);
	return hashOf([...ownCode(), ...manifests, ...installs].map((file) => run.fingerprints.hash(file)).join());
});
