import { expect, onTestFinished, test } from 'vitest';
import { ImagePool } from '../../../../gulp/pipelines/images/images.ts';
import { processImage } from '../../../../gulp/pipelines/images/optimise.ts';
import { makeProject } from '../../../support/project.ts';
import { picture } from './samples.ts';

test('images that overflow into another process get the same results and errors', async () => {
	const png = await picture().png({ compressionLevel: 0 }).toBuffer();
	const project = makeProject({ 'a.png': png, 'cut.png': png.subarray(0, 500) });
	const [sound, cut] = ['a.png', 'cut.png'].map((name) => ({ source: project.path(name), formats: ['webp'] }));
	const pool = new ImagePool(0);
	onTestFinished(() => pool.close());
	const processes = () => process.getActiveResourcesInfo().filter((name) => name === 'ProcessWrap').length;
	const before = processes();

	for (const fifth of [sound, cut]) {
		const results = await Promise.all([sound, sound, sound, sound, fifth].map((job) => pool.process(job)));
		expect(results[4]).toEqual(await processImage(fifth));
		expect(results[0].optimised.length).toBeLessThan(png.length);
		expect(processes()).toBe(before + 1);
	}
	pool.close();
	await expect.poll(processes, { timeout: 30_000 }).toBe(before);
});
