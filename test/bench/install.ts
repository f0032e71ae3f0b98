// Installs what is measured in a folder outside the repository. The peers stay there between runs.
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { packageFile, packageManifest } from '../../gulp/project/installation.ts';
import { writeFiles } from './theme.ts';

const WP_SCRIPTS = '@wordpress/scripts@35';

const npm = (cwd, ...args) =>
	execFileSync(process.execPath, [process.env.npm_execpath, ...args, '--no-audit', '--no-fund', '--loglevel=error'], {
		cwd,
		stdio: ['ignore', 'pipe', 'inherit'],
	});

export function installTools(home, hasPeers = true) {
	const [ours, theirs] = ['ours', 'wp-scripts'].map((name) => path.join(home, name));
	if (hasPeers && !fs.existsSync(path.join(theirs, 'node_modules/.package-lock.json'))) {
		console.log(`Installing ${WP_SCRIPTS} in ${theirs}`);
		writeFiles(theirs, { 'package.json': '{ "private": true }' });
		npm(theirs, 'install', '--ignore-scripts', WP_SCRIPTS);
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
	return {
		ours,
		theirs,
		gulp: path.join(ours, 'node_modules/gulp/bin/gulp.js'),
		wpScripts: path.join(theirs, 'node_modules/@wordpress/scripts/bin/wp-scripts.js'),
	};
}
