import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import vm from 'node:vm';
import fc from 'fast-check';
import { DomUtils, parseDocument } from 'htmlparser2';
import postcss from 'postcss';
import { expect, test } from 'vitest';
import { headerField } from '../../../../gulp/config/header.ts';
import { buildScripts } from '../../../../gulp/pipelines/pipelines.ts';
import { prepareRelease } from '../../../../gulp/release/release.ts';
import { makeStarter } from '../../../support/project.ts';
import { needs } from '../../../support/requires.ts';

/** The name in every kind of context. Each of these must read back as "[name]". */
const PROBES = {
	'theme/probe.php': String.raw`<?php
/* WP Rig/ */ // WP Rig>
#WP Rig
$a = '';
ob_start(); ?><p title='[WP Rig]' lang="[WP Rig]">[WP Rig]</p><!-- wp:a {"b":"[WP Rig]"} /--><script>read('[WP Rig]')</script><?php
return array(
	'page'   => ob_get_clean(),
	'markup' => "<p title=\"[WP Rig]\">[WP Rig]$a</p>",
	'values' => array(
		'[WP Rig]', "[WP Rig]", "[{$a}WP Rig$a]", sprintf( '[WP Rig%s', ']' ), sprintf( '[WP Rig]' ),
		json_decode( '{"a":"[WP Rig]"}' )->a,
		<<<A
		[WP Rig$a]
		A,
		<<<'A'
		[WP Rig]
		A,
	),
);`,
	'theme/probe.js':
		"/* WP Rig/ */ // WP Rig\nread('[WP Rig]', \"[WP Rig]\", `[${''}WP Rig${''}]`, /\\[WP Rig\\]/u.exec(typed)?.[0]);",
	'theme/probe.json': '{"a":"[WP Rig]"}',
	'theme/probe.css': '/* WP Rig/ */a{content:"WP Rig";font-family:WP Rig}b{}',
};

const READ_BACK = `
	[ $files, $probe ] = json_decode( stream_get_contents( STDIN ) );
	foreach ( $files as $file ) token_get_all( file_get_contents( $file ), TOKEN_PARSE );
	echo json_encode( require $probe );`;

const PIECES = [
	...'\'"\\$`<>&%{}[]()*/?#-=;:|! aZ7é青😀',
	'${',
	'{$a}',
	'%s',
	'\\n',
	'-->',
	'</script>',
	'<?php',
	'&amp;',
	'$&',
	'wp-rig',
	'WP Rig',
];
const names = fc
	.array(fc.constantFrom(...PIECES), { minLength: 1, maxLength: 12 })
	.map((pieces) => pieces.join('').trim())
	.filter((name) => name && !/\*\/|\?>/.test(name));
const slugs = fc.stringMatching(/^[a-z]{1,4}[0-9]?(-[a-z0-9]{1,4}){1,2}$/);

function readMarkup(markup, read) {
	for (const element of DomUtils.findAll(() => true, parseDocument(markup).children)) {
		if (element.name === 'script') vm.runInNewContext(DomUtils.textContent(element), { read });
		else read(...Object.values(element.attribs), DomUtils.textContent(element));
	}
	const [, attributes] = /<!-- wp:a (.*?) \/-->/.exec(markup) ?? [];
	if (attributes) read(JSON.parse(attributes).b);
}

test('under any name the starter parses, and PHP, scripts and markup read the name back as typed', async (context) => {
	needs(context, 'php');
	const project = makeStarter(PROBES);
	expect((await project.work(buildScripts, ['--prod'])).messages).toBe('');

	const property = fc.asyncProperty(names, slugs, async (name, slug) => {
		project.write({ 'config/config.json': { theme: { name, slug, author: name, description: name } } });
		const { result, messages } = await project.work(prepareRelease);
		expect(messages).toBe('');
		const stored = (pattern) => result.files.filter(({ path }) => pattern.test(path)).map((file) => file.stored);
		const texts = (pattern) => stored(pattern).map((file) => readFileSync(file, 'utf8'));
		const seen = [];
		const read = (...values) => seen.push(...values);

		const input = JSON.stringify([stored(/\.php$/), stored(/^probe\.php$/)[0]]);
		const php = JSON.parse(execFileSync('php', ['-r', READ_BACK], { input, encoding: 'utf8' }));
		read(...php.values);
		readMarkup(php.page, read);
		readMarkup(php.markup, read);
		for (const code of texts(/\.js$/)) new vm.Script(code);
		vm.runInNewContext(texts(/^probe\.js$/)[0], { read, typed: `[${name}]` });
		read(...texts(/\.json$/).flatMap((json) => JSON.parse(json).a ?? []));
		expect(seen).toEqual(Array(20).fill(`[${name}]`));

		const sheet = postcss.parse(texts(/^probe\.css$/)[0]);
		expect(sheet.nodes.map((node) => node.nodes?.length)).toEqual([undefined, 2, 0]);
		const [header] = texts(/^style\.css$/);
		expect(['Theme Name', 'Author', 'Description'].map((field) => headerField(header, field))).toEqual([
			name,
			name,
			name,
		]);
	});
	await fc.assert(property, { seed: 20240607, numRuns: 50 });
});
