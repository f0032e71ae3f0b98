import fs from 'node:fs';
import path from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { hashOf } from '../../gulp/disk/hash.ts';
import { hasFailed } from '../../gulp/engine/report.ts';
import { perform } from '../../gulp/tasks/graph.ts';
import { bundle, clean } from '../../gulpfile.ts';
import { makeProject, MINIMAL_THEME } from '../support/project.ts';
import { PRIVATE_KEY } from '../support/secrets.ts';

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

const FOLDERS = ['v1', 'x [client]', 'a#1 (b)', 'ünï', '!not', '{a,b}', '100%', "it's"];
const ENCODINGS = [
	(text) => Buffer.from(text),
	(text) => Buffer.from(`\uFEFF${text}`),
	(text) => Buffer.from(`\uFEFF${text}`, 'utf16le'),
	(text) => Buffer.from(`\uFEFF${text}`, 'utf16le').swap16(),
	(text) => Buffer.from(text, 'latin1'),
];
const PASSWORD = 'planted-hunter2';
const SECRET = new RegExp(`${PASSWORD}|${PRIVATE_KEY.split('\n')[1]}`);

/** A user at work on a project, who knows which bytes are theirs. */
function userOf(project) {
	let count = 0;
	const user = {
		/** What they wrote and have not deleted, by path. */
		own: new Map(),
		/** Those of these paths that no source builds, and that therefore have to stay and ship. */
		settled: new Set(),
		/** What has had to make way. */
		displaced: [],
		outputs: [],
		fresh: () => `é${++count}`,
		/** As an editor saves: the name gets a new file, whatever it was linked to. */
		save(file, bytes) {
			fs.rmSync(project.path(file), { force: true });
			project.write({ [file]: bytes });
			user.own.set(file, Buffer.from(bytes));
		},
		forget(name) {
			fs.rmSync(project.path(name), { recursive: true, force: true });
			for (const file of user.own.keys()) if (`${file}/`.startsWith(`${name}/`)) user.own.delete(file);
			user.settled.delete(name);
		},
		link(file, target, make = fs.symlinkSync) {
			user.forget(file);
			fs.mkdirSync(path.dirname(project.path(file)), { recursive: true });
			make(project.path(target), project.path(file));
		},
		source: (n) =>
			pick(
				[...user.own.keys()].filter((file) => /^assets\/(static|\w+\/src)\//.test(file)),
				n,
			),
		output: (n) =>
			pick(
				user.outputs.filter((file) => project.exists(file) && !user.own.has(file)),
				n,
			),
	};
	return user;
}

const staticFile = (a, b) => `assets/static/${pick(FOLDERS, a)}/${b % 2}.txt`;
const copyOf = (source) => source.replace('static/', '');

const HABITS = {
	writeSheet: (_, user, a, b) =>
		user.save(
			`assets/css/src/${pick(['', 'parts/', 'x [client]/'], a)}main.css`,
			pick(ENCODINGS, b)(`.a{content:"${user.fresh()}"}`),
		),
	writeScript: (_, user, a) => user.save(`assets/js/src/${pick(['a', 'ünï/b'], a)}.js`, `alert("${user.fresh()}");`),
	writeStatic: (_, user, a, b) => user.save(staticFile(a, b), pick(ENCODINGS, b)(user.fresh())),
	deleteSource: (_, user, a) => user.source(a) && user.forget(user.source(a)),
	copyOutput(project, user, a, b) {
		const output = user.output(a);
		// These do not ship, wherever they are.
		if (!output || /\.(map|pot|json)$/.test(output)) return;
		const copy = `${path.dirname(output)}/old ${pick(FOLDERS, b)}/${path.basename(output)}`;
		user.save(copy, project.bytes(output));
		user.settled.add(copy);
	},
	editOutput(project, user, a) {
		const output = user.output(a);
		if (output) user.save(output, Buffer.concat([project.bytes(output), Buffer.from(`/* ${user.fresh()} */`)]));
	},
	moveSourceOverCopy(project, user, a) {
		const source = user.source(a);
		if (!source?.includes('static/') || !project.exists(copyOf(source))) return;
		fs.renameSync(project.path(source), project.path(copyOf(source)));
		user.own.set(copyOf(source), user.own.get(source));
		user.own.delete(source);
	},
	writeInTheWay: (_, user, a, b) => user.save(copyOf(staticFile(a, b)), user.fresh()),
	writeInDist: (project, user, a) =>
		project.exists('dist/heron/index.php') && user.save(`dist/heron/${pick(FOLDERS, a)}/mine.md`, user.fresh()),
	linkSource(_, user, a, b) {
		user.save(`shared/${a % 3}.txt`, user.fresh());
		user.link(staticFile(a, b), `shared/${a % 3}.txt`, b % 3 ? fs.symlinkSync : fs.linkSync);
	},
	linkOverOutput(_, user, a, b) {
		const [output, target] = [user.output(a), `shared/target ${user.fresh()}.txt`];
		if (!output) return;
		user.save(target, user.fresh());
		user.link(output, target, b % 2 ? fs.symlinkSync : fs.linkSync);
	},
	plantKey(_, user, a, b) {
		const account = JSON.stringify({ type: 'service_account', id: user.fresh(), private_key: PRIVATE_KEY });
		user.save(
			`${pick(['assets/static', 'inc'], a)}/${pick(FOLDERS, a >> 1)}/account.json`,
			pick(ENCODINGS, b)(account),
		);
	},
	linkToSecret: (_, user, a, b) => user.link(b % 3 ? staticFile(a, b) : `inc/${pick(FOLDERS, a)}/env.txt`, '.env'),
	cloneAfresh(project) {
		for (const name of ['outputs.json', 'cache'])
			fs.rmSync(project.path(`.themewright/${name}`), { recursive: true, force: true });
	},
};

/** Checks what has to hold after every command, whether it failed or not. */
function expectNothingLostOrLeaked(project, user, where) {
	const filesIn = (folder) => project.list(folder).map((file) => [file, project.bytes(`${folder}/${file}`)]);
	for (const [file, bytes] of user.own) {
		if (project.exists(file) && project.bytes(file).equals(bytes)) continue;
		expect(user.settled.has(file) || /\/(src|static)\/|^shared/.test(file), `${where}: ${file} went`).toBe(false);
		user.displaced.push([file, bytes]);
		user.own.delete(file);
	}
	const kept = filesIn('.themewright/replaced');
	const lost = user.displaced.filter(([, bytes]) => !kept.some(([, copy]) => copy.equals(bytes)));
	const leaks = filesIn('dist/heron').filter(([, bytes]) => SECRET.test(bytes.toString('latin1').replaceAll('\0', '')));
	expect({ lost: lost.map(([file]) => file), leaks: leaks.map(([file]) => file) }, where).toEqual({
		lost: [],
		leaks: [],
	});
}

/** THEMEWRIGHT_TEST_SEEDS=100 tries more. */
const SEEDS = Array.from({ length: Number(process.env.THEMEWRIGHT_TEST_SEEDS ?? 2) }, (_, index) => index + 1);

test.each(SEEDS)('whatever a user does, no byte of theirs is lost and no secret ships (seed %i)', async (seed) => {
	const config = { theme: { name: 'Heron', slug: 'heron' } };
	const project = makeProject({ 'config/config.json': config }, pick(FOLDERS, seed));
	const user = userOf(project);
	user.save('.env', `DB_PASSWORD=${PASSWORD}\n`);
	for (const habit of ['writeSheet', 'writeScript', 'writeStatic']) HABITS[habit](project, user, 0, 0);
	const edit = fc.tuple(fc.constantFrom(...Object.keys(HABITS)), fc.nat(999), fc.nat(999));
	const step = fc.tuple(fc.array(edit, { minLength: 1, maxLength: 4 }), fc.nat(5));
	const history = [];
	let shipped = 0;

	async function command(task, args) {
		history.push(`> ${task === clean ? 'clean' : 'bundle'} ${args.join(' ')}`);
		const run = await project.work((run) => perform(run, task), args);
		const where = `${history.join('\n')}\n${run.messages}`;
		user.outputs = run.record.files().map((file) => path.relative(project.root, file));
		expectNothingLostOrLeaked(project, user, where);
		history.push(...run.messages.split('\n').filter((line) => line.startsWith('error')));
		if (task === clean || hasFailed(run)) return run;
		shipped++;
		for (const file of user.settled) expect(project.exists(`dist/heron/${file}`), `${where}: ${file}`).toBe(true);
		return run;
	}

	for (const [edits, mode] of [[[], 1], ...fc.sample(step, { seed, numRuns: 25, unbiased: true })]) {
		for (const [habit, a, b] of edits) HABITS[habit](project, user, a, b);
		history.push(...edits.map((one) => one.join(' ')));
		const { diagnostics } = await command(mode === 0 ? clean : bundle, mode > 2 ? ['--prod'] : []);
		const blocking = diagnostics.filter(({ severity }) => severity === 'error');
		if (blocking.length === 0) continue;
		// The user follows the hints: --adopt for a file that is in the way, and away with whatever else is refused.
		for (const { file, hint } of blocking) {
			const entry = file && fs.lstatSync(file, { throwIfNoEntry: false });
			if (file === project.path('dist/heron')) user.forget('dist/heron');
			else if (entry && !entry.isDirectory() && !(entry.isFile() && hint?.includes('--adopt')))
				user.forget(path.relative(project.root, file));
		}
		await command(bundle, ['--adopt']);
	}
	expect(shipped, history.join('\n')).toBeGreaterThan(8);
});
