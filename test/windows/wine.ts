// Windows Node under Wine, running this checkout's lib/ and node_modules/. What is fetched stays in the user's cache.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import path from 'node:path';
import { runNpm } from '../../gulp/site/pinned-packages.ts';
import { cacheName, installOnce, userCache } from '../../gulp/site/user-cache.ts';
import { REPOSITORY, scratchFolder, USER_ENV } from '../support/project.ts';
import { onPath } from '../support/requires.ts';

const DEBIAN_PACKAGES = ['wine', 'wine64', 'binutils-mingw-w64-x86-64'];
// Node 24 crashes at its start under Wine 8.
const NODE = 'nodejs=20.20.0';
const installer = { env: process.env };

/** A path of this machine, on Wine's drive Z. */
export const onDriveZ = (file) => `Z:${file.replaceAll('/', '\\')}`;

function installWine() {
	if (onPath('wine') && onPath('x86_64-w64-mingw32-ld')) return;
	if (!onPath('apt-get')) throw new Error(`This test needs Linux, with ${DEBIAN_PACKAGES.join(', ')}.`);
	const [program, ...first] = [...(process.getuid() === 0 ? [] : ['sudo']), 'apt-get', '-qq'];
	for (const args of [['update'], ['install', '-y', '--no-install-recommends', ...DEBIAN_PACKAGES]])
		execFileSync(program, [...first, ...args], { stdio: 'inherit' });
}

/** conda-forge's node.exe, since Node's makers publish none on npm. */
const windowsNode = () =>
	installOnce(cacheName('windows-node', NODE), installer, async (scratch) => {
		if (!onPath('micromamba')) throw new Error('This test needs micromamba on the PATH, to fetch Node for Windows.');
		const prefix = path.join(scratch, 'node');
		const from = ['--override-channels', '--channel', 'conda-forge', '--platform', 'win-64'];
		execFileSync('micromamba', ['create', '--yes', '--quiet', '--no-deps', '--prefix', prefix, ...from, NODE], {
			env: { ...process.env, MAMBA_ROOT_PREFIX: scratch },
			stdio: 'inherit',
		});
		return prefix;
	});

/** A node_modules with the Windows binaries of the packages that build, at the lock file's versions. */
async function windowsPackages() {
	const { packages } = JSON.parse(fs.readFileSync(path.join(REPOSITORY, 'package-lock.json'), 'utf8'));
	const binaries = ['@esbuild/win32-x64', '@img/sharp-win32-x64'];
	const specs = binaries.map((name) => `${name}@${packages[`node_modules/${name}`].version}`);
	return installOnce(cacheName('windows-packages', specs.join()), installer, async (scratch) => {
		// npm refuses another system's packages unless it is forced.
		await runNpm(['install', '--force', '--no-bin-links', ...specs], scratch, installer);
		return path.join(scratch, 'node_modules');
	});
}

const wineEnv = (prefix) => ({
	...USER_ENV,
	WINEPREFIX: prefix,
	WINEARCH: 'win64',
	WINEDEBUG: '-all',
	WINEDLLOVERRIDES: 'mscoree=;mshtml=;winemenubuilder.exe=d',
	LC_ALL: 'C.UTF-8',
});

/** Ends every program of one prefix, and no other's. */
async function stopWine(env) {
	for (const flag of ['-k', '-w']) await once(spawn('wineserver', [flag], { env, stdio: 'ignore' }), 'close');
}

const windowsPrefix = () =>
	installOnce('windows-prefix-1', installer, async (scratch) => {
		const prefix = path.join(scratch, 'prefix');
		const env = wineEnv(prefix);
		const run = (program, ...args) => execFileSync(program, args, { cwd: scratch, env, stdio: 'ignore' });
		try {
			run('wineboot', '-i');
			run('wine', 'winecfg', '-v', 'win10');
		} finally {
			await stopWine(env);
		}
		// esbuild asks for ProcessPrng, which Wine 8 has only under an older name.
		const library = 'bcryptprimitives.dll';
		const definition = `LIBRARY ${library}\nEXPORTS\nProcessPrng=advapi32.SystemFunction036\n`;
		fs.writeFileSync(path.join(scratch, 'forward.def'), definition);
		const target = path.join(prefix, 'drive_c/windows/system32', library);
		run('x86_64-w64-mingw32-as', '/dev/null', '-o', 'empty.o');
		run('x86_64-w64-mingw32-ld', '--shared', '-e', '0', '-o', target, 'empty.o', 'forward.def');
		return prefix;
	});

/** Sets up what is missing, and gives the means to run Windows Node. `folder` is an empty C:\sites. */
export async function startWindows() {
	const program = path.join(await windowsNode(), 'node.exe');
	installWine();
	const [packages, prefix] = await Promise.all([windowsPackages(), windowsPrefix()]);
	const env = {
		...wineEnv(prefix),
		NO_COLOR: '1',
		NODE_PATH: onDriveZ(packages),
		NODE_OPTIONS: `--require ${JSON.stringify(onDriveZ(path.join(import.meta.dirname, 'wine-gaps.cjs')))}`,
		THEMEWRIGHT_CACHE: onDriveZ(userCache(process.env)),
	};
	const folder = path.join(prefix, 'drive_c/sites');
	fs.rmSync(folder, { recursive: true, force: true });
	fs.mkdirSync(folder);

	function node(cwd, ...args) {
		// Node under Wine cannot write to a Unix pipe.
		const log = path.join(scratchFolder(), 'output');
		const file = fs.openSync(log, 'a');
		const child = spawn('wine', [program, ...args], { cwd, env, stdio: ['ignore', file, file] });
		fs.closeSync(file);
		const output = () => fs.readFileSync(log, 'utf8');
		const ended = once(child, 'close').then(([code]) => ({ code, output: output() }));
		return { output, ended, stop: () => (child.kill('SIGKILL'), ended) };
	}
	return { folder, node, stop: () => stopWine(env) };
}
