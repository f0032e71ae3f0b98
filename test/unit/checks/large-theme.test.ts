import { availableParallelism } from 'node:os';
import { expect, test } from 'vitest';
import { factsFoundAhead, inspectAhead } from '../../../gulp/checks/ahead/ahead.ts';
import { cleanTheme, review } from '../../support/checks.ts';
import { eventually } from '../../support/dev.ts';

const PADDING = `\n/* ${'Tide. '.repeat(25_000)}*/\n`;

/** Each text, and what is found in it. */
const SAMPLES = [
	['<?php\n\neval( $a );', ':3 forbidden-function'],
	['<?php\nif ( ;', ':2 php-syntax'],
	['<?php\nbreak;', ':2 php-syntax'],
	["<?php\n_e( 'Tide', 'other' );", ':2 text-domain'],
	["<?php\n_e( 'Tide', 'wp-rig' );"],
	['<?php\n// @dev-only:start\neval( $a );\n// @dev-only:end\nexec( $a );', ':5 forbidden-function'],
	["<?php\nrequire get_template_directory() . '/gone.php';", ':2 missing-file'],
].map(([text, found], n) => ({ name: `inc/wp-rig-${n}.php`, text: text + PADDING, found }));
const EXPECTED = SAMPLES.flatMap(({ name, found }) => (found ? name + found : []));

const largeTheme = () =>
	cleanTheme({
		...Object.fromEntries(SAMPLES.map(({ name, text }) => [name, text])),
		'a-wp-rig.php': "<?php _e( 'Last', 'wp-rig' );",
	});

/** Waits until the second process has done its last file, as that ships. */
async function allAhead(run) {
	await inspectAhead(run);
	const devFolders = ['my-dev-folder', 'my-dev-folder', 'wp-rig'];
	const last = {
		path: 'a-blue-heron.php',
		source: `${run.project.paths.theme}/a-wp-rig.php`,
		text: "<?php _e( 'Last', 'blue-heron' );",
		traits: { slug: 'blue-heron', textDomain: 'blue-heron', isBlockTheme: false, devFolders },
	};
	await eventually(() => expect(factsFoundAhead(run, last)).toMatchObject({ findings: [] }));
}

const onTwoCores = test.skipIf(availableParallelism() < 2);

onTwoCores('PHP that is inspected ahead gives the findings that it gives in one process', async () => {
	expect((await review(largeTheme())).found).toEqual(EXPECTED);
	const project = largeTheme();
	expect((await review(project, allAhead)).found).toEqual(EXPECTED);
	expect((await review(project)).found, 'from the cache').toEqual(EXPECTED);
});

onTwoCores('a file that changes after it was inspected ahead is judged as it ships', async () => {
	const project = largeTheme();
	const { found } = await review(project, async (run) => {
		await allAhead(run);
		project.write({ [SAMPLES[0].name]: '<?php echo 1;', 'a-wp-rig.php': '<?php system( $a );' });
	});
	expect(found).toEqual(['a-wp-rig.php:1 forbidden-function', ...EXPECTED.slice(1)]);
});
