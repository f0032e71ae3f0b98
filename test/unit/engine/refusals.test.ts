import fs from 'node:fs';
import { expect, test, vi } from 'vitest';
import { writeWhole } from '../../../gulp/disk/write.ts';
import { buildImages } from '../../../gulp/pipelines/pipelines.ts';
import { makeProject } from '../../support/project.ts';

vi.mock('sharp', () => {
	throw new Error('Could not load the "sharp" module using the linux-x64 runtime');
});

test('a missing binary of sharp is not blamed on the image', async () => {
	const { messages } = await makeProject({ 'assets/images/src/a.png': 'image' }).work(buildImages);
	expect(messages).toMatch(/^error .*sharp does not load[^]*npm install --include=optional/);
});

test.skipIf(!fs.existsSync('/dev/full'))('a full disk is called that', async () => {
	const { messages } = await makeProject().work(() => fs.writeFileSync('/dev/full', 'a'));
	expect(messages).toMatch(/^error +The disk is full\.\nhint +Free some space/);
});

test.skipIf(!process.geteuid)('a read-only folder is named, with what to do', async () => {
	const project = makeProject({ 'fonts/mine.txt': '' });
	const isRoot = process.geteuid() === 0;
	const { messages } = await project.work(({ project: { paths } }) => {
		for (const folder of [project.path('..'), paths.state]) fs.chmodSync(folder, 0o777);
		fs.chmodSync(project.path('fonts'), 0o555);
		// Nothing is read-only to root.
		if (isRoot) process.seteuid(65_534);
		try {
			writeWhole(paths.state, project.path('fonts/a.woff2'), 'font');
		} finally {
			if (isRoot) process.seteuid(0);
			fs.chmodSync(project.path('fonts'), 0o755);
		}
	});
	expect(messages).toMatch(/^error +fonts\/a\.woff2 +Permission is denied.*\nhint .*writable/);
});
