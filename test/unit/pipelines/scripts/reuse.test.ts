// One process builds again and again, as `watch` does, and remembers modules and where their imports lead.
import { expect, test } from 'vitest';
import { scriptProject } from './built.ts';

const START = {
	'/node_modules/kit/package.json': { name: 'kit', main: 'index.js', sideEffects: false },
	'/node_modules/kit/index.js': "export * from './one'; export { two } from './two'; export * from './loud';",
	'/node_modules/kit/one.js': "import { base } from './base'; export const one = () => base('one');",
	'/node_modules/kit/two.js': "import { base } from './base'; export const two = () => base('two');",
	'/node_modules/kit/base/index.js': "export const base = (text) => window.name + 'folder ' + text;",
	'/node_modules/kit/loud.js': 'window.loud = true; export const loud = () => window.loud;',
	'/node_modules/kit/other.js': "export const one = () => window.name + 'other', two = one;",
	'_all.ts': "export * from './_own';",
	'_own.ts': 'export const own: string = window.name;',
	'a.js': "import { one } from 'kit'; import * as all from './_all'; window.a = [one(), all];",
	'b.js': "import { one } from 'kit'; import './_all'; window.b = one();",
};

const EDITS = [
	{ '_own.ts': 'export const own: String = window.name;' },
	{ '_own.ts': 'export const own = window.name, more = [];' },
	{ 'a.js': "import { two } from 'kit'; import 'kit/loud'; window.a = two();" },
	{ 'a.js': "import { one, two } from 'kit'; window.a = [one(), two()];" },
	{ '/node_modules/kit/base/index.js': "export const base = (text) => window.name + 'edited ' + text;" },
	{ '/node_modules/kit/base.js': "export const base = (text) => window.name + 'file ' + text;" },
	{ '/node_modules/kit/package.json': { name: 'kit', main: 'other.js' } },
];

test.each([false, true])('after each edit the files are those of a first build, with shared: %s', async (shared) => {
	const files = { ...START, '/config/config.json': { paths: { scripts: { shared } } } };
	const project = scriptProject(files);
	// A package that has only just been written is not trusted to stay as it is.
	for (const args of [['--no-cache'], ['--no-cache']]) await project.build(args);
	for (const edit of EDITS) {
		project.edit(edit);
		const fresh = scriptProject(Object.assign(files, edit));
		expect([(await project.build()).messages, (await fresh.build()).messages]).toEqual(['', '']);
		expect(project.snapshot(), JSON.stringify(edit)).toEqual(fresh.snapshot());
	}
});
