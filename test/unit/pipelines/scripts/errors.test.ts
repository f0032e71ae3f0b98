import path from 'node:path';
import { expect, test } from 'vitest';
import { built, MODES, scriptProject } from './built.ts';

const BROKEN = {
	'a-syntax.js': 'let a;\nlet b = ;',
	'b-nested.js': "import './_broken';",
	'_broken.ts': 'type A = 1;\n\nconst a: = 2;',
	'c-missing.ts': "type A = 1;\n\n\n  import './_absent';\nimport 'left-pad/x';",
	'd-export.js': "import { absent } from './_fine';\n\nalert( absent );",
	'_fine.js': 'export const here = 1;',
	'f-json.js': "import data from './_data.json'; alert(data);",
	'_data.json': '{\n  "a": oops\n}',
	'g-module.js': "\nimport { store } from '@wordpress/interactivity'; store();",
	'h-other.js': "import './_page.html';",
	'_page.html': '<p>Hello</p>',
	'i-twice.js': 'let a;\nlet a;',
};

test.each(MODES)('in %s, every error has its file and position, and no stack trace', async (_, args) => {
	const project = scriptProject({ ...BROKEN, 'sound.js': 'alert(1);' });
	const { diagnostics, messages } = await project.build(args);
	const lines = diagnostics.map((d) => `${d.severity} ${path.basename(d.file)}:${d.line}:${d.column} ${d.message}`);
	expect(lines.sort()).toEqual(
		[
			/^error _broken\.ts:3:10 Unexpected token$/,
			/^error _data\.json:2:8 This is not valid JSON/,
			/^error _page\.html:.* not JavaScript/,
			/^error a-syntax\.js:2:9 Unexpected token$/,
			/^error c-missing\.ts:4:3 Cannot find "\.\/_absent"/,
			/^error c-missing\.ts:5:1 Cannot find "left-pad\/x"/,
			/^error d-export\.js:3:8 .*'absent'.* not found/,
			/^error g-module\.js:2:1 .*script modules only/,
			/^error i-twice\.js:2:5 Identifier 'a' has already been declared/,
		].map((pattern) => expect.stringMatching(pattern)),
	);
	expect(messages).toContain('npm install --save-dev left-pad\n');
	expect(messages).not.toMatch(/^\s+at |node_modules/m);
	expect(messages).not.toContain(project.root);
	expect(project.outputs().filter((name) => !name.startsWith('sound'))).toEqual([]);
});

test('a broken save leaves the last good output, and creating the missing import repairs the build', async () => {
	const project = await built({ 'a.js': 'window.result = 1;' });
	const good = project.snapshot();
	project.edit({ 'a.js': "import './_later';" });
	const { reads } = await project.build();
	expect(project.snapshot()).toEqual(good);
	expect(reads).toContain(project.path('assets/js/src/_later.ts'));
	project.edit({ '_later.ts': 'window.result = 2;' });
	expect((await project.build()).messages).toBe('');
	expect(project.evaluate('a.min.js').result).toBe(2);
});

test.each([
	['.babelrc', '{ presets: ', /^error +\.babelrc +Babel cannot use this config/],
	['.babelrc', { presets: ['absent'] }, /^error +\.babelrc +Babel cannot use this config: .*babel-preset-absent/],
	['babel.config.js', 'throw new Error("No.")', /^error +babel\.config\.js +Babel cannot use this config: No\./],
	['tsconfig.json', '{ "compilerOptions": ', /^error +tsconfig\.json:1:\d+ +This is not valid JSON/],
	['tsconfig.json', { extends: 'absent/tsconfig.json' }, /^error +tsconfig\.json/],
	['package.json', '{ "name": ', /^error +package\.json/],
])('a broken %s is an error that names it', async (name, contents, expected) => {
	const project = scriptProject({ [`/${name}`]: contents, 'a.js': "import './_b';", '_b.js': '' });
	const { messages, reads } = await project.build();
	expect(messages).toMatch(expected);
	expect(reads).toContain(project.path(name));
});
