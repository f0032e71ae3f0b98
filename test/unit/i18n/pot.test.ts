import fc from 'fast-check';
import { describe, expect, test, vi } from 'vitest';
import { formatPo, readPo } from '../../../gulp/i18n/po-file.ts';
import { buildPot } from '../../../gulp/i18n/pot.ts';
import { parsePhp } from '../../../gulp/parsers/php/parse.ts';
import { makeProject } from '../../support/project.ts';
import { extractFrom, readEntries } from '../../support/translations.ts';

vi.mock('../../../gulp/parsers/php/parse.ts', { spy: true });

const POT = 'languages/wp-rig.pot';
const says = (text) => `<?php __( '${text}', 'wp-rig' );`;

describe('what is extracted', () => {
	test('the headers of style.css, page templates and patterns', async () => {
		const { entries, keys } = await extractFrom({
			'style.css': `/*\nTheme Name: Heron\nTheme URI: https://example.test/a%20b\nDescription: Tall "and" grey\nAuthor: Ann\nVersion: 2\nText Domain: wp-rig\n*/`,
			'templates/wide.php': '<?php /* Template Name: Wide */',
			'patterns/hero.php': '<?php\n/**\n * Title: Hero\n * Description: A big picture\n * Keywords: banner\n */',
			'inc/not-a-pattern.php': '<?php\n/**\n * Title: No\n */',
		});
		expect(keys).toEqual([
			...['Ann', 'Heron', 'Pattern description|A big picture', 'Pattern title|Hero'],
			...['Tall "and" grey', 'Wide', 'https://example.test/a%20b'],
		]);
		expect(entries.Wide.comments).toEqual({ extracted: 'Template Name of the theme', reference: 'templates/wide.php' });
		expect(entries['https://example.test/a%20b'].comments).toEqual({
			extracted: 'Theme URI of the theme',
			reference: 'style.css',
		});
	});

	test('theme.json, style variations and block.json, with WordPress’s contexts', async () => {
		const named = (name) => [{ name, slug: 'not-this' }];
		const { keys } = await extractFrom({
			'theme.json': {
				settings: {
					color: { palette: named('Red'), gradients: named('Dawn'), duotone: named('Sepia') },
					typography: { fontSizes: named('Huge'), fontFamilies: named('Serif') },
					spacing: { spacingSizes: named('Wide') },
					dimensions: { aspectRatios: named('Square'), dimensionSizes: named('Half') },
					border: { radiusSizes: named('Round') },
					shadow: { presets: named('Deep') },
					blocks: { 'core/quote': { color: { palette: [...named('Ink'), null, { name: 5 }] } } },
				},
				customTemplates: [{ name: 'blank', title: 'Blank' }],
				templateParts: [{ name: 'header', title: 'Header' }],
			},
			'styles/dark/night.json': { title: 'Night', description: 'Dark' },
			'data/other.json': { title: 'No' },
			'blocks/card/block.json': {
				title: 'Card',
				description: 'A card',
				keywords: ['tile'],
				styles: [{ label: 'Flat' }],
				variations: [{ title: 'Big', description: 'Larger', keywords: ['huge'] }],
			},
			'blocks/theirs/block.json': { title: 'No', textdomain: 'woocommerce' },
		});
		expect(keys).toEqual([
			...['Aspect ratio name|Square', 'Border radius size name|Round', 'Color name|Ink', 'Color name|Red'],
			...['Custom template name|Blank', 'Dimension size name|Half', 'Duotone name|Sepia', 'Font family name|Serif'],
			...['Font size name|Huge', 'Gradient name|Dawn', 'Shadow name|Deep', 'Space size name|Wide'],
			...['Style variation description|Dark', 'Style variation name|Night', 'Template part name|Header'],
			...['block description|A card', 'block keyword|tile', 'block style label|Flat', 'block title|Card'],
			...['block variation description|Larger', 'block variation keyword|huge', 'block variation title|Big'],
		]);
	});

	test('nothing that does not ship', async () => {
		const outside = [
			'node_modules/a/a.php',
			'vendor/a/a.php',
			'dist/x/a.php',
			'tests/a.php',
			'.cache/a.php',
			'drafts/a.php',
			'assets/static/old.php',
		];
		const { keys, messages } = await extractFrom({
			...Object.fromEntries(outside.map((file) => [file, `${says(file)} broken (`])),
			'webpack.config.js': `__( 'toolchain', 'wp-rig' );`,
			'config/config.json': { export: { exclude: ['drafts/**', 'assets/old.php'] } },
			'inc/a.php': says('Ships'),
		});
		expect(messages).toBe('');
		expect(keys).toEqual(['Ships']);
	});
});

