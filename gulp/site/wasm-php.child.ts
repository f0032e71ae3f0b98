// Serves a site with Playground's WebAssembly PHP for as long as the process that started this one lives.
import { mkdirSync, rmSync } from 'node:fs';
import type { RequestListener } from 'node:http';
import { Server } from 'node:net';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { messageOf } from '../disk/diagnostic.ts';
import { withAccessControl } from './access.ts';
import { type ServerSettings, WASM_FOLDER } from './php-server.ts';
import { LOOPBACK } from './port.ts';
import { documentRoot } from './site-files.ts';

const settings = JSON.parse(process.argv[2] ?? '') as ServerSettings;
const { folder, port, playground = '', phpVersion } = settings;

// Playground binds every interface and answers every request, and has no option for either.
const listen = Reflect.get(Server.prototype, 'listen') as (this: Server, ...args: unknown[]) => Server;
Server.prototype.listen = function (this: Server, first: unknown, ...rest: unknown[]) {
	for (const serve of this.listeners('request') as RequestListener[]) {
		this.off('request', serve).on('request', withAccessControl(settings, serve));
	}
	const callback = rest.filter((argument) => typeof argument === 'function');
	return listen.call(
		this,
		typeof first === 'object' ? { ...first, host: LOOPBACK } : { port: first, host: LOOPBACK },
		...callback,
	);
};
// In a GitHub codespace it would also publish the port.
delete process.env.CODESPACE_NAME;

// Its temporary files stay behind when it is killed, so they are kept where the next start clears them.
const temporary = path.join(folder, 'tmp');
rmSync(temporary, { recursive: true, force: true });
mkdirSync(temporary);
process.env.TMPDIR = process.env.TEMP = temporary;

async function serve(): Promise<void> {
	const { runCLI } = (await import(pathToFileURL(playground).href)) as { runCLI: (options: object) => Promise<void> };
	await runCLI({
		command: 'server',
		port,
		php: phpVersion,
		verbosity: 'quiet',
		workers: 2,
		followSymlinks: true,
		skipSqliteSetup: true,
		wordpressInstallMode: 'do-not-attempt-installing',
		'mount-before-install': [
			{ hostPath: documentRoot(folder), vfsPath: '/wordpress' },
			{ hostPath: folder, vfsPath: WASM_FOLDER },
		],
	});
	// Its first reply is a redirect to the same address.
	await fetch(`http://${LOOPBACK}:${port}/`, { redirect: 'manual' });
	process.send?.('serving');
}

process.once('disconnect', () => process.exit());
if (!process.connected) process.exit();
serve().catch((error) => process.stderr.write(messageOf(error), () => process.exit(1)));
