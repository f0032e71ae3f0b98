import { mkdirSync, readdirSync, readFileSync, utimesSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { unpackPackage } from '../../../gulp/site/pinned-packages.ts';
import { installOnce } from '../../../gulp/site/user-cache.ts';
import { serve } from '../../support/loopback.ts';
import { scratchFolder } from '../../support/project.ts';

const installing = (text, ready?) => async (scratch) => {
	const folder = path.join(scratch, 'part');
	mkdirSync(folder);
	writeFileSync(path.join(folder, 'file'), text);
	await ready;
	return folder;
};

test('an installation that fails half-way leaves nothing, and the next one works', async () => {
	const env = { THEMEWRIGHT_CACHE: scratchFolder() };
	const failing = async (scratch) => {
		await installing('half')(scratch);
		throw new Error('cut off');
	};
	await expect(installOnce('part', { env }, failing)).rejects.toThrow('cut off');
	expect(readdirSync(env.THEMEWRIGHT_CACHE)).toEqual([]);

	const folder = await installOnce('part', { env }, installing('whole'));
	expect(readFileSync(path.join(folder, 'file'), 'utf8')).toBe('whole');
	expect(await installOnce('part', { env }, failing)).toBe(folder);
});

test('of two installations at once, both get the copy that was finished first', async () => {
	const env = { THEMEWRIGHT_CACHE: scratchFolder() };
	const first = installOnce('part', { env }, installing('first'));
	const folders = await Promise.all([first, installOnce('part', { env }, installing('second', first))]);
	expect(folders.map((folder) => readFileSync(path.join(folder, 'file'), 'utf8'))).toEqual(['first', 'first']);
	expect(readdirSync(env.THEMEWRIGHT_CACHE)).toEqual(['part']);
});

test('what a killed installation left is removed once it is a day old', async () => {
	const cache = scratchFolder();
	for (const name of ['.unfinished-old', '.unfinished-busy']) mkdirSync(path.join(cache, name));
	utimesSync(path.join(cache, '.unfinished-old'), 0, 0);
	await installOnce('part', { env: { THEMEWRIGHT_CACHE: cache } }, installing(''));
	expect(readdirSync(cache)).toEqual(['.unfinished-busy', 'part']);
});

test('a package that the registry lacks, or that is not the pinned one, is refused in plain words', async () => {
	const { create } = await import('tar');
	const source = scratchFolder();
	mkdirSync(path.join(source, 'package'));
	writeFileSync(path.join(source, 'package/package.json'), '{"name":"part","version":"1.0.0"}');
	const tarball = await create({ cwd: source, gzip: true }, ['package']).concat();
	const registry = await serve(({ url }, response) => {
		const versions = { '1.0.0': { name: 'part', version: '1.0.0', dist: { tarball: `${registry.url}/part.tgz` } } };
		if (url === '/part.tgz') response.end(tarball);
		else response.writeHead(url === '/part' ? 200 : 404).end(JSON.stringify({ name: 'part', versions }));
	});
	const env = {
		...process.env,
		npm_config_registry: registry.url,
		npm_config_noproxy: '127.0.0.1',
		npm_config_cache: scratchFolder(),
		npm_config_update_notifier: 'false',
	};
	const unpack = (name) =>
		unpackPackage({ name, version: '1.0.0', integrity: 'sha512-x' }, [], scratchFolder(), { env });

	await expect(unpack('part')).rejects.toThrow('its checksum differs');
	await expect(unpack('absent')).rejects.toThrow(/"npm pack absent@1.0.0" failed[^]*404/);
});
