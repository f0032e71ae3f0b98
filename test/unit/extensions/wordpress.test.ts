import fc from 'fast-check';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { kebabCase, PRESET_KINDS, presetName } from '../../../gulp/extensions/tokens/presets.ts';
import { namesIn, readThemeJson } from '../../../gulp/extensions/tokens/theme-json.ts';
import { failsWhenUsed, whyRefused } from '../../../gulp/i18n/plural-rule.ts';
import { makeProject } from '../../support/project.ts';
import { startWordPress } from '../../support/wordpress.ts';

let site;
let version;
beforeAll(async () => {
	site = await startWordPress();
	version = parseFloat(await site.php('return $GLOBALS["wp_version"];'));
});
afterAll(() => site?.stop());

let themes = 0;
/** The variables that WordPress prints for a theme with these settings. */
async function printed(settings) {
	const json = { version: version < 6.6 ? 2 : 3, settings };
	await site.mountTheme(makeProject({ 'theme.json': json, 'templates/index.html': '' }, `t${themes++}`).root);
	const css = await site.php('return wp_get_global_stylesheet( array( "variables" ) );');
	const values = new Map([...css.matchAll(/(--wp--(?:preset|custom)--[^:;]+): *([^;]*)/g)].map((one) => one.slice(1)));
	return { json, values };
}

test('slugs are spelled as WordPress spells them', async () => {
	const piece = fc.constantFrom(...`a b X ML 1 2 4 0 st th TH nd - _ ' . / ß Ä é ж 字 × ’ +`.split(' '), ' ');
	const slugs = fc.sample(fc.string({ unit: piece, maxLength: 6 }), { seed: 1, numRuns: 3000 });
	slugs.push('2xl', 'XMLHttp', '11th', '21st', "it's", 'großÄ');
	const theirs = await site.php('return array_map( "_wp_to_kebab_case", $input );', slugs);
	expect(slugs.filter((slug, index) => kebabCase(slug) !== theirs[index])).toEqual([]);
});

test.for([
	{ steps: 12 },
	{ steps: 9, operator: '+', increment: 1, mediumStep: 2, unit: 'rem' },
	{ steps: 8, operator: '+', increment: 0.25, mediumStep: 1.5, unit: 'rem' },
])('the names are those that WordPress prints, with a scale of %o', async (spacingScale) => {
	const { json, values } = await printed({
		color: { palette: [{ slug: 'brandBlue', color: '#00f' }], gradients: [{ slug: 'a_b', gradient: 'red' }] },
		typography: { fontSizes: [{ slug: '2XL', size: '2rem' }], fontFamilies: [{ slug: 'h1', fontFamily: 'serif' }] },
		spacing: { spacingScale },
		shadow: { presets: [{ slug: '1.5', shadow: '0 0 red' }] },
		custom: { lineHeight: { h1: 1.1 }, list: ['a', { deepKey: 0 }] },
		blocks: { 'core/button': { color: { palette: [{ slug: 'cta', color: 'red' }] } } },
	});
	const since = { duotone: Infinity, 'aspect-ratio': 6.6, dimension: 7.1 };
	const kinds = PRESET_KINDS.filter(({ name }) => version >= (since[name] ?? 0));
	const core = kinds.flatMap(({ name, defaults }) => [...defaults.keys()].map((slug) => presetName(name, slug)));
	// Before 6.6, a theme's scale replaces core's.
	const ours = new Set([...namesIn(json), ...core.filter((name) => version >= 6.6 || !name.includes('spacing'))]);
	expect([...values.keys()].sort()).toEqual([...ours].sort());
});

test.for([true, false])('a preset is reported where core beats it, with defaults %s', async (on) => {
	const { json, values } = await printed({
		color: {
			...(!on && { defaultPalette: false }),
			palette: [
				{ slug: 'black', color: '#111111' },
				{ slug: 'white', color: '#FFF' },
			],
		},
		typography: { ...(!on && { defaultFontSizes: false }), fontSizes: [{ slug: 'large', size: '9px' }] },
	});
	const lost = [
		...(values.get('--wp--preset--color--black') === '#111111' ? [] : ['black']),
		...(values.get('--wp--preset--font-size--large') === '9px' ? [] : ['large']),
	];
	expect(lost.includes('black')).toBe(on);
	const { beaten } = await readThemeJson(JSON.stringify(json), false);
	expect(beaten.map(({ message }) => /"(.*)"/.exec(message)[1])).toEqual(lost);
});

test('a plural rule is refused, or called broken, only where WordPress cannot use it', async () => {
	const piece = fc.constantFrom(...'n n n 1 2 10 0 ( ) ? : % == != < >= && || ! / ='.split(' '));
	const rules = fc
		.sample(fc.array(piece, { minLength: 1, maxLength: 7 }), { seed: 1, numRuns: 4000 })
		.map((one) => one.join(' '));
	const theirs = await site.php(
		`return array_map( function ( $rule ) {
			try { $forms = new Plural_Forms( $rule ); } catch ( Exception $e ) { return 'refused'; }
			try { $forms->get( 3 ); return 'runs'; } catch ( Throwable $e ) { return 'fatal'; }
		}, $input );`,
		rules,
	);
	const isWrong = (rule, index) =>
		whyRefused(rule) ? theirs[index] !== 'refused' : !failsWhenUsed(rule) && theirs[index] !== 'runs';
	expect(new Set(theirs).size).toBe(3);
	expect(rules.filter(isWrong)).toEqual([]);
});
