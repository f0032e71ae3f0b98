import { expect, test } from 'vitest';
import { keptReleases } from '../../../gulp/release/kept.ts';
import { publishRelease } from '../../../gulp/release/zip.ts';
import { cleanTheme, HEADER } from '../../support/checks.ts';

const RELEASES = '.themewright/releases';

async function bundle(project, version, args = ['--prod']) {
	project.write({ 'style.css': HEADER.replace('1.0.0', version) });
	const { project: loaded, messages } = await project.work(publishRelease, args);
	expect(messages).toBe('');
	return keptReleases(loaded).map((kept) => kept.version);
}

const zipsIn = (project) => project.list(RELEASES).filter((name) => name.endsWith('.zip'));

test('the production zips of the last five versions are kept, and clean leaves them', async () => {
	const project = cleanTheme();
	for (const version of ['1', '2', '3', '4', '5', '2']) await bundle(project, version);
	expect(await bundle(project, '7', [])).toEqual(['2', '5', '4', '3', '1']);
	expect(await bundle(project, '6')).toEqual(['6', '2', '5', '4', '3']);
	expect(project.bytes(`${RELEASES}/blue-heron-6.zip`).equals(project.bytes('dist/blue-heron.zip'))).toBe(true);
	expect((await project.run(['clean'])).code).toBe(0);
	expect(zipsIn(project)).toEqual([2, 3, 4, 5, 6].map((version) => `blue-heron-${version}.zip`));
});

test("a zip that the user has put there or changed stays, and a version's text stays inside the folder", async () => {
	const project = cleanTheme({ [`${RELEASES}/blue-heron-2.zip`]: 'Mine' });
	await bundle(project, '1');
	project.write({ [`${RELEASES}/blue-heron-1.zip`]: 'Edited' });
	for (const version of ['2', '3', '4', '5', '6', '7']) await bundle(project, version);
	expect(await bundle(project, '../8')).toEqual(['../8', '7', '6', '5', '4']);
	expect([1, 2].map((version) => project.read(`${RELEASES}/blue-heron-${version}.zip`))).toEqual(['Edited', 'Mine']);
	expect(zipsIn(project)).toHaveLength(7);
});
