import { expect, test } from 'vitest';
import { cleanTheme, review } from '../../support/review.ts';

/** Each text, and what is found in it. */
const SAMPLES = [
	['<?php\n\neval( $a );', ':3 forbidden-function'],
	['<?php\nif (', ':2 php-syntax'],
	['<?php\nbreak;', ':2 php-syntax'],
	["<?php\n_e( 'Tide', 'other' );", ':2 text-domain'],
	["<?php\nrequire get_template_directory() . '/gone.php';", ':2 missing-file'],
	['<?php echo 1;'],
];

test('PHP that is shared with the second process gives the findings that it gives here', async () => {
	for (const count of [SAMPLES.length, 60 * SAMPLES.length]) {
		const files = Array.from({ length: count }, (_, n) => [`inc/f${n}.php`, ...SAMPLES[n % SAMPLES.length]]);
		const project = cleanTheme(Object.fromEntries(files));
		const expected = files.flatMap(([name, , found]) => (found ? name + found : [])).sort();
		expect((await review(project)).found).toEqual(expected);
		expect((await review(project)).found, 'from the cache').toEqual(expected);
	}
});
