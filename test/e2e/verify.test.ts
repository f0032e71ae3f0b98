import { expect, test } from 'vitest';
import { devConfig } from '../support/dev.ts';
import { makeStarter } from '../support/project.ts';
import { requires, wholeChromium } from '../support/requires.ts';
import { FLOOR_CORE, TEST_CORE } from '../support/wordpress.ts';

requires('chromium');

test(
	'the starter passes --strict --verify, and a release that fails it leaves the last good one',
	{ tags: TEST_CORE === FLOOR_CORE ? ['slow'] : [] },
	async () => {
		const project = makeStarter(devConfig());
		const good = await project.run(['bundle', '--prod', '--strict', '--verify'], { CHROME_PATH: wholeChromium() });
		expect([good.code, good.output]).toEqual([
			0,
			expect.stringMatching(/^Ran on WordPress \d.* and PHP \d.*\nIn Chrom/m),
		]);
		const dist = () => project.list('dist').map((file) => [file, project.bytes(`dist/${file}`).toString('base64')]);
		const before = dist();

		project.write({ 'theme/404.php': `<?php\nget_header();\nget_term( 1 )->name();\n` });
		const bad = await project.run(['bundle', '--prod', '--verify', '--no-browser']);
		expect([bad.code, bad.output]).toEqual([
			1,
			expect.stringMatching(/^error +theme\/404\.php:3 .* Seen at \/no-such/m),
		]);
		expect(dist()).toEqual(before);
	},
);

// On the oldest WordPress, the block theme of verify-browser.test.ts opens the Site Editor.
test.skipIf(TEST_CORE === FLOOR_CORE)(
	'the block starter passes --strict, with its templates in the Site Editor',
	{ tags: 'slow' },
	async () => {
		const result = await makeStarter(devConfig(), { kind: 'block' }).run(['verify', '--prod', '--strict']);
		expect(result).toEqual({
			code: 0,
			output: expect.stringMatching(/\d+ templates, \d+ parts and \d+ patterns in the editors/),
		});
	},
);
