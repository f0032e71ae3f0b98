import { expect, test } from 'vitest';
import { pipelinesProject } from '../../../support/pipelines.ts';

const flushing = (flush) => `import { Transform } from 'node:stream';
export default (files = []) => new Transform({ objectMode: true,
	transform(file, _, done) { files.push(file); done(); },
	flush(done) { ${flush}; done(); } });`;

const FILES = {
	'join.mjs': flushing(`const contents = Buffer.concat(files.map((file) => file.contents));
		this.push(Object.assign(files[0], { stem: 'all', contents }))`),
	'append.mjs': flushing(`const File = files[0].constructor, { base } = files[0];
		[...files, new File({ base, path: base + '/z.txt', contents: Buffer.from('z') })].forEach((file) => this.push(file))`),
	'reverse.mjs': flushing('files.reverse().forEach((file) => this.push(file))'),
	...Object.fromEntries([...'abc'].map((name) => [`src/${name}.txt`, name])),
};

test.each([
	['gulp-order sorts them', { use: 'gulp-order', with: [['c.txt', 'a.txt', 'b.txt']] }, 'cab'],
	['a plugin adds one at the end', { use: './append.mjs' }, 'abcz'],
	['one passes the plugin by', { use: './reverse.mjs', files: '!b.txt' }, 'cba'],
	['a plugin is for only one', { use: 'gulp-replace', with: ['b', 'B'], files: 'b.txt' }, 'aBc'],
])('the next plugin gets files in the right order where %s', async (_, first, joined) => {
	const own = { type: 'files', src: 'src', dest: 'out', plugins: [first, { use: './join.mjs' }] };
	const project = pipelinesProject({ own }, FILES);
	await project.build();
	expect(project.read('out/all.txt')).toBe(joined);
});

test('a joined entry has the order of its list, whichever file a plugin finishes first', async () => {
	const plugins = [{ use: './reverse.mjs', on: 'source' }];
	const own = { type: 'scripts', src: 'js', dest: 'out', entries: { all: ['b.js', 'a.js'] }, plugins };
	const project = pipelinesProject({ own }, { ...FILES, 'js/a.js': 'a();', 'js/b.js': 'b();' });
	await project.build();
	expect(project.text('out/all.min.js')).toMatch(/^b\(\).a\(\)/);
});
