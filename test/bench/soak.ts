// Makes 500 edits to the starter under `dev`, with a page open in Chromium, and fails if memory grows.
// Run `npx tsx scripts/compile.ts` first, then `npx tsx test/bench/soak.ts`.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { freePort } from '../../gulp/site/port.ts';
import { launchBrowser } from '../support/browser.ts';

const EDITS = 500;
const EDITS_A_SAMPLE = 100;
const MOST_GROWTH_MB = 10;

const repository = path.resolve(import.meta.dirname, '../..');
const root = fs.mkdtempSync(path.join(tmpdir(), 'themewright-soak-'));
fs.cpSync(path.join(repository, 'theme'), path.join(root, 'theme'), { recursive: true });
fs.cpSync(path.join(repository, '.browserslistrc'), path.join(root, '.browserslistrc'));
fs.writeFileSync(path.join(root, 'soak.json'), JSON.stringify({ dev: { wordpress: { core: 'npm:7.1' } } }));

const METER = 'data:text/javascript,process.on("message", () => { gc(); process.send(process.memoryUsage()); })';
const port = await freePort(0);
const command = [path.join(repository, 'lib/cli.js'), 'dev', '--config', 'soak.json', '--port', String(port)];
const dev = spawn(process.execPath, ['--expose-gc', '--import', METER, ...command], {
	cwd: root,
	stdio: ['ignore', 'pipe', 'ignore', 'ipc'],
});
const closed = once(dev, 'close');

function printed(text) {
	const seen = new Promise((resolve) => {
		const listen = (chunk) => String(chunk).includes(text) && resolve(dev.stdout.off('data', listen));
		dev.stdout.on('data', listen);
	});
	return Promise.race([seen, closed.then(() => Promise.reject(new Error('dev ended early.')))]);
}

function editor(name) {
	const file = path.join(root, 'theme', name);
	const original = fs.readFileSync(file, 'utf8');
	return (addition) => fs.writeFileSync(file, original + addition);
}
const [style, script, php] = ['assets/css/src/_footer.css', 'assets/js/src/navigation.js', 'functions.php'].map(editor);

/** Of each ten edits: a script, a PHP file, a broken partial, and seven good partials. */
function edit(count) {
	if (count % 10 === 3) script(`window.edit = ${count};\n`);
	else if (count % 10 === 6) php(`// Edit ${count}.\n`);
	else style(`.edit {\n\torder: ${count};\n${count % 10 === 8 ? '' : '}'}\n`);
}

const browser = await launchBrowser();
try {
	await printed('Watching for changes');
	await (await browser.newPage()).goto(`http://localhost:${port}/`);
	const heaps = [];
	for (let count = 1; count <= EDITS; count++) {
		const rebuilt = printed('Changed');
		edit(count);
		await rebuilt;
		if (count % EDITS_A_SAMPLE !== 0) continue;
		dev.send('measure');
		const [{ heapUsed, external, rss }] = await once(dev, 'message');
		heaps.push((heapUsed + external) / 1e6);
		console.log(`After ${count} edits: ${heaps.at(-1).toFixed(1)} MB in use, ${Math.round(rss / 1e6)} MB resident`);
	}
	const growth = heaps.at(-1) - heaps[0];
	console.log(`Growth since the first sample: ${growth.toFixed(1)} MB`);
	if (growth > MOST_GROWTH_MB) process.exitCode = 1;
} finally {
	await browser.close();
	dev.kill('SIGINT');
	await closed;
	fs.rmSync(root, { recursive: true });
}
