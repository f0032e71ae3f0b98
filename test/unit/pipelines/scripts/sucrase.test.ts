import React from 'react';
import { expect, test } from 'vitest';
import { built } from './built.ts';

const SOURCES = {
	'_types.ts': "log.push('types ran'); export interface Shape { side: number } export type Id = string;",
	'_box.ts': `import { Shape } from './_types';
		export class Box<T> implements Shape { side!: number; label?: string; private readonly items: T[] = [];
			add(this: Box<T>, item: T): this; add(item?: T) { this.items.push(item as T); return this; } }`,
	'_again.ts': "import { Shape } from './_types'; export type { Shape }; export const again = 1;",
	'_only.ts': "import type { Id } from './_types'; log.push((function (this: Id) { return this; })() === undefined);",
	'module.ts': `import { Box, type Shape } from './_box'; import './_only'; import './_again';
		declare global { interface Window { a: 1 } }
		const first = <T,>(list: T[]): T | undefined => list[0]!;
		const shape = { side: <number>2 } satisfies Shape;
		log.push(Object.keys(new Box<string>().add('a')), first<number>([1]), shape, 1 < 2 ? (a: number): number => a : 0);`,
	'classic.ts':
		'interface A { a: 1 }\nvar shared: number = 1;\nfunction twice(n: number = shared): number { return n * 2 }\nlog.push(window.twice());',
	'runtime.ts': `enum Side { Left, Right } namespace N { export const a = 1; }
		class P { constructor(public x: number) {} } log.push(Side.Right, N.a, new P(3).x);`,
};

test('TypeScript gives the same production script whether Sucrase or Babel takes its types out', async () => {
	const [quick, babel] = await Promise.all([
		built(SOURCES, ['--prod']),
		built({ ...SOURCES, '/babel.config.json': { comments: true } }, ['--prod']),
	]);
	const logOf = (project, name) => JSON.stringify(project.evaluate(`${name}.min.js`, { log: [] }).log);
	const wanted = { module: '[true,["side","label","items"],1,{"side":2},null]', classic: '[2]', runtime: '[1,1,3]' };
	for (const [name, log] of Object.entries(wanted)) {
		expect([logOf(quick, name), logOf(babel, name)]).toEqual([log, log]);
	}
});

test('JSX makes the same elements through Sucrase as through Babel', async () => {
	const body = `import { more } from './_more';
		const Box = { Item: 'item' };
		log.push(<>
			Caf&eacute;&nbsp;&#x41;  and
			   more {/* nothing */} {' '}
			<Box.Item key="a" {...more} flag data-x='&amp;"' />
			<my-tag {...more} key="b">{[1, 2]}</my-tag>
			<p title="two
				lines" children="given">text</p>
		</>);`;
	const sources = { 'a.jsx': body, 'b.tsx': `${body} let n: number;`, '_more.js': 'export const more = { id: 1 };' };
	const [quick, babel] = await Promise.all([
		built(sources, ['--prod']),
		built({ ...sources, '/babel.config.json': { comments: true } }, ['--prod']),
	]);
	const logOf = (project, name) => JSON.stringify(project.evaluate(`${name}.min.js`, { log: [], React }).log);
	expect(logOf(babel, 'a')).toContain('Café\u00a0A  and more ');
	for (const name of ['a', 'b']) expect(logOf(quick, name)).toBe(logOf(babel, name));
});
