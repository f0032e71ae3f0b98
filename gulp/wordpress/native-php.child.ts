// Serves a site with the machine's PHP for as long as the process that started this one lives.
import { spawn } from 'node:child_process';
import type { ServerSettings } from './php-server.ts';
import { LOOPBACK } from './port.ts';
import { documentRoot, phpFile } from './site-files.ts';

const { folder, port } = JSON.parse(process.argv[2] ?? '') as ServerSettings;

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
	{ env: { ...process.env, PHP_CLI_SERVER_WORKERS: '3' }, stdio: ['ignore', 2, 'pipe'] },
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
// The pause lets PHP's last words through.
php.once('exit', () => setTimeout(end, 50));
process.once('disconnect', end);
process.stderr.once('error', end);
if (!process.connected) end();
