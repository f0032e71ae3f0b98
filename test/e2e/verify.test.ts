import { expect, test } from 'vitest';
import { devConfig } from '../support/dev.ts';
import { makeStarter } from '../support/project.ts';

test('the starter passes --strict --verify, and a release that fails it leaves the last good one', async () => {
	const project = makeStarter(devConfig());
	const good = await project.run(['bundle', '--prod', '--strict', '--verify']);
	expect([good.code, good.output]).toEqual([0, expect.stringMatching(/^Ran on WordPress \d.* and PHP \d/m)]);
	const dist = () => project.list('dist').map((file) => [file, project.bytes(`dist/${file}`).toString('base64')]);
	const before = dist();

	project.write({ 'theme/404.php': `<?php\nget_header();\nget_term( 1 )->name();\n` });
	const bad = await project.run(['bundle', '--prod', '--verify']);
	expect([bad.code, bad.output]).toEqual([1, expect.stringMatching(/^error +theme\/404\.php:3 .* Seen at \/no-such/m)]);
	expect(dist()).toEqual(before);
});
