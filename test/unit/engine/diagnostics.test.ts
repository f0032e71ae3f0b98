import { expect, test } from 'vitest';
import { formatDiagnostic, githubAnnotation } from '../../../gulp/disk/show-diagnostics.ts';
import { makeProject } from '../../support/project.ts';

test('a diagnostic shows its place, the lines around it and its hint', () => {
	const project = makeProject({ 'a.css': 'a {\n\tcolor: \x1b[31mx;\n}' });
	const diagnostic = {
		severity: 'error',
		file: project.path('a.css'),
		line: 2,
		column: 2,
		message: 'Wrong.',
		hint: 'Fix it.',
	};
	expect(formatDiagnostic(diagnostic, project.root).split('\n')).toEqual([
		'error  a.css:2:2  Wrong.',
		'  1 | a {',
		'> 2 |   color: \ufffd[31mx;',
		'    |   ^',
		'hint   Fix it.',
	]);
});

test("a user's text cannot end a GitHub annotation or start another", () => {
	const diagnostic = { severity: 'warning', file: '/w/a,b.css', line: 3, message: '100%\n::error::x' };
	expect(githubAnnotation(diagnostic, '/w')).toBe('::warning file=a%2Cb.css,line=3::100%25%0A::error::x');
});
