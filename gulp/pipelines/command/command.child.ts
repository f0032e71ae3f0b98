// Runs one command line, and ends it with all that it has started once Themewright is gone, however that came about.
import { spawn, spawnSync } from 'node:child_process';

const isWindows = process.platform === 'win32';

/** The time that a tool has for cleaning up. */
const PATIENCE_MS = 1000;

// A process group of its own can be ended as a whole.
const shell = spawn(process.argv[2] ?? '', {
	shell: true,
	stdio: ['ignore', 1, 2],
	detached: !isWindows,
	windowsHide: true,
});

let isStopping = false;

function send(signal: NodeJS.Signals): void {
	if (!shell.pid) return;
	try {
		if (isWindows) spawnSync('taskkill', ['/pid', String(shell.pid), '/t', '/f'], { windowsHide: true });
		else process.kill(-shell.pid, signal);
	} catch {
		// The group has ended already.
	}
}

function stop(): void {
	if (isStopping) return;
	isStopping = true;
	send('SIGTERM');
	setTimeout(() => (send('SIGKILL'), process.exit(1)), PATIENCE_MS);
}

shell.once('error', (error) => process.stderr.write(error.message, () => process.exit(1)));
shell.once('exit', (status, signal) => {
	if (signal) process.stderr.write(`Ended by ${signal}.\n`);
	if (!isStopping) process.exit(status ?? 1);
});
for (const event of ['disconnect', 'SIGINT', 'SIGTERM', 'SIGHUP']) process.on(event, stop);
if (!process.connected) stop();
