import iconv from 'iconv-lite';
import { expect, test } from 'vitest';
import { decodeText } from '../../../gulp/disk/text.ts';
import { themeStrings } from '../../../gulp/i18n/strings/extract.ts';
import { buildScripts, buildStyles } from '../../../gulp/pipelines/pipelines.ts';
import { makeProject } from '../../support/project.ts';

const mixed = (old, utf8) => Buffer.concat([iconv.encode(old, 'windows-1252'), Buffer.from(utf8)]);

test.each([
	['/* © */', 'Café'],
	['© “a” – ™ é', '’'],
	['© © ©', 'Привет 日本語 😀'],
	['„Gruß“', ''],
	['«\u00a0Café\u00a0» É”', ''],
])('%s in Windows-1252 and then "%s" in UTF-8 are both read rightly', (old, utf8) => {
	expect(decodeText(mixed(old, utf8)).text).toBe(old + utf8);
});

test('a stray byte garbles no stylesheet, partial, script or PHP string', async () => {
	const stray = (code) => mixed('/* © */\n', code);
	const project = makeProject({
		'assets/css/src/a.css': stray('@import "_b.css"; a::after{content:"Café"}'),
		'assets/css/src/_b.css': stray('b::after{content:"Thé"}'),
		'assets/css/src/c.scss': '@use "d";',
		'assets/css/src/_d.scss': stray('a::after{content:"Café"}'),
		'assets/js/src/a.js': stray('alert("Café")'),
		'a.php': mixed('<?php /* © */', "__( 'Café', 'wp-rig' );"),
	});
	const work = (run) => Promise.all([buildStyles(run), buildScripts(run)]).then(() => themeStrings(run));
	const { result, messages } = await project.work(work, ['--prod']);
	expect(messages).toBe('');
	expect(project.read('assets/css/a.min.css')).toMatch(/"Thé".*"Café"/);
	expect(project.read('assets/css/c.min.css')).toContain('"Café"');
	expect(project.read('assets/js/a.min.js')).toMatch(/"Caf(é|\\xe9)"/i);
	expect(JSON.stringify(result.files)).toContain('"Café"');
});