describe('the audits', () => {
	const note = '/* translators: a note. */';

	test.each([
		['missing-translator-comment', `__( 'By %s', 'wp-rig' );`],
		[
			'multiple-translator-comments',
			`${note} __( 'By %s', 'wp-rig' ); /* translators: other */ __( 'By %s', 'wp-rig' );`,
		],
		['empty-string', `${note} __( '%1$s %2$s', 'wp-rig' );`],
		['unordered-placeholders', `${note} __( '%s by %s', 'wp-rig' );`],
		['missing-singular-placeholder', `${note} _n( 'One box', '%d boxes', 1, 'wp-rig' );`],
		['mismatched-placeholders', `${note} _n( '%s box', '%d boxes', 1, 'wp-rig' );`],
	])('%s is a warning with file and line, which check.rules can switch off', async (rule, code) => {
		const { diagnostics, project } = await extractFrom({ 'a.php': `<?php\n\n${code}` });
		expect(diagnostics).toMatchObject([{ severity: 'warning', rule, file: project.path('a.php'), line: 3 }]);
		expect((await project.work(buildPot)).diagnostics).toEqual(diagnostics);
		project.write({ 'config/config.json': { check: { rules: { [rule]: false } } } });
		expect((await project.work(buildPot)).diagnostics).toEqual([]);
	});

	test('pass good strings', async () => {
		const { messages } = await extractFrom({
			'a.php': `<?php ${note} _n( '%1$s of %2$d', '%2$d in %1$s', 1, 'wp-rig' ); __( '50% off', 'wp-rig' );
				${note} __( 'By %s', 'wp-rig' ); ${note} __( 'By %s', 'wp-rig' );`,
		});
		expect(messages).toBe('');
	});
});

describe('the file', () => {
	test('is the same for files made in another order, in another folder, on another day', async () => {
		const files = ['b.php', 'a/z.php', 'a.php', 'B/c.php'].map((file) => [
			file,
			`${says(file)} __( 'All', 'wp-rig' );`,
		]);
		const first = await extractFrom(Object.fromEntries(files));
		vi.useFakeTimers({ toFake: ['Date'], now: Date.now() + 400 * 86_400_000 });
		const second = await extractFrom(Object.fromEntries(files.reverse())).finally(vi.useRealTimers);
		expect(second.project.read(POT)).toBe(first.project.read(POT));
	});

	test('follows an edit, for which only that file is parsed again', async () => {
		const { project } = await extractFrom({ 'a.php': says('A'), 'b.php': says('B'), 'c.php': says('C') });
		parsePhp.mockClear();
		expect((await project.work(buildPot)).written).toEqual([]);
		project.write({ 'a.php': says('New') }).remove('c.php');
		await project.work(buildPot);
		expect(parsePhp.mock.calls.map(([, file]) => file)).toEqual([project.path('a.php')]);
		expect(Object.keys(readEntries(project.read(POT)))).toEqual(['WP Rig', 'New', 'B']);
	});

	test.each([
		['a.php', '<?php\n\nif ( {', 3],
		['theme.json', '{\n"title": }', 2],
		['style.css', '/*\nText Domain: ../x\n*/', 2],
	])('stays whole when %s is broken, which is an error with its line', async (file, text, line) => {
		const { project } = await extractFrom({ 'a.php': says('A') });
		const before = project.read(POT);
		const { diagnostics } = await project.write({ [file]: text }).work(buildPot);
		expect(diagnostics).toMatchObject([{ severity: 'error', file: project.path(file), line }]);
		expect(project.read(POT)).toBe(before);
	});

	test('of another tool is left alone, with a note', async () => {
		const project = makeProject({ [POT]: '# Theirs\n' });
		expect((await project.work(buildPot)).diagnostics).toMatchObject([{ severity: 'note', file: project.path(POT) }]);
		expect(project.read(POT)).toBe('# Theirs\n');
	});

	test('is written with generatePotFile off only when asked for by name, and a build then leaves it', async () => {
		const config = { 'config/config.json': { export: { generatePotFile: false } } };
		for (const [word, isWritten] of [
			['build', false],
			['pot', true],
			['translate', true],
		]) {
			const { project } = await extractFrom(config, [word]);
			await project.work(buildPot, ['build']);
			expect(project.exists(POT)).toBe(isWritten);
		}
	});

	test('holds any text so that it reads back the same', async () => {
		const project = makeProject();
		const text = fc.string({ minLength: 1, unit: fc.constantFrom(...'a"\\\n\r\t\x07 #n%é😀\u2028') });
		const property = fc.asyncProperty(text, text, text, async (context, single, plural) => {
			const entry = { context, text: single, plural, translations: [plural, single], comments: [] };
			project.write({ 'a.po': formatPo({ comments: [], headers: {}, entries: [entry] }) });
			expect((await readPo(project.path('a.po'))).entries).toMatchObject([entry]);
		});
		await fc.assert(property, { seed: 1 });
	});
});
