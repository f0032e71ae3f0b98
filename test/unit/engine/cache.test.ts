import fs from 'node:fs';
import { expect, test } from 'vitest';
import { packageManifest } from '../../../gulp/disk/installation.ts';
import { runJobs } from '../../../gulp/engine/run-jobs.ts';
import { makeProject, projectAt, scratchFolder } from '../../support/project.ts';

/** Runs a job that shouts a.txt and b.txt, and tells whether it came from the cache and what it made. */
async function shout(project, { settings = 1, args = [], during = () => {}, after = (run) => run } = {}) {
	const work = () => {
		const contents = (project.read('a.txt') + (project.exists('b.txt') ? project.read('b.txt') : '')).toUpperCase();
		during();
		return { outputs: [{ path: project.path('out.txt'), contents }], reads: [project.path('b.txt')] };
	};
	const { result } = await project.work(async (run) => {
		const [{ fromCache, outputs }] = await runJobs(run, { name: 'test' }, [
			{ source: project.path('a.txt'), settings, work },
		]);
		const made = fs.readFileSync(outputs[0].stored, 'utf8');
		after(run);
		return `${made} ${fromCache ? 'cached' : 'fresh'}`;
	}, args);
	return result;
}

test('a job is done again for a new setting, a changed file, a file that appears and --no-cache, and not otherwise', async () => {
	const project = makeProject({ 'a.txt': 'a' });
	expect([await shout(project), await shout(project)]).toEqual(['A fresh', 'A cached']);
	expect([await shout(project, { settings: 2 }), await shout(project)]).toEqual(['A fresh', 'A cached']);
	expect(await shout(project.write({ 'a.txt': 'a' }))).toBe('A cached');
	expect(await shout(project.write({ 'b.txt': 'b' }))).toBe('AB fresh');
	expect(await shout(project, { args: ['--no-cache'] })).toBe('AB fresh');
});

test('an edit of the same size with its mtime put back is seen', async () => {
	const project = makeProject({ 'a.txt': 'a' });
	fs.utimesSync(project.path('a.txt'), 1e9, 1e9);
	await shout(project);
	project.write({ 'a.txt': 'z' });
	fs.utimesSync(project.path('a.txt'), 1e9, 1e9);
	expect(await shout(project)).toBe('Z fresh');
});

test('a result is not kept if a file is saved while it is made', async () => {
	const project = makeProject({ 'a.txt': 'a', 'b.txt': 'b' });
	expect(await shout(project, { during: () => project.write({ 'b.txt': 'c' }) })).toBe('AB fresh');
	expect(await shout(project)).toBe('AC fresh');
});

test('the cache works at another path, and says which version wrote it', async () => {
	const project = makeProject({ 'a.txt': 'a' });
	await shout(project);
	const moved = projectAt(scratchFolder());
	fs.cpSync(project.root, moved.root, { recursive: true });
	expect(await shout(moved)).toBe('A cached');
	expect(moved.read('.themewright/cache/units-test.cache')).toContain(`themewright ${packageManifest().version} `);
	expect(moved.read('.themewright/.gitignore')).toBe('*\n');
});

test('damage to any file of the cache costs only time', async () => {
	const project = makeProject({ 'a.txt': 'a' });
	await shout(project);
	for (const name of project.list('.themewright/cache')) {
		const file = `.themewright/cache/${name}`;
		project.write({ [file]: project.read(file).replace(/[0-9a-f]{32}"|^A$/g, (text) => `0${text.slice(1)}`) });
		expect(await shout(project)).toMatch(/^A /);
	}
});

test('the cache keeps three results of a job, and no more bytes than its limit', async () => {
	const project = makeProject();
	for (const text of 'abcdefgh') await shout(project.write({ 'a.txt': text }));
	expect(project.list('.themewright/cache/files')).toHaveLength(3);
	await shout(project.write({ 'a.txt': 'i' }), { after: (run) => run.cache.save(1) });
	expect(project.list('.themewright/cache/files')).toHaveLength(1);
	expect(await shout(project.write({ 'a.txt': 'h' }))).toBe('H fresh');
});

test('a file that was looked at once for all jobs is looked at again afterwards', async () => {
	const project = makeProject({ 'a.txt': 'a' });
	const { result } = await project.work(({ fingerprints }) => {
		const hash = () => fingerprints.hash(project.path('a.txt'));
		const [before, atOnce] = [hash(), fingerprints.atOnce(hash)];
		project.write({ 'a.txt': 'b' });
		return { before, atOnce, after: hash(), afterAtOnce: fingerprints.atOnce(hash) };
	});
	expect(result.atOnce).toBe(result.before);
	expect(result.after).not.toBe(result.before);
	expect(result.afterAtOnce).toBe(result.after);
});
