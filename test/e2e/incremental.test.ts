import fs from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { hashOf } from '../../gulp/disk/hash.ts';
import { hasFailed } from '../../gulp/engine/report.ts';
import { perform } from '../../gulp/tasks/graph.ts';
import { bundle } from '../../gulpfile.ts';
import { makeProject, MINIMAL_THEME } from '../support/project.ts';

/** What each file may hold, by a digit. Every version of a file has the same size. */
const CONTENTS = {
	'assets/css/src/_custom-media.css': (n) => `@custom-media --wide (min-width: ${n}px);`,
	'assets/css/src/_custom-properties.css': (n) => `:root { --gap: ${n}px }`,
	'assets/css/src/parts/_a.css': (n) =>
		`.a { & b { left: ${n}px; user-select: none; background: url(../../../images/dot.svg) } }`,
	'assets/css/src/main.css': (n) => `@import "parts/_a.css";\n@media (--wide) { .m${n} { top: var(--gap) } }`,
	'assets/css/src/extra.css': (n) => `.e${n} { top: var(--gap) }`,
	'assets/js/src/_word.ts': (n) => `export const word: string = wp.i18n.__( 'Word ${n}', 'wp-rig' );`,
	'assets/js/src/_lazy.js': (n) => `export default window.a?.b ?? ${n};`,
	'assets/js/src/main.js': (n) =>
		`import { word } from './_word';\nimport( './_lazy' ).then( () => alert( word + ${n} ) );`,
	'assets/js/src/extra.js': (n) => `const extra = ( a ) => a ?? ${n};`,
	'assets/images/src/dot.svg': (n) =>
		`<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 9 9">\n\n<circle r="${n}"/></svg>`,
	'assets/static/fonts/wp-rig.woff2': (n) => `font ${n}`,
	'inc/extra.php': (n) => `<?php esc_html_e( 'WP Rig ${n}', 'wp-rig' );`,
	'languages/de_DE.po': (n) =>
		`msgid ""\nmsgstr "Content-Type: text/plain; charset=UTF-8\\nLanguage: de_DE\\n"\n\nmsgid "Word ${n}"\nmsgstr "Wort"\n`,
	'.browserslistrc': (n) => ['chrome 130', 'safari  12', 'firefox 70'][n % 3],
	'config/config.json': (n) =>
		JSON.stringify({
			theme: { name: `Heron ${n}`, slug: 'heron' },
			paths: { styles: { suffix: n % 4 ? '.min' : '' }, scripts: { suffix: n % 5 ? '.min' : '' } },
			dev: { styles: { rtl: n % 2 === 0, stage: n % 3 } },
		}),
};
const FILES = Object.keys(CONTENTS);
const OPTIONAL = FILES.filter((file) => /extra|woff2|\.po$|dot|properties|browserslist/.test(file));
const pick = (list, n) => list[n % list.length];

/** Each changes `sources` and the project alike. */
const EDITS = {
	write(project, sources, which, n) {
		const file = pick(FILES, which);
		project.write({ [file]: (sources[file] = CONTENTS[file](n)) });
	},
	writeAndRestoreMtime(project, sources, which, n) {
		const file = project.path(pick(FILES, which));
		EDITS.write(project, sources, which, n);
		fs.utimesSync(file, 1e9, 1e9);
	},
	remove(project, sources, which) {
		const file = pick(OPTIONAL, which);
		if (file in sources) project.remove(file);
		delete sources[file];
	},
	rename(project, sources, which, n) {
		const file = pick(
			Object.keys(sources).filter((name) => /extra|moved|woff2/.test(name)),
			which,
		);
		const moved = file?.replace(/[^/]+(\.\w+)$/, `moved-${n}$1`);
		if (!file || moved in sources) return;
		fs.renameSync(project.path(file), project.path(moved));
		sources[moved] = sources[file];
		delete sources[file];
	},
	deleteOutput: (project, sources, which) =>
		project.remove(
			pick(
				project.list().filter((file) => !(file in sources)),
				which,
			),
		),
	damageCache(project, _sources, which, n) {
		for (const name of project.list('.themewright/cache').filter((_, index) => index % 5 === which % 5)) {
			const bytes = project.bytes(`.themewright/cache/${name}`);
			bytes[bytes.length >> 1] ^= 1;
			project.write({ [`.themewright/cache/${name}`]: n % 2 ? bytes : bytes.subarray(0, n) });
		}
	},
};

async function bundleIn(run) {
	await perform(run, bundle);
	return hasFailed(run);
}

async function resultOf(project, args) {
	const { result: failed, messages } = await project.work(bundleIn, args);
	expect(failed, messages).toBe(false);
	const otherZip = args.includes('--prod') ? 'dist/heron-dev.zip' : 'dist/heron.zip';
	const files = project.list().filter((file) => file !== otherZip);
	return {
		// Only a folder with a past has anything to keep.
		messages: messages
			.split(/\n(?=warning|note)/)
			.filter((message) => !message.includes('It is kept as .themewright/replaced/'))
			.sort(),
		files: Object.fromEntries(files.map((file) => [file, hashOf(project.bytes(file))])),
	};
}

test('after any edit, an incremental bundle is byte for byte what --no-cache gives in a fresh folder', async () => {
	const step = fc.tuple(fc.nat(999), fc.integer({ min: 1, max: 9 }), fc.nat(3));
	const kinds = [...Object.keys(EDITS), 'write', 'write', 'writeAndRestoreMtime'];
	const sources = { ...MINIMAL_THEME, ...Object.fromEntries(FILES.map((file) => [file, CONTENTS[file](1)])) };
	const project = makeProject(sources);
	for (const file of FILES) fs.utimesSync(project.path(file), 1e9, 1e9);
	await resultOf(project, ['--prod']);

	for (const [index, [which, n, mode]] of fc.sample(step, { seed: 20261221, numRuns: 54, unbiased: true }).entries()) {
		const kind = pick(kinds, index);
		EDITS[kind](project, sources, which, n);
		const args = mode === 0 ? [] : ['--prod'];
		const expected = await resultOf(makeProject(sources), [...args, '--no-cache']);
		expect(await resultOf(project, args), `step ${index}: ${kind}`).toEqual(expected);
	}
});
