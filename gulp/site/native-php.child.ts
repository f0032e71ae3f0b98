// Serves a site with the machine's PHP for as long as the process that started this one lives.
import { spawn } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { createServer, request, type RequestListener } from 'node:http';
import { pipeline } from 'node:stream';
import { withAccessControl } from './access.ts';
import type { ServerSettings } from './php-server.ts';
import { freePort, LOOPBACK } from './port.ts';
import { documentRoot, phpFile } from './site-files.ts';

const settings = JSON.parse(process.argv[2] ?? '') as ServerSettings;
const { folder } = settings;

// PHP's server cannot run our access control. So this process takes the site's port, and forwards with a token that PHP
// requires.
const pass = randomUUID();
const forward: RequestListener = (incoming, response) => {
	const { method, url: path } = incoming;
	const headers = { ...incoming.headers, 'x-themewright-pass': pass };
	// PHP's server never answers `Expect`, and this server already has.
	delete headers.expect;
	const outgoing = request({ host: LOOPBACK, port, method, path, headers, agent: false }, (reply) =>
		pipeline(reply, response.writeHead(reply.statusCode ?? 502, reply.rawHeaders), () => undefined),
	);
	incoming.pipe(outgoing.on('error', () => response.destroy()));
	response.once('close', () => outgoing.destroy());
};
await once(createServer(withAccessControl(settings, forward)).listen(settings.port, LOOPBACK), 'listening');
const port = await freePort(0);

const INI = [
	// Without these two, a saved file is seen up to two seconds, and a changed link two minutes, late.
	'opcache.revalidate_freq=0',
	'realpath_cache_ttl=0',
	'opcache.validate_timestamps=1',
	'memory_limit=256M',
	'upload_max_filesize=256M',
	'post_max_size=256M',
];

const php = spawn(
	'php',
	[
		...INI.flatMap((line) => ['-d', line]),
		'-q',
		'-S',
		`${LOOPBACK}:${port}`,
		'-t',
		documentRoot(folder),
		phpFile('router.php'),
	],
	// With one worker, a page that makes a request to its own site would wait for itself. Windows has no workers.
	{ env: { ...process.env, PHP_CLI_SERVER_WORKERS: '3', THEMEWRIGHT_PASS: pass }, stdio: ['ignore', 2, 'pipe'] },
);

let said = '';
php.stderr?.on('data', (chunk: Buffer) => {
	process.stderr.write(chunk);
	if (said.includes(') started')) return;
	said += chunk.toString();
	if (said.includes(') started')) process.send?.('serving');
});

function end(): void {
	if (process.platform === 'win32') php.kill();
	else process.kill(-process.pid, 'SIGKILL');
	process.exit();
}

php.once('error', (error) => process.stderr.write(error.message, end));
// The pause lets PHP's last output through.
php.once('exit', () => setTimeout(end, 50));
process.once('disconnect', end);
process.stderr.once('error', end);
if (!process.connected) end();
