import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { copyFiles } from '../../../../gulp/pipelines/pipelines.ts';
import { prepareRelease } from '../../../../gulp/release/release.ts';
import { makeProject } from '../../../support/project.ts';
import { CERTIFICATE, DUMP, LOOKALIKES, PRIVATE_KEY, SCHEMA, SECRETS } from '../../../support/secrets.ts';

async function release(files) {
	const { result, messages } = await makeProject(files).work((run) => copyFiles(run).then(() => prepareRelease(run)));
	const paths = result?.files.map((file) => file.path).filter((file) => !/^(index\.php|style\.css)$/.test(file));
	return { ...result, paths, messages };
}

const reading = (...paths) => `<?php\n${paths.map((one) => `file_get_contents( __DIR__ . '/${one}' );\n`).join('')}`;

test('no secret ships, at any depth or as a copy, and what only looks like one does', async () => {
	const { paths, leftOut, messages } = await release({ ...SECRETS, ...LOOKALIKES, 'assets/static/k.txt': PRIVATE_KEY });
	expect(paths).toEqual(Object.keys(LOOKALIKES));
	expect(leftOut.map(({ path }) => path)).toEqual(expect.arrayContaining([...Object.keys(SECRETS), 'assets/k.txt']));
	expect(leftOut).toContainEqual({ path: 'inc/keys/server.key', reason: 'a private key' });
	expect(messages).toMatch(/warning +inc\/db\.php:2 +This file holds credentials/);
	expect(messages).not.toMatch(/hunter2|QUJD/);
});

test('a secret that the theme reads or is made of is an error, until the config decides', async () => {
	const files = {
		'.env': 'A=1',
		'functions.php': `${reading('inc/google.json', '.env')}$key = $keys . 'server.key';`,
		'inc/class-api.php': `<?php\nclass Api { const KEY = '${PRIVATE_KEY}'; }`,
		'inc/google.json': SECRETS['inc/google.json'],
		'inc/keys/server.key': PRIVATE_KEY,
	};
	const { messages } = await release(files);
	expect(messages.match(/(?<=^error +)[^\s:]+/gm)).toEqual(Object.keys(files).filter((one) => one !== 'functions.php'));
	expect(messages).toMatch(/server\.key:1 .*functions\.php:4 reads it[^]*export\.filesToCopy/);
	const decided = { filesToCopy: ['inc/google.json', 'inc/keys'], exclude: ['.env', 'inc/*.php'] };
	expect(await release({ ...files, 'config/config.json': { export: decided } })).toMatchObject({
		paths: ['functions.php', 'inc/google.json', 'inc/keys/server.key'],
		messages: expect.stringMatching(/^note +inc\/keys\/server\.key[^\n]*$/),
	});
});

test('no rule of ours drops a file that the theme reads, and it brings no neighbour along', async () => {
	const read = {
		'.data/icons.json': '{}',
		'ca.pem': CERTIFICATE,
		'countries.sql': "-- MySQL dump\nINSERT INTO countries VALUES ('de');",
		'package.json': '{}',
		'schema.sql': SCHEMA,
		'tests/loaded.php': reading('deeper.txt'),
	};
	const { paths, messages } = await release({
		...read,
		'tests/deeper.txt': '',
		'tests/other.php': '',
		'debug.log': '',
		'Makefile.txt.bak': '',
		'wp-config.php': '',
		'site.sql': DUMP,
		'functions.php': `${reading(...Object.keys(read), 'debug.log')}require ABSPATH . 'wp-config.php';
			// @dev-only:start\nrequire __DIR__ . '/tests/other.php';\n// @dev-only:end\n`,
	});
	expect(messages).toBe('');
	expect(paths).toEqual([...Object.keys(read), 'functions.php', 'tests/deeper.txt'].sort());
});

test("a package that reads the theme's composer.json and the list of packages gets both, without development packages", async () => {
	const installed = { packages: [{ name: 'roots/acorn' }, { name: 'a/tool' }], 'dev-package-names': ['a/tool'] };
	const theme = {
		'composer.json': { require: { 'roots/acorn': '*' } },
		'vendor/autoload.php': '<?php',
		'vendor/composer/installed.json': installed,
		'vendor/a/tool/a.php': "<?php read( 'composer.json' );",
		'vendor/roots/acorn/a.php': `<?php /* ${PRIVATE_KEY} */`,
		'vendor/roots/acorn/fixture.pem': PRIVATE_KEY,
	};
	expect((await release(theme)).paths).toEqual(['vendor/autoload.php', 'vendor/roots/acorn/a.php']);
	const { paths, files, messages } = await release({
		...theme,
		'vendor/roots/acorn/a.php': `<?php read( $this->basePath('composer.json') ); $a = "{$path}/vendor/composer/installed.json";`,
	});
	expect([messages, paths[0]]).toEqual(['', 'composer.json']);
	const list = files.find(({ path }) => path.endsWith('installed.json'));
	expect(JSON.parse(readFileSync(list.stored, 'utf8')).packages).toEqual([{ name: 'roots/acorn' }]);
});
