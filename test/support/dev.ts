import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync, readlinkSync } from 'node:fs';
import { expect, vi } from 'vitest';
import { freePort } from '../../gulp/site/port.ts';
import { COMMAND, USER_ENV } from './project.ts';
import { TEST_CORE } from './wordpress.ts';

/** Retries an assertion until it holds. The limit catches a hang, and measures nothing. */
export const eventually = (assertion, timeout = 40_000) => vi.waitFor(assertion, { timeout, interval: 20 });

/** The config of a test's `dev`, which must never ask wordpress.org for the latest WordPress. */
export const devConfig = (browserSync = {}, wordpress = {}) => ({
	'config/config.local.json': { dev: { browserSync, wordpress: { core: TEST_CORE, ...wordpress } } },
});

/** Runs `watch`, `dev` or a task that holds one in a project, on a free port, and waits until it is watching. */
export async function startTask(project, task, { env = {}, program = COMMAND, args = [] } = {}) {
	const port = await freePort(0);
	const child = spawn(process.execPath, [program, task, '--port', String(port), ...args], {
		cwd: project.root,
		env: { ...USER_ENV, ...env },
		stdio: ['ignore', 'pipe', 'pipe'],
	});
	let output = '';
	for (const stream of [child.stdout, child.stderr]) stream.setEncoding('utf8').on('data', (text) => (output += text));
	const closed = once(child, 'close');

	/** What is printed after a point, once it holds this text or pattern. */
	async function printed(wanted, from, timeout?) {
		const ended = closed.then(() => expect(output.slice(from)).toMatch(wanted));
		await Promise.race([eventually(() => expect(output.slice(from)).toMatch(wanted), timeout), ended]);
		return output.slice(from);
	}

	/** Returns the signal that ended it. */
	async function stop(signal = 'SIGINT') {
		child.kill(signal);
		return (await closed)[1];
	}

	// The first start on a machine installs WordPress and PHP.
	await printed('Watching for changes', 0, 280_000).catch(async (error) => {
		await stop();
		throw error;
	});
	return {
		pid: child.pid,
		port,
		url: /^ {2}Site +(\S+)/m.exec(output)?.[1],
		password: /^ {2}Login +admin \/ (\S+)/m.exec(output)?.[1],
		output: () => output,
		stop,

		/** Writes files, or calls a function, and returns what is printed from then on, once that holds `wanted`. */
		async change(files, wanted = /Changed .*\n/) {
			const from = output.length;
			if (typeof files === 'function') await files();
			else project.write(files);
			return printed(wanted, from);
		},
	};
}

export const embeddedSiteOf = (project) => ({
	folder: project.path('.themewright/site'),
	url: `http://127.0.0.1:${JSON.parse(project.read('.themewright/site/site.json')).port}`,
});

/** Only Linux can say this much about processes without further tools. */
export const canInspectProcesses = process.platform === 'linux';

function orNothing(read) {
	try {
		return read();
	} catch {
		return '';
	}
}

function statusOf(pid) {
	const [, name, state, parent] =
		/\((.*)\) (\S) (\d+)/.exec(orNothing(() => readFileSync(`/proc/${pid}/stat`, 'utf8'))) ?? [];
	return { pid: Number(pid), name, parent: Number(parent), isRunning: state !== undefined && state !== 'Z' };
}

export const stillRunning = (processes) => processes.filter(({ pid }) => statusOf(pid).isRunning);

/** A process and all that it started, parents first. */
export function familyOf(pid) {
	const all = readdirSync('/proc').filter(Number).map(statusOf);
	const below = (member) => [member, ...all.filter(({ parent }) => parent === member.pid).flatMap(below)];
	return below(statusOf(pid));
}

/** The TCP ports that these processes listen on. */
export function listenersOf(processes) {
	const descriptors = processes.flatMap(({ pid }) =>
		[...orNothing(() => readdirSync(`/proc/${pid}/fd`))].map((fd) => `/proc/${pid}/fd/${fd}`),
	);
	const sockets = descriptors.map((file) => orNothing(() => readlinkSync(file)));
	const LISTENING = '0A';
	return ['tcp', 'tcp6']
		.flatMap((table) => orNothing(() => readFileSync(`/proc/net/${table}`, 'utf8')).split('\n'))
		.map((line) => line.trim().split(/\s+/))
		.filter((row) => row[3] === LISTENING && sockets.includes(`socket:[${row[9]}]`))
		.map(([, local]) => ({ isLoopback: local.startsWith('0100007F:'), port: parseInt(local.split(':')[1], 16) }));
}

/** Opens a page, and waits until it is in touch with the server. */
export async function openPage(browser, url) {
	const page = await browser.newPage({ ignoreHTTPSErrors: true });
	page.setDefaultTimeout(90_000);
	await page.goto(url);
	await page.waitForFunction(() => window.___browserSync___?.socket?.connected);
	return page;
}

/** Marks the document that a page shows now. The returned function tells whether it still shows that one. */
export async function markDocument(page) {
	await page.evaluate(() => (window.isMarked = true));
	return () => page.evaluate(() => window.isMarked === true);
}

export const styleOf = (page, selector, property) =>
	page.locator(selector).evaluate((element, name) => getComputedStyle(element).getPropertyValue(name), property);
