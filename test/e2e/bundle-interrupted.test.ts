import { cpSync } from 'node:fs';
import path from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { makeProject, projectAt, scratchFolder } from '../support/project.ts';
import { readZip, snapshot } from '../support/zip.ts';

/** Ends its own process, with no chance to clean up, just before a given call that touches a given path. */
const KILLER = `
const fs = require('node:fs');
const [name, target, times] = JSON.parse(process.env.KILL_AT);
const real = fs[name];
let calls = 0;
fs[name] = (...args) => {
	const hit = args.some((arg) => typeof arg === 'string' && arg.replaceAll('\\\\', '/').includes(target));
	if (hit && ++calls === times) process.kill(process.pid, 'SIGKILL');
	return real(...args);
};
require('node:module').syncBuiltinESMExports();`;

const version = (mark) => ({
	'a.php': `<?php 'wp-rig ${mark}';`,
	'b.php': `<?php '${mark}';`,
	[`only-${mark}.txt`]: mark,
});

const sourcesOf = (project) => Object.entries(snapshot(project)).filter(([file]) => !/^(dist|languages)\//.test(file));

let released, killer;

/** A project that has bundled version "old", and now holds version "new". */
function edited() {
	const project = projectAt(path.join(scratchFolder(), 'my-theme'));
	cpSync(released.root, project.root, { recursive: true });
	project.remove('only-old.txt');
	return project.write(version('new'));
}

async function expectRelease(project, mark) {
	const { paths, text } = await readZip(project.path('dist/heron.zip'));
	expect([text('a.php'), text(`only-${mark}.txt`)]).toEqual([`<?php 'heron ${mark}';`, mark]);
	expect(project.list('dist')).toEqual(['heron.manifest.json', 'heron.zip', ...paths.map((file) => `heron/${file}`)]);
}

beforeAll(async () => {
	killer = projectAt(scratchFolder()).write({ 'killer.cjs': KILLER }).path('killer.cjs');
	released = makeProject({ ...version('old'), 'config/config.json': { theme: { name: 'Heron' } } });
	expect((await released.run(['bundle'], { NODE_ENV: 'production' })).code).toBe(0);
});

test.each([
	['while it fills the cache', 'renameSync', 'cache/files', 1],
	['before the folder changes', 'renameSync', 'heron.manifest.json', 1],
	['with the folder half changed', 'renameSync', 'dist/heron/', 2],
	['before the manifest is final', 'renameSync', 'heron.manifest.json', 2],
	['with the zip half written', 'appendFileSync', '.tmp', 1],
	['before the zip is in place', 'renameSync', 'heron.zip', 1],
])('a bundle killed %s leaves the last zip and the sources, and the next one succeeds', async (_, ...point) => {
	const project = edited();
	const sources = sourcesOf(project);
	const env = {
		NODE_ENV: 'production',
		KILL_AT: JSON.stringify(point),
		NODE_OPTIONS: `--require ${JSON.stringify(killer)}`,
	};
	expect((await project.run(['bundle'], env)).code).not.toBe(0);
	expect(project.bytes('dist/heron.zip')).toEqual(released.bytes('dist/heron.zip'));
	expect(sourcesOf(project)).toEqual(sources);

	const next = await project
		.write(version('new'))
		.write({ 'b.php': '<?php 3;' })
		.run(['bundle'], { NODE_ENV: 'production' });
	expect(next.code, next.output).toBe(0);
	await expectRelease(project, 'new');
});

test('bundles that run at once each succeed, and leave whole zips', async () => {
	const project = edited();
	const sources = sourcesOf(project);
	const runs = await Promise.all([['--prod'], ['--prod'], []].map((flags) => project.run(['bundle', ...flags])));
	expect(
		runs.map(({ code }) => code),
		runs.map(({ output }) => output).join('\n'),
	).toEqual([0, 0, 0]);
	expect((await readZip(project.path('dist/heron-dev.zip'))).text('b.php')).toBe("<?php 'new';");
	project.remove('dist/heron-dev.zip');
	await expectRelease(project, 'new');
	expect(sourcesOf(project)).toEqual(sources);
});
