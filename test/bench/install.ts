// Installs what is measured in a folder outside the repository. The peers stay there between runs.
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { packageFile, packageManifest } from '../../gulp/disk/installation.ts';
import { writeFiles } from './theme.ts';

const PEERS = { 'wp-scripts': '@wordpress/scripts@35', vite: 'vite@8' };

const npm = (cwd, ...args) =>
	execFileSync(process.execPath, [process.env.npm_execpath, ...args, '--no-audit', '--no-fund', '--loglevel=error'], {
		cwd,
		stdio: ['ignore', 'pipe', 'inherit'],
	});

const home = path.join(os.tmpdir(), 'themewright-bench');
const [ours, theirs, viteHome] = ['ours', ...Object.keys(PEERS)].map((name) => path.join(home, name));

export const TOOLS = {
	ours,
	theirs,
	viteHome,
	vite: path.join(viteHome, 'node_modules/vite/bin/vite.js'),
	gulp: path.join(ours, 'node_modules/gulp/bin/gulp.js'),
	wpScripts: path.join(theirs, 'node_modules/@wordpress/scripts/bin/wp-scripts.js'),
};

export function installTools(hasPeers) {
	for (const [name, wanted] of hasPeers ? Object.entries(PEERS) : []) {
		const folder = path.join(home, name);
		if (fs.existsSync(path.join(folder, 'node_modules/.package-lock.json'))) continue;
		console.log(`Installing ${wanted} in ${folder}`);
		writeFiles(folder, { 'package.json': '{ "private": true }' });
		npm(folder, 'install', '--ignore-scripts', wanted);
	}
	console.log(`Packing Themewright, and installing it in ${ours}`);
	const { version, devDependencies } = packageManifest();
	fs.mkdirSync(ours, { recursive: true });
	if (!fs.existsSync(path.join(ours, 'package.json'))) writeFiles(ours, { 'package.json': '{ "private": true }' });
	npm(packageFile(), 'pack', '--pack-destination', ours);
	fs.rmSync(path.join(ours, 'node_modules/themewright'), { recursive: true, force: true });
	npm(
		ours,
		'install',
		'--ignore-scripts',
		`./themewright-${version}.tgz`,
		...['gulp', 'sass-embedded'].map((name) => `${name}@${devDependencies[name]}`),
	);
}
