// Shows the user where the site is: in the terminal, and in a browser.
import { spawn } from 'node:child_process';
import { networkInterfaces } from 'node:os';
import type { Project } from '../../config/project.ts';
import { type Environment, painter } from '../../disk/terminal.ts';

function networkAddresses(home: URL): string[] {
	const found = Object.values(networkInterfaces())
		.flatMap((addresses) => addresses ?? [])
		.filter(({ family, internal }) => family === 'IPv4' && !internal)
		.map(({ address }) => `${home.protocol}//${address}:${home.port}${home.pathname}`);
	return found.length > 0 ? found : ['none: this machine is on no network'];
}

export const addressRows = ({ config }: Project, home: URL): string[][] => [
	['Site', home.href],
	...(config.dev.browserSync.external ? networkAddresses(home).map((address) => ['Network', address]) : []),
];

export function showRows({ env }: Project, rows: string[][]): void {
	const paint = painter(env);
	console.log(`\n${rows.map(([label = '', value]) => `  ${paint('bold', label.padEnd(9))}${value}`).join('\n')}`);
}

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
