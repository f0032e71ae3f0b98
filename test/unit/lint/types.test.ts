import { expect, test } from 'vitest';
import { hasTypes, lintTypes } from '../../../gulp/lint/typescript.ts';
import { makeProject } from '../../support/project.ts';

test("types are checked with the project's tsconfig.json, in the theme's scripts alone, and not without one", async () => {
	const project = makeProject({
		'assets/js/src/a.ts': 'export const size: number = WIDTH;\nexport const name: string = null;',
		'types/page.d.ts': 'declare const WIDTH: number;',
		'tools/other.ts': 'export const wrong: string = 1;',
	});
	const file = project.path('assets/js/src/a.ts');
	const lint = async () =>
		(await project.work((run) => hasTypes(run.project, file) && lintTypes(run.project, [file], false))).result;
	expect(await lint()).toBe(false);
	project.write({
		'tsconfig.json': { compilerOptions: { strict: true, lib: ['es5'], types: [], skipLibCheck: true } },
	});
	expect(await lint()).toMatchObject([{ severity: 'error', file, line: 2, column: 14, rule: 'TS2322' }]);
	project.write({ 'tsconfig.json': '{ "compilerOptions": { "strickt": true, "lib": ["es5"] } }' });
	expect(await lint()).toMatchObject([{ file: project.path('tsconfig.json'), line: 1, rule: 'TS5025' }]);
});
