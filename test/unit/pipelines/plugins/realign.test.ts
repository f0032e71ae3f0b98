import { decode } from '@jridgewell/sourcemap-codec';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { realign } from '../../../../gulp/pipelines/plugins/repair-map.ts';
import { mapToItself } from '../../../../gulp/pipelines/plugins/source-map.ts';

/** For each place in `after` that the repaired map knows: its position, and the one that it leads to. */
async function repaired(before, after) {
	const { mappings } = await realign(await mapToItself('a', before), before, after);
	return decode(mappings).flatMap((segments, line) =>
		segments.map(([column, , ...origin]) => [[line, column], origin]),
	);
}

const wordAt = (text, [line, column]) => /^\w*/.exec(text.split('\n')[line].slice(column))[0];

test('every word that an edit keeps leads to where it was', async () => {
	const gap = fc.constantFrom(' ', '\n', '\n\n', '\n\t', ' ');
	const words = fc.array(
		fc.record({
			gap,
			newGap: fc.option(gap, { freq: 2 }),
			edit: fc.constantFrom('keep', 'keep', 'keep', 'drop', 'change', 'add'),
		}),
		{ maxLength: 40 },
	);
	const property = fc.asyncProperty(words, async (list) => {
		const before = list.map(({ gap }, index) => `old${index}${gap}`).join('');
		const edited = (index) => ({
			keep: `old${index}`,
			drop: '',
			change: `new${index}`,
			add: `new${index}\nold${index}`,
		});
		const after = list.map(({ gap, newGap, edit }, index) => edited(index)[edit] + (newGap ?? gap)).join('');
		const pairs = (await repaired(before, after)).map(([place, origin]) => [
			wordAt(after, place),
			wordAt(before, origin),
		]);
		const kept = after.match(/old\d+/g) ?? [];
		expect(pairs.filter(([word]) => word.startsWith('old'))).toEqual(kept.map((word) => [word, word]));
	});
	await fc.assert(property, { seed: 12, numRuns: 400 });
});

test('any two texts give a map whose places are in order and inside the new text', async () => {
	const text = fc.string({ unit: fc.constantFrom('a', 'b', ' ', '\n', '\r\n', '{', 'é', '😀'), maxLength: 30 });
	const property = fc.asyncProperty(text, text, async (before, after) => {
		const places = (await repaired(before, after)).map(([place]) => place);
		expect(places).toEqual(places.toSorted((a, b) => a[0] - b[0] || a[1] - b[1]));
		for (const [line, column] of places) expect(column).toBeLessThanOrEqual(after.split('\n')[line].length);
	});
	await fc.assert(property, { seed: 12, numRuns: 400 });
});

test('a long text with an edit on every line, and a banner, keeps each line', async () => {
	const before = Array.from({ length: 2500 }, (_, index) => `.a${index} { color: OLD }\n`).join('');
	const after = `/* banner */\n${before.replaceAll('OLD', 'red')}`;
	const starts = (await repaired(before, after)).filter(([[, column]]) => column === 1);
	expect(starts.filter(([[line], [origin]]) => line === origin + 1).length).toBe(2500);
});
