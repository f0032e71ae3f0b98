import { execFile } from 'node:child_process';
import { createHash } from 'node:crypto';
import { createReadStream, existsSync } from 'node:fs';
import { readdir } from 'node:fs/promises';
import path from 'node:path';
import { pipeline } from 'node:stream/promises';
import { promisify } from 'node:util';
import { messageOf, UserError } from '../disk/diagnostic.ts';
import type { Installer } from './user-cache.ts';

interface PinnedPackage {
	name: string;
	version: string;
	integrity: string;
}

/** npm's own script where it can be found, because on Windows the `npm` command needs a shell. */
function npmCommand(env: Installer['env']): [string, ...string[]] {
	const beside = path.join(path.dirname(process.execPath), 'node_modules/npm/bin/npm-cli.js');
	const script = [env.npm_execpath, beside].find((file) => file?.endsWith('npm-cli.js') && existsSync(file));
	return script ? [process.execPath, script] : ['npm'];
}

/** Runs the user's npm, with their registry and credentials, in a folder of ours. No package's script is run. */
export async function runNpm(args: string[], folder: string, { env, signal }: Installer): Promise<void> {
	const [command, ...script] = npmCommand(env);
	const flags = ['--prefix', folder, '--ignore-scripts', '--no-audit', '--no-fund', '--loglevel=error'];
	try {
		await promisify(execFile)(command, [...script, ...args, ...flags], { cwd: folder, env, signal });
	} catch (error) {
		signal?.throwIfAborted();
		const said = (error as { stderr?: string }).stderr?.trim() || messageOf(error);
		throw new UserError({
			message: `"npm ${args.join(' ')}" failed while installing the embedded WordPress:\n${said}`,
			hint: 'The first run needs the npm registry. To use a site of your own, set dev.browserSync.proxyURL.',
		});
	}
}

/** Unpacks some paths of a package, without its dependencies, into `<folder>/package`, which it returns. */
export async function unpackPackage(
	{ name, version, integrity }: PinnedPackage,
	paths: string[],
	folder: string,
	installer: Installer,
): Promise<string> {
	await runNpm(['pack', `${name}@${version}`], folder, installer);
	const file = path.join(folder, (await readdir(folder)).find((entry) => entry.endsWith('.tgz')) ?? '');

	const hash = createHash('sha512');
	await pipeline(createReadStream(file), hash);
	if (`sha512-${hash.digest('base64')}` !== integrity) {
		throw new UserError({
			message: `${name}@${version} is not the package that Themewright was tested with: its checksum differs.`,
			hint: 'Check which registry npm uses, with "npm config get registry".',
		});
	}

	const { extract } = await import('tar');
	await extract(
		{ file, cwd: folder, preserveOwner: false },
		paths.map((entry) => `package/${entry}`),
	);
	return path.join(folder, 'package');
}
