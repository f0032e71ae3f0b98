import { Engine } from 'php-parser';
import { expect, test } from 'vitest';
import { walkPhp } from '../../../gulp/parsers/php/walk.ts';

function calledIn(code) {
	const names = [];
	const tree = new Engine({ parser: { version: '8.5', extractDoc: true } }).parseCode(`<?php ${code}`, 'a.php');
	walkPhp(tree, (node) => node.kind === 'call' && names.push(node.what.name));
	return names;
}

test('a call is found once, wherever it stands', () => {
	const code = `if (a()) { $x = b() ? c() : $y[d()]; } foreach (e() as $v) switch ($v) { case f(): break; }
		try {} finally { g(); } echo match (h()) { i() => fn () => j(name: k()) }, "{$z[l()]}";
		class A { public string $p { get => m(); } } // n()`;
	expect(calledIn(code).sort().join('')).toBe('abcdefghijklm');
});

test('the ancestors of a node end with its parent', () => {
	const kinds = [];
	walkPhp(new Engine({}).parseCode('<?php a(); echo 1;', 'a.php'), (node, ancestors) => {
		if (node.kind === 'number') kinds.push(...ancestors.map(({ kind }) => kind));
	});
	expect(kinds).toEqual(['program', 'echo']);
});
