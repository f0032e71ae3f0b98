// Runs WebAssembly PHP as a command, with this machine's files and this process's input, output and exit status.
import { createRequire } from 'node:module';
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import type { ReadableStream } from 'node:stream/web';
import { messageOf } from '../disk/diagnostic.ts';
import { WASM_FOLDER } from './php-server.ts';
import type { WasmCommand } from './wp-cli.ts';

interface Php {
	mkdir(folder: string): void;
	mount(folder: string, handler: unknown): Promise<unknown>;
	cli(
		args: string[],
		options: { env: object },
	): Promise<{ stdout: ReadableStream; stderr: ReadableStream; exitCode: Promise<number> }>;
}

const { folder, phpVersion, args } = JSON.parse(process.argv[2] ?? '') as WasmCommand;
const load = createRequire(process.env.THEMEWRIGHT_PLAYGROUND ?? '');
const { RecommendedPHPVersion } = load('@wp-playground/common') as { RecommendedPHPVersion: string };
const { PHP } = load('@php-wasm/universal') as { PHP: new (runtime: number) => Php };
const { loadNodeRuntime, createNodeFsMountHandler, useHostFilesystem } = load('@php-wasm/node') as {
	loadNodeRuntime: (version: string, options: object) => Promise<number>;
	createNodeFsMountHandler: (folder: string) => unknown;
	useHostFilesystem: (php: Php) => void;
};

async function run(): Promise<void> {
	const options = { emscriptenOptions: { processId: process.pid } };
	const php = new PHP(await loadNodeRuntime(phpVersion ?? RecommendedPHPVersion, options));
	php.mkdir(WASM_FOLDER);
	await php.mount(WASM_FOLDER, createNodeFsMountHandler(folder));
	useHostFilesystem(php);
	// It can start no program. Told so, WP-CLI does without a pager, and says which commands need one.
	const ini = [
		'-d',
		'disable_functions=proc_open,proc_close,popen,exec,shell_exec,system,passthru',
		'-d',
		'html_errors=0',
	];
	const env = { ...process.env, SHELL_PIPE: String(!process.stdout.isTTY) };
	const { stdout, stderr, exitCode } = await php.cli(['php', ...ini, ...args], { env });
	await Promise.allSettled([
		pipeline(Readable.fromWeb(stdout), process.stdout, { end: false }),
		pipeline(Readable.fromWeb(stderr), process.stderr, { end: false }),
	]);
	const status = await exitCode;
	process.stdout.write('', () => process.stderr.write('', () => process.exit(status)));
}

// Playground catches what is thrown inside PHP, and would then wait for ever.
function fail(error: unknown): void {
	process.stderr.write(`WebAssembly PHP stopped: ${messageOf(error)}\n`, () => process.exit(1));
}
process.on('uncaughtException', fail).on('unhandledRejection', fail);
run().catch(fail);
