import { beforeAll, expect, onTestFinished, test } from 'vitest';
import { FLOOR_CORE, TEST_CORE, WASM_PHP_VERSIONS } from '../../support/wordpress.ts';
import { bundleStarter } from './bundle.ts';
import { PAGES, startJournal } from './site.ts';

let release;
beforeAll(async () => void (release = await bundleStarter()));

test('every template renders on the oldest PHP and WordPress, with nothing in the log', () =>
	expectEveryTemplate('7.4', FLOOR_CORE));

test('every template renders on the newest PHP, with nothing in the log', { tags: 'slow' }, () =>
	expectEveryTemplate(WASM_PHP_VERSIONS.at(-1), TEST_CORE),
);

async function expectEveryTemplate(phpVersion, core) {
	const site = await startJournal(release.zip, { phpVersion, core });
	onTestFinished(() => site.stop());
	expect(site.versions.php).toMatch(new RegExp(`^${phpVersion}\\.`));

	for (const { address, template, status = 200 } of PAGES) {
		const response = await site.fetch(address);
		expect([address, response.status, response.headers.get('x-template')]).toEqual([address, status, template]);
		expect(await response.text(), address).toMatch(/<h1[^]*Published with WordPress[^]*<\/html>\s*$/);
	}

	// The log is empty because nothing went wrong, not because nothing is logged.
	await site.php(`_doing_it_wrong( 'the test', 'On purpose.', '1.0' );`);
	expect(site.debugLog().trim().split('\n')).toEqual([expect.stringContaining('On purpose.')]);
}

test('the release checks pass under --strict', async () => {
	const { code, output } = await release.project.run(['check', '--prod', '--strict']);
	expect(code, output).toBe(0);
});
