// Installs what is measured in a folder outside the repository. The peers and the libraries stay there between runs.
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { packageFile, packageManifest } from '../../gulp/disk/installation.ts';
import { writeFiles } from './theme.ts';

const { version, devDependencies } = packageManifest();
const [GULP, SASS] = ['gulp', 'sass-embedded'].map((name) => `${name}@${devDependencies[name]}`);

const home = path.join(os.tmpdir(), 'themewright-bench');
const [ours, theirs, viteHome] = ['ours', 'wp-scripts', 'vite'].map((name) => path.join(home, name));

/** The libraries lie above all three tools, so that each builds the very same files. */
const OTHERS = {
	[home]: ['bootstrap@5', '@popperjs/core@2', 'swiper@14', 'date-fns@4'],
	[theirs]: ['@wordpress/scripts@35'],
	[viteHome]: ['vite@8', SASS],
};

export const TOOLS = {
	ours,
	theirs,
	viteHome,
	libraries: path.join(home, 'node_modules'),
	vite: path.join(viteHome, 'node_modules/vite/bin/vite.js'),
	gulp: path.join(ours, 'node_modules/gulp/bin/gulp.js'),
	command: path.join(ours, 'node_modules/themewright/lib/cli.js'),
	wpScripts: path.join(theirs, 'node_modules/@wordpress/scripts/bin/wp-scripts.js'),
};

const node = (cwd, ...args) => execFileSync(process.execPath, args, { cwd, stdio: ['ignore', 'pipe', 'inherit'] });

const npm = (cwd, ...args) =>
	node(cwd, process.env.npm_execpath, ...args, '--ignore-scripts', '--no-audit', '--no-fund', '--loglevel=error');

function install(folder, packages) {
	if (!fs.existsSync(path.join(folder, 'package.json'))) writeFiles(folder, { 'package.json': '{ "private": true }' });
	npm(folder, 'install', ...packages);
}

export function installTools() {
	for (const [folder, packages] of Object.entries(OTHERS)) {
		const isThere = (wanted) => fs.existsSync(path.join(folder, 'node_modules', wanted.replace(/(?<!^)@.*/, '')));
		if (packages.every(isThere) && isThere('.package-lock.json')) continue;
		console.log(`Installing ${packages.join(', ')} in ${folder}`);
		install(folder, packages);
	}
	console.log(`Packing Themewright, and installing it in ${ours}`);
	fs.mkdirSync(ours, { recursive: true });
	node(packageFile(), '--import', 'tsx', 'scripts/compile.ts');
	npm(packageFile(), 'pack', '--pack-destination', ours);
	fs.rmSync(path.join(ours, 'node_modules/themewright'), { recursive: true, force: true });
	install(ours, [`./themewright-${version}.tgz`, GULP, SASS]);
}
