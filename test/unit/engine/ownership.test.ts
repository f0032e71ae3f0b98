import fs from 'node:fs';
import { describe, expect, test, vi } from 'vitest';
import { sign, withoutSignature } from '../../../gulp/engine/signature.ts';
import { buildScripts, buildStyles, cleanOutputs, copyFiles } from '../../../gulp/pipelines/pipelines.ts';
import { makeProject } from '../../support/project.ts';
import { packageTheme } from '../../support/zip.ts';

/** Saves the record as it is on disk before a rename, which is what a kill at that moment would leave. */
const kill = vi.hoisted(() => ({ at: '', record: '', left: undefined }));
vi.mock('node:fs', async (original) => {
	const real = await original();
	const renameSync = (from, to) => {
		if (to !== kill.at) return real.renameSync(from, to);
		Object.assign(kill, { at: '', left: real.readFileSync(kill.record) });
		throw Object.assign(new Error('killed'), { code: 'EIO', syscall: 'rename' });
	};
	return { ...real, renameSync };
});

const [SOURCE, BUILT, COPY] = ['assets/css/src/main.css', 'assets/css/main.min.css', 'assets/css/v1/main.min.css'];
const named = (name) => ({ 'config/config.json': { theme: { name }, dev: { styles: { rtl: false } } } });
const styles = (project, args = ['--prod']) => project.work(buildStyles, args);
const keptIn = (project) => project.list('.themewright/replaced').map((file) => file.replace(/^\w+\//, ''));

async function built(args?) {
	const project = makeProject({ [SOURCE]: 'a{top:0}', ...named('Heron') });
	await styles(project, args);
	return project;
}

/** Signs a file as the releases did whose signature names no place. */
const signAsBefore = (project, file) => project.write({ [file]: sign(file, withoutSignature(project.read(file))) });

describe('a copy of a built file', () => {
	test.each([
		['this release', () => {}],
		['an earlier release', signAsBefore],
	])('that %s signed stays and ships, after clean and in a fresh clone', async (_, resign) => {
		const project = await built();
		resign(project, BUILT);
		const text = project.read(BUILT);
		project.write({ [COPY]: text });
		for (const isClone of [false, true]) {
			for (const work of [cleanOutputs, buildStyles]) {
				if (isClone) project.remove('.themewright');
				expect((await project.work(work, ['--prod'])).messages).toBe('');
				expect([project.read(COPY), project.exists(BUILT)]).toEqual([text, work === buildStyles]);
			}
		}
		await project.work(packageTheme, ['--prod']);
		expect(project.read(`dist/heron/${COPY}`)).toBe('a{top:0}\n');
	});

	test.each([
		['config', named('Kid')],
		['header', { 'style.css': '/* Theme Name: Kid */' }],
	])('stays at the same path in a child theme that its %s names', async (_, files) => {
		const child = makeProject({ [BUILT]: (await built()).read(BUILT), ...files });
		for (const work of [buildStyles, cleanOutputs]) await child.work(work);
		expect(child.exists(BUILT)).toBe(true);
	});

	test('is kept when a new source builds its path', async () => {
		const project = await built();
		project.write({ [COPY]: project.read(BUILT), 'assets/css/src/v1/main.css': 'b{top:0}' });
		expect((await styles(project)).messages).toContain(`${COPY}  This file is replaced. It is kept as`);
	});

	test('that is copied on from assets/static/ is kept like any other last copy', async () => {
		const project = await built();
		project.write({ 'assets/static/old/main.min.css': project.read(BUILT) });
		await project.work(copyFiles);
		project.remove('assets/static');
		await project.work(copyFiles);
		expect(keptIn(project)).toEqual(['assets/old/main.min.css']);
	});

	test('can be imported into a sheet, which is still known for ours and ships with no signature', async () => {
		const project = await built([]);
		project.write({ 'assets/css/src/_old.css': '/* themewright:0123456789abcdef */\nb{top:0}' });
		await styles(project.write({ [SOURCE]: '@import "_old.css";' }), []);
		expect(withoutSignature(project.read(BUILT))).not.toContain('themewright');
		project.remove('.themewright');
		await project.work(cleanOutputs);
		expect(project.list('assets/css')).toEqual(['src/_old.css', 'src/main.css']);
	});
});

describe('committed builds, in a fresh clone,', () => {
	test.each([
		['built over', buildStyles, ['main.min.css', 'src/main.css']],
		['cleaned', cleanOutputs, ['src/main.css']],
	])('of an earlier release are %s where a source builds them, with their maps', async (_, work, left) => {
		const project = await built([]);
		for (const file of [BUILT, `${BUILT}.map`]) signAsBefore(project, file);
		project.remove('.themewright');
		expect((await project.write({ [SOURCE]: 'b{top:0}' }).work(work, ['--prod'])).messages).toBe('');
		expect([project.list('assets/css'), keptIn(project)]).toEqual([left, []]);
	});

	test('are built over without a word after the theme is renamed', async () => {
		const project = await built();
		project.write(named('Egret')).remove('.themewright/outputs.json');
		expect((await styles(project)).messages).toBe('');
		for (const file of ['.themewright', SOURCE]) project.remove(file);
		await styles(project);
		expect(project.exists(BUILT)).toBe(false);
	});
});

test('every removal names its file', async () => {
	const project = await built();
	project.remove(SOURCE);
	expect((await project.run(['styles'])).output).toContain(`  removed  ${BUILT}\n`);
	await project.work(packageTheme, ['--prod']);
	expect((await project.run(['clean'])).output).toMatch(
		/removed {2}dist\/heron\.zip\n.*the release in dist\/heron\/\n/,
	);
});

describe('a file that was made among others', () => {
	const shouting = () =>
		makeProject({
			'texts/a.txt': 'a',
			'texts/b.txt': 'b',
			'shout.mjs': `import { Transform } from 'node:stream';
				export default () => new Transform({ objectMode: true, transform(file, _, done) {
					file.contents = Buffer.from(String(file.contents).toUpperCase());
					done(null, file);
				} });`,
			'config/config.json': {
				pipelines: { loud: { type: 'files', src: 'texts', dest: 'loud', plugins: [{ use: './shout.mjs' }] } },
			},
		});

	test.each([
		['a build', copyFiles],
		['clean', cleanOutputs],
	])('by a plugin is kept by %s once its source is gone, and only then', async (_, work) => {
		const project = shouting();
		await project.work(copyFiles);
		expect((await project.write({ 'texts/b.txt': 'edited' }).work(copyFiles)).messages).toBe('');
		project.remove('texts/a.txt');
		const { messages } = await project.work(work);
		expect(project.read(/^note +loud\/a\.txt .*kept as (\S+)\.$/.exec(messages)[1])).toBe('A');
		expect([project.exists('loud/a.txt'), keptIn(project)]).toEqual([false, ['loud/a.txt']]);
	});

	test('from a picture that a script imported is kept once the picture is gone', async () => {
		const project = makeProject({
			'assets/js/src/a.js': "import url from './photo.png'; alert(url);",
			'assets/js/src/photo.png': 'x'.repeat(20_000),
		});
		await project.work(buildScripts);
		project.write({ 'assets/js/src/a.js': 'alert(1);' }).remove('assets/js/src/photo.png');
		await project.work(buildScripts);
		expect(keptIn(project)).toEqual([expect.stringMatching(/photo.*\.png$/)]);
	});
});

describe('after a copy is killed halfway', () => {
	const version = (text, names = 'abcd') =>
		Object.fromEntries([...names].map((name) => [`assets/static/${name}.txt`, text + name]));

	async function killed() {
		const project = makeProject(version('one'));
		await project.work(copyFiles);
		Object.assign(kill, { at: project.path('assets/c.txt'), record: project.path('.themewright/outputs.json') });
		await project.write(version('two', 'abcde')).work(copyFiles);
		fs.writeFileSync(kill.record, kill.left);
		expect(['b', 'c'].map((name) => project.read(`assets/${name}.txt`))).toEqual(['twob', 'onec']);
		return project;
	}

	test.each([
		['a build', {}, copyFiles],
		['a build of newer sources', version('three'), copyFiles],
		['clean', {}, cleanOutputs],
	])('%s has nothing to say', async (_, edits, work) => {
		const project = (await killed()).write(edits);
		expect([(await project.work(work)).messages, keptIn(project)]).toEqual(['', []]);
	});

	test("a file that the user puts where it never wrote is the user's", async () => {
		const project = (await killed()).write({ 'assets/e.txt': 'mine' });
		expect((await project.work(copyFiles)).messages).toMatch(/^error +assets\/e\.txt .*did not write/);
	});
});
