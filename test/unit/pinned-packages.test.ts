// Each test holds a package to the private behaviour that a work-around relies on, or to the gap that is its reason.
// When one fails after an upgrade, repair the work-around, or remove it along with the pin.
import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import globalData from '@csstools/postcss-global-data';
import gulpZip from 'gulp-zip';
import postcss from 'postcss';
import Vinyl from 'vinyl';
import { describe, expect, test } from 'vitest';
import { WP_Pot } from 'wp-pot';
import { lendDefinitions } from '../../gulp/pipelines/styles/definitions.ts';
import { zipTime } from '../../gulp/release/archive.ts';
import { REPOSITORY, scratchFolder } from '../support/project.ts';

const require = createRequire(import.meta.url);
const manifestIn = (folder) => JSON.parse(readFileSync(path.join(REPOSITORY, folder, 'package.json'), 'utf8'));

function scratchFile(name, text) {
	const file = path.join(scratchFolder(), name);
	writeFileSync(file, text);
	return file;
}

test.each(['@csstools/postcss-global-data', 'cssnano', 'gulp-zip', 'webpack', 'wp-pot', 'yazl'])(
	'%s is pinned to the version that is installed',
	(name) => expect(manifestIn('.').dependencies[name]).toBe(manifestIn(`node_modules/${name}`).version),
);

describe('cssnano', () => {
	/** In a process of its own, since a module loads only once. */
	function run(code) {
		const script = `${code}; console.log(JSON.stringify({ css, loaded: Object.keys(require.cache).join() }));`;
		const args = ['--import=tsx', '-e', `(async () => { let css; ${script} })()`];
		return JSON.parse(execFileSync(process.execPath, args, { cwd: REPOSITORY, encoding: 'utf8' }));
	}
	const minify = JSON.stringify(pathToFileURL(path.join(REPOSITORY, 'gulp/pipelines/styles/minify.ts')));
	const ours = `css = String(await (await import(${minify})).minify(require('postcss').parse('a , b { color : #ff0000 }')))`;
	const minified = (plugin) =>
		`({ css } = await require('postcss')([${plugin}]).process('a , b { color : #ff0000 }', { from: undefined }))`;
	const DEFAULT_STEP = 'postcss-colormin';

	test('loads its default preset before it is given one', () => {
		expect(run(`require('cssnano')`).loaded).toContain(DEFAULT_STEP);
	});

	test('minifies for us without that preset', () => {
		const { css, loaded } = run(ours);
		expect(css).toBe('a,b{color:#ff0000}');
		expect(loaded).not.toContain(DEFAULT_STEP);
	});

	test("still has that preset for a project's own use", () => {
		expect(run(`${ours}; ${minified(`require('cssnano')()`)}`).css).toBe('a,b{color:red}');
	});
});

describe('postcss-global-data', () => {
	async function seenWith([lend, takeBack]) {
		const seen = { atStart: '', walked: [] };
		const watch = {
			postcssPlugin: 'watch',
			Once: (root) => void (seen.atStart = root.toString()),
			Rule: ({ selector }) => void seen.walked.push(selector),
		};
		const { css } = await postcss([lend, watch, takeBack]).process('own{}', { from: undefined });
		return { ...seen, css };
	}

	test('follows no @import, and leaves definitions in while plugins walk the sheet', async () => {
		const files = [scratchFile('a.css', '@import "b.css";lent{}')];
		const seen = await seenWith(globalData({ files, prepend: true, lateRemover: true }).plugins);
		expect(seen).toMatchObject({ atStart: expect.stringContaining('@import'), walked: ['lent', 'own'] });
	});

	test('lends the tree that we hand it, and takes it back before the walk', async () => {
		const definitions = new Map([[scratchFile('a.scss', '// No CSS {'), postcss.parse('lent{}')]]);
		const seen = await seenWith(await lendDefinitions(definitions));
		expect(seen).toEqual({ atStart: 'lent{}\nown{}', walked: ['own'], css: 'own{}' });
	});
});

describe('gulp-zip', () => {
	/** A zip of one folder, and the record of it in the zip's directory. */
	async function zipOfFolder(modifiedTime) {
		const folder = new Vinyl({ path: path.resolve('a'), stat: { mode: 0o40755, isDirectory: () => true } });
		const [{ contents: zip }] = await gulpZip('a.zip', { modifiedTime }).end(folder).toArray();
		return { zip, record: zip.subarray(zip.indexOf('PK\x01\x02')) };
	}

	test('writes with the yazl that is pinned', () => {
		expect(createRequire(require.resolve('gulp-zip')).resolve('yazl')).toBe(require.resolve('yazl'));
	});

	test('ends a zip with its directory and 22 bytes, and gives a folder a mode of its own', async () => {
		const { zip, record } = await zipOfFolder(zipTime({}));
		const end = zip.subarray(-22);
		expect(end.toString('latin1', 0, 4)).toBe('PK\x05\x06');
		expect([end.readUInt32LE(12), end.readUInt32LE(16)]).toEqual([record.length - 22, zip.length - record.length]);
		expect(record.readUInt16LE(40)).toBe(0o40775);
	});

	test("takes an entry's time from the getters that we replace", async () => {
		const fields = { getFullYear: 1991, getMonth: 2, getDate: 4, getHours: 5, getMinutes: 6, getSeconds: 8 };
		const time = zipTime({});
		expect(Object.keys(time)).toEqual(Object.keys(fields));
		for (const [getter, value] of Object.entries(fields)) time[getter] = () => value;
		const { record } = await zipOfFolder(time);
		expect(record.readUInt16LE(12)).toBe((5 << 11) | (6 << 5) | (8 / 2));
		expect(record.readUInt16LE(14)).toBe((11 << 9) | (3 << 5) | 4);
	});
});

describe('wp-pot', () => {
	function entriesOf(code) {
		const globOpts = { cwd: path.dirname(scratchFile('a.php', `<?php ${code}`)), absolute: true };
		const pot = new WP_Pot({ globOpts, pot: { noFilePaths: true } }).parse('a.php').generatePot();
		return pot.slice(pot.indexOf('\n\n') + 2);
	}

	test('misses strings in PHP as themes write it', () => {
		expect(entriesOf(`if ( __( 'a', 'd' ) ) {} __( 'b' . 'c', 'd' );`)).toBe('');
	});

	test('writes each part of an entry on one line, however long', () => {
		const text = `1 ${'a%20'.repeat(99)}`;
		expect(entriesOf(`_nx("${text}","b",$unknown,"c","d");`)).toContain(
			`msgctxt "c"\nmsgid "${text}"\nmsgid_plural "b"\n`,
		);
	});
});
