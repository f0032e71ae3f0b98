import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { freePort } from '../../gulp/site/port.ts';
import { writeFiles } from './theme.ts';

export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

/** Runs a Node program to its end. Memory is the sum of the peaks of its Node processes. */
export function measureCommand(cwd, args) {
	const file = path.join(os.tmpdir(), 'themewright-bench', 'memory.txt');
	fs.writeFileSync(file, '');
	const preload = JSON.stringify(path.join(import.meta.dirname, 'report-memory.cjs'));
	const env = { ...process.env, BENCH_MEMORY_FILE: file, NODE_OPTIONS: `--require ${preload}` };
	const started = performance.now();
	const { status, stdout, stderr } = spawnSync(process.execPath, args, {
		cwd,
		env,
		encoding: 'utf8',
		maxBuffer: 1 << 28,
	});
	const ms = performance.now() - started;
	if (status !== 0) throw new Error(`${args.join(' ')} failed in ${cwd}:\n${stdout}${stderr}`);
	const kilobytes = fs.readFileSync(file, 'utf8').split('\n').map(Number);
	return { ms, megabytes: kilobytes.reduce((sum, peak) => sum + peak) / 1024 };
}

async function until(condition, what) {
	for (const deadline = Date.now() + 120_000; !condition(); await sleep(2)) {
		if (Date.now() > deadline) throw new Error(`Gave up waiting for ${what}.`);
	}
}

/** The pause lets the last rebuild, its reload and its linting end, as they do between a person's saves. */
const PAUSE_MS = 1000;

async function styleEdit(root, page, n) {
	const seen = page.evaluate(
		(wanted) =>
			new Promise((resolve) => {
				const timer = setInterval(() => {
					if (getComputedStyle(document.body).order !== wanted) return;
					clearInterval(timer);
					resolve(Date.now());
				}, 4);
			}),
		String(n),
	);
	await sleep(PAUSE_MS);
	const saved = Date.now();
	fs.appendFileSync(path.join(root, 'theme/assets/css/src/parts/_sheet0-part0.css'), `body { order: ${n} }\n`);
	return (await seen) - saved;
}

async function scriptEdit(root, n) {
	await sleep(PAUSE_MS);
	const saved = Date.now();
	fs.appendFileSync(path.join(root, 'theme/assets/js/src/_parts/entry0Part0.js'), `window.edit${n}x = true;\n`);
	await until(
		() => fs.readFileSync(path.join(root, 'theme/assets/js/entry-0.min.js'), 'utf8').includes(`edit${n}x`),
		'the script',
	);
	return Date.now() - saved;
}

/** Starts `dev` in front of a site, and gives the median times from a save to the page's new style and to the built script. */
export async function measureDev(root, args, { site, browser, edits }) {
	const port = await freePort(0);
	writeFiles(root, {
		'config/config.local.json': JSON.stringify({ dev: { browserSync: { proxyURL: site.url, bypassPort: port } } }),
	});
	await site.mountTheme(path.join(root, 'theme'), { name: path.basename(root) });
	const child = spawn(process.execPath, args, {
		cwd: root,
		env: { ...process.env, PROXY: site.url, PORT: String(port) },
	});
	let output = '';
	for (const stream of [child.stdout, child.stderr]) stream.on('data', (text) => (output += text));
	const closed = once(child, 'close');
	const page = await browser.newPage();
	try {
		await until(() => output.includes('Watching for changes') || child.exitCode !== null, 'dev to start');
		if (child.exitCode !== null) throw new Error(output);
		await page.goto(`http://127.0.0.1:${port}/`);
		await page.waitForFunction(() => window.___browserSync___?.socket?.connected);
		const [style, script] = [[], []];
		for (let n = 1; n <= edits; n++) style.push(await styleEdit(root, page, n));
		// A page that reloads would compete for the cores, and only one of the tools reloads it.
		await page.close();
		for (let n = 1; n <= edits; n++) script.push(await scriptEdit(root, n));
		return { style: median(style), script: median(script) };
	} finally {
		child.kill('SIGINT');
		await closed;
	}
}
