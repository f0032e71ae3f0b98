import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { UserError } from '../disk/diagnostic.ts';
import type { Installer } from './user-cache.ts';

export type Runtime = 'native' | 'wasm';

export const WASM_PHP_VERSIONS = ['7.4', '8.0', '8.1', '8.2', '8.3', '8.4', '8.5'];

/** Whether the machine's own PHP can run WordPress on SQLite. The driver needs SQLite's STRICT tables. */
async function hasNativePhp(env: Installer['env']): Promise<boolean> {
	const probe = `$sqlite = (new PDO('sqlite::memory:'))->query('select sqlite_version()')->fetchColumn();
		exit(PHP_VERSION_ID >= 70400 && version_compare($sqlite, '3.37', '>=') ? 0 : 1);`;
	return promisify(execFile)('php', ['-r', probe], { env }).then(
		() => true,
		() => false,
	);
}

export async function chooseRuntime({
	runtime,
	phpVersion,
	env,
}: Installer & { runtime?: Runtime; phpVersion?: string }): Promise<Runtime> {
	if (runtime === 'native') {
		if (await hasNativePhp(env)) return runtime;
		throw new UserError({
			message:
				'This machine has no PHP that can run the embedded site: 7.4 or later, with pdo_sqlite on SQLite 3.37 or later.',
			hint: 'Install one, or remove dev.wordpress.runtime to use WebAssembly PHP.',
		});
	}
	if (phpVersion && !WASM_PHP_VERSIONS.includes(phpVersion)) {
		throw new UserError({
			message: `There is no WebAssembly PHP "${phpVersion}".`,
			hint: `dev.wordpress.phpVersion is one of ${WASM_PHP_VERSIONS.join(', ')}.`,
		});
	}
	return runtime ?? (!phpVersion && (await hasNativePhp(env)) ? 'native' : 'wasm');
}
