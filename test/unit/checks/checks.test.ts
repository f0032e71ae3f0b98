import path from 'node:path';
import { expect, test, vi } from 'vitest';
import { parsePhp } from '../../../gulp/parsers/php/parse.ts';
import { buildScripts, buildStyles } from '../../../gulp/pipelines/pipelines.ts';
import { checked, cleanTheme, foundIn } from '../../support/checks.ts';

vi.mock('../../../gulp/parsers/php/parse.ts', { spy: true });

test('a rule can be switched off, whether it gives warnings or errors', async () => {
	const config = {
		check: { rules: { 'forbidden-function': false, 'php-syntax': false, escaping: true, 'empty-string': false } },
	};
	const files = { 'config/config.json': config, 'a.php': '<?php exec(); echo home_url(); break;' };
	expect(await foundIn(files)).toEqual(['a.php:1 escaping']);
});

test('an unknown rule is a warning at its place in the config, with the nearest name', async () => {
	const { messages } = await checked(
		cleanTheme({ 'config/config.json': { check: { rules: { screenshots: false } } } }),
	);
	expect(messages).toMatch(
		/^warning {2}config\/config\.json:4:4 {2}Unknown rule "screenshots".*Did you mean "screenshot"\?/s,
	);
});

test('a file that breaks one rule hundreds of times does not bury its other findings', async () => {
	const { diagnostics } = await checked(cleanTheme({ 'a.php': `<?php\n${'exec();\n'.repeat(300)}echo home_url();` }));
	expect(diagnostics.map(({ rule }) => rule)).toEqual([...Array(21).fill('forbidden-function'), 'escaping']);
	expect(diagnostics[20].message).toContain('not shown');
});

test('only a changed file is parsed again, and the findings of the others stay', async () => {
	const project = cleanTheme({
		'a.php': '<?php exec();',
		'b.php': "<?php get_theme_file_uri( 'a.svg' );",
		'a.svg': '',
	});
	await checked(project);
	project.write({ 'c.php': '<?php system();' }).remove('a.svg');
	parsePhp.mockClear();
	const { found } = await checked(project);
	expect(parsePhp.mock.calls.map(([, file]) => path.basename(file))).toEqual(['c.php']);
	expect(found).toEqual(['a.php:1 forbidden-function', 'b.php:1 missing-file', 'c.php:1 forbidden-function']);
});

test('a finding in a built file points at the source that it came from', async () => {
	const project = cleanTheme({
		'assets/css/src/main.css': '@import "_icons.css";\n',
		'assets/css/src/_icons.css': 'a { color: red; }\nb { background: url(https://code.jquery.com/a.png); }\n',
		'assets/js/src/main.js': "import { __ } from '@wordpress/i18n';\n\nalert( __( 'Close it', 'other' ) );\n",
	});
	const { found } = await checked(project, (run) => Promise.all([buildStyles(run), buildScripts(run)]));
	expect([...new Set(found)]).toEqual(['assets/css/src/_icons.css:2 cdn', 'assets/js/src/main.js:3 text-domain']);
});
