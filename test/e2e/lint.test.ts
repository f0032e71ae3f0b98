import fs from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { ESLINT_ADDITIONS, LINT_CONFIGS } from '../../gulp/lint/default-configs.ts';
import { makeStarter, projectAt, REPOSITORY } from '../support/project.ts';

const CLEAN = { code: 0, output: expect.stringMatching(/\d+ files with stylelint, \d+ files with ESLint\./) };

test('the starter lints clean in this repository', async () => {
	expect(await projectAt(REPOSITORY).run(['lint', '--strict'])).toMatchObject(CLEAN);
});

test('the starter lints clean as a copy with no lint config', async () => {
	expect(await makeStarter().run(['lint', '--strict'])).toMatchObject(CLEAN);
});

test('the configs for a new project find a mistake in the starter, and nothing else', async () => {
	const starter = makeStarter({
		...LINT_CONFIGS,
		'theme/assets/css/src/a.scss': '$a: 1px;\n\na {\n\tcolor: red;\n}\n',
		'theme/assets/js/src/a.ts': 'const unused: number = 1;\n',
	});
	fs.symlinkSync(path.join(REPOSITORY, 'node_modules'), starter.path('node_modules'), 'junction');
	const { code, output } = await starter.run(['lint']);
	expect(output.match(/^(warning|error) +\S+/gm)).toEqual([
		'error  theme/assets/css/src/a.scss:4:9',
		'error  theme/assets/js/src/a.ts:1:7',
	]);
	expect(code).toBe(1);
	expect((await import(starter.path('eslint.config.mjs'))).default.at(-1)).toEqual(ESLINT_ADDITIONS);
});
