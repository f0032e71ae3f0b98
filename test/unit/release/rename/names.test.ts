import fc from 'fast-check';
import { expect, test } from 'vitest';
import { slugOf } from '../../../../gulp/disk/slug.ts';
import { deriveNames } from '../../../../gulp/release/rename/names.ts';

const errorOf = (given) =>
	deriveNames(given).then(
		() => 'accepted',
		({ diagnostics: [{ message, hint }] }) => `${message} ${hint}`,
	);

test('every name follows from the display name', async () => {
	expect(await deriveNames({ name: ' Blue Heron ', author: '' })).toEqual({
		name: 'Blue Heron',
		slug: 'blue-heron',
		underscoreCase: 'blue_heron',
		constant: 'BLUE_HERON',
		camelCase: 'BlueHeron',
		camelCaseVar: 'blueHeron',
		PHPNamespace: 'Blue_Heron\\Blue_Heron',
	});
});

test.each([
	['Crème & Co', 'creme-co'],
	["Baker's Dozen", 'bakers-dozen'],
	['O’Neil', 'oneil'],
	['OceanWP 2', 'oceanwp-2'],
	['Привет', 'privet'],
])('the name %s gives the slug %s', async (name, slug) => {
	expect(await deriveNames({ name })).toMatchObject({ name, slug });
});

test.each([
	[{ name: '青空' }, 'theme.slug'],
	[{ slug: '7seas' }, 'theme.underscoreCase'],
	[{ name: 'List' }, 'reserved word in PHP'],
	[{ name: 'Import' }, 'reserved word in JavaScript'],
	[{ slug: 'wp' }, "WordPress's own prefix"],
	[{ slug: '../up' }, 'theme.slug'],
	[{ slug: 'aux' }, 'theme.slug'],
	[{ slug: 'a', constant: 'A-B' }, 'theme.constant'],
	[{ slug: 'a', PHPNamespace: 'Acme\\Class' }, 'theme.PHPNamespace'],
	[{ name: 'A */ B' }, 'theme.name holds "*/"'],
	[{ name: 'A', author: 'B ?>' }, 'theme.author holds "?>"'],
	[{ name: 'A', description: 'B\nTemplate: c' }, 'line break'],
	[{ name: 'A', description: 'é'.repeat(2000) }, 'too long'],
])('%j is refused with the reason or the way out', async (given, words) => {
	expect(await errorOf(given)).toContain(words);
});

test('underscoreCase alone fixes a slug that starts with a digit', async () => {
	expect(await deriveNames({ slug: '7seas', underscoreCase: 'seven_seas' })).toMatchObject({
		constant: 'SEVEN_SEAS',
		camelCaseVar: 'sevenSeas',
		PHPNamespace: 'Seven_Seas\\Seven_Seas',
	});
});

test('a name of plain words gets the slug that slugify would give it', async () => {
	const names = fc.stringMatching(/^[aAsStT019]{1,5}( [aAsStT019]{1,3}){0,3}$/);
	// A space at the end takes the long way.
	const property = fc.asyncProperty(names, async (name) => {
		expect(await slugOf(name)).toBe(await slugOf(`${name} `));
	});
	await fc.assert(property, { seed: 21, numRuns: 300 });
});
