// Chooses a PHP runtime, starts the site's server on it in a child process, and restarts the server if it dies.
import { type ChildProcess, execFile, spawn } from 'node:child_process';
import { promisify } from 'node:util';
import { UserError } from '../disk/diagnostic.ts';
import { childArguments, packageFile } from '../disk/installation.ts';
import type { Access } from './access.ts';
import { MAX_HEADER_BYTES } from './port.ts';
import { noProxyOnLoopback, reachDirectly } from './proxy.ts';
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

/** The settings that a `*-php.child.ts` gets as JSON. The child sends one message back when it is serving. */
export interface ServerSettings {
	folder: string;
	port: number;
	access: Access;
	/** For WebAssembly: Playground's entry file, and the PHP version if not its default. */
	playground?: string;
	phpVersion?: string;
}

interface PhpServer {
	/** Settles when the server has ended, for whatever reason. */
	ended: Promise<void>;
	stop(): Promise<void>;
}

/** Where WebAssembly PHP sees the site's folder. */
export const WASM_FOLDER = '/site';

function killWithWorkers(child: ChildProcess): void {
	try {
		if (process.platform === 'win32') child.kill();
		else if (child.pid) process.kill(-child.pid, 'SIGKILL');
	} catch {
		// They have all ended already.
	}
}

/**
 * Starts PHP under a Node process that leads a process group of its own. That process ends the group when its channel
 * to us closes, so no server outlives us even if we are killed.
 */
export async function startPhpServer(
	runtime: Runtime,
	settings: ServerSettings,
	{ env, signal }: Installer,
): Promise<PhpServer> {
	signal?.throwIfAborted();
	reachDirectly(settings.port);
	const program = childArguments(`gulp/site/${runtime}-php.child.ts`);
	const preloads = runtime === 'wasm' ? ['no-page-sockets.cjs', 'playground-locks.cjs'] : [];
	const flags = preloads.flatMap((name) => ['--require', packageFile(`gulp/site/${name}`)]);
	const child = spawn(
		process.execPath,
		[`--max-http-header-size=${MAX_HEADER_BYTES}`, ...flags, ...program, JSON.stringify(settings)],
		{
			cwd: settings.folder,
			env: { ...env, ...noProxyOnLoopback(env), THEMEWRIGHT_PLAYGROUND: settings.playground },
			detached: process.platform !== 'win32',
			stdio: ['ignore', 'ignore', 'pipe', 'ipc'],
		},
	);
	let said = '';
	child.stderr?.on('data', (chunk) => (said = `${said}${chunk}`.slice(-2000)));
	child.once('exit', () => killWithWorkers(child));

	// The workers share the pipe, so it closes only when the last of them has gone.
	const ended = new Promise<void>((resolve) => child.once('close', () => resolve()).once('error', () => resolve()));
	const stop = (): Promise<void> => {
		if (child.exitCode === null && child.signalCode === null) killWithWorkers(child);
		return ended;
	};

	const abort = (): void => void stop();
	signal?.addEventListener('abort', abort);
	const isServing = await Promise.race([new Promise((resolve) => child.once('message', resolve)), ended]);
	signal?.removeEventListener('abort', abort);
	if (isServing) return { ended, stop };
	signal?.throwIfAborted();
	throw new UserError({ message: `The embedded site's PHP server did not start:\n${said.trim()}` });
}

/** Runs a server until the returned function is called, starting it again whenever it dies. */
export async function keepRunning(
	start: () => Promise<PhpServer>,
	onRestart?: (error?: unknown) => void,
): Promise<() => Promise<void>> {
	let isStopped = false;
	let server: Promise<PhpServer | undefined>;
	const supervise = (running: PhpServer): PhpServer => {
		void running.ended.then(() => {
			if (isStopped) return;
			onRestart?.();
			server = start().then(supervise, (error) => void (isStopped || onRestart?.(error)));
		});
		return running;
	};
	await (server = start().then(supervise));
	return async () => {
		isStopped = true;
		await (await server)?.stop();
	};
}
