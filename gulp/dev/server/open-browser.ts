import { spawn } from 'node:child_process';
import type { Environment } from '../../disk/terminal.ts';

const OPENERS: Partial<Record<NodeJS.Platform, string[]>> = {
	darwin: ['open'],
	win32: ['rundll32', 'url.dll,FileProtocolHandler'],
};

/** Shows an address in the program that BROWSER names, or else in the user's usual browser. */
export function openBrowser(address: string, env: Environment): void {
	const [program = 'xdg-open', ...rest] = env.BROWSER ? [env.BROWSER] : (OPENERS[process.platform] ?? []);
	const sayFailed = (): void => console.log(`\nNo browser could be opened. Go to ${address}`);
	spawn(program, [...rest, address], { env, stdio: 'ignore', detached: true })
		.on('error', sayFailed)
		.on('exit', (code) => code && sayFailed())
		.unref();
}
