// The kinds of preset in theme.json, those that WordPress itself brings, and how it spells their names.

export interface PresetKind {
	/** As in `--wp--preset--font-size--large`. */
	name: string;
	/** Where `settings` has the list, and the key of each preset's value. */
	keys: string[];
	valueKey: string;
	/** The key beside the list that has to be `false` before a theme's preset may take a slug of core's. */
	switchKey?: string;
	/** The argument of `add_theme_support()` that lists them in PHP. */
	support?: string;
	/** Core's slugs, with the values that a theme is likely to repeat. */
	defaults: ReadonlyMap<string, string | undefined>;
}

const defaults = (list: string): PresetKind['defaults'] =>
	new Map(list.match(/\S+/g)?.map((one) => one.split('=') as [string, string?]) as [string, string | undefined][]);

const kind = (name: string, path: string, valueKey: string, more: Partial<PresetKind> = {}): PresetKind => ({
	name,
	keys: path.split('.'),
	valueKey,
	defaults: new Map(),
	...more,
});

export const PRESET_KINDS: readonly PresetKind[] = [
	kind('color', 'color.palette', 'color', {
		switchKey: 'defaultPalette',
		support: 'editor-color-palette',
		defaults: defaults(`black=#000000 white=#ffffff cyan-bluish-gray=#abb8c3 pale-pink=#f78da7 vivid-red=#cf2e2e
			luminous-vivid-orange=#ff6900 luminous-vivid-amber=#fcb900 light-green-cyan=#7bdcb5 vivid-green-cyan=#00d084
			pale-cyan-blue=#8ed1fc vivid-cyan-blue=#0693e3 vivid-purple=#9b51e0`),
	}),
	kind('gradient', 'color.gradients', 'gradient', {
		switchKey: 'defaultGradients',
		support: 'editor-gradient-presets',
		defaults: defaults(`vivid-cyan-blue-to-vivid-purple light-green-cyan-to-vivid-green-cyan
			luminous-vivid-amber-to-luminous-vivid-orange luminous-vivid-orange-to-vivid-red
			very-light-gray-to-cyan-bluish-gray cool-to-warm-spectrum blush-light-purple blush-bordeaux luminous-dusk
			pale-ocean electric-grass midnight`),
	}),
	kind('duotone', 'color.duotone', 'colors', {
		switchKey: 'defaultDuotone',
		defaults: defaults(
			'dark-grayscale grayscale purple-yellow blue-red midnight magenta-yellow purple-green blue-orange',
		),
	}),
	kind('font-size', 'typography.fontSizes', 'size', {
		switchKey: 'defaultFontSizes',
		support: 'editor-font-sizes',
		defaults: defaults('small=13px medium=20px large=36px x-large=42px'),
	}),
	kind('font-family', 'typography.fontFamilies', 'fontFamily'),
	kind('spacing', 'spacing.spacingSizes', 'size', {
		switchKey: 'defaultSpacingSizes',
		support: 'editor-spacing-sizes',
		defaults: defaults('20=0.44rem 30=0.67rem 40=1rem 50=1.5rem 60=2.25rem 70=3.38rem 80=5.06rem'),
	}),
	kind('shadow', 'shadow.presets', 'shadow', {
		switchKey: 'defaultPresets',
		defaults: defaults('natural deep sharp outlined crisp'),
	}),
	kind('aspect-ratio', 'dimensions.aspectRatios', 'ratio', {
		switchKey: 'defaultAspectRatios',
		defaults: defaults('square=1 4-3=4/3 3-4=3/4 3-2=3/2 2-3=2/3 16-9=16/9 9-16=9/16'),
	}),
	kind('border-radius', 'border.radiusSizes', 'size'),
	// Core gives these to the Button block.
	kind('dimension', 'dimensions.dimensionSizes', 'size', { defaults: defaults('25 50 75 100') }),
];

/** The block library's stylesheet keeps these for old content: the first two as variables, all as classes. */
export const OLD_VARIABLES = ['--wp--preset--font-size--normal', '--wp--preset--font-size--huge'];
export const OLD_CLASSES = `regular-font-size larger-font-size very-dark-gray-color very-light-gray-color
	atomic-cream-gradient hazy-dawn-gradient nightshade-gradient purple-crush-gradient subdued-olive-gradient
	vivid-green-cyan-to-vivid-cyan-blue-gradient`.split(/\s+/);

const CAPITAL = '[A-ZÀ-ÖØ-Þ]';
const SMALL = '[a-zß-öø-ÿ]';
/** Beyond Latin-1, WordPress takes all but spaces and punctuation for a letter of either case. */
const CASELESS = String.raw`(?:[×÷]|[^\0-\xff\s\u180e\u2000-\u206f])`;
const LETTER = `(?:${CAPITAL}|${SMALL}|${CASELESS})`;
const LOWER = `(?:${SMALL}|${CASELESS})`;
const ORDINAL = String.raw`\d*(?:1st|2nd|3rd|[04-9]th)`;
const WORD_END = String.raw`(?![\p{L}\p{N}])`;

const WORDS = new RegExp(
	[
		String.raw`${CAPITAL}?${SMALL}+(?!${LOWER}|\d)`,
		String.raw`(?:${CAPITAL}|${CASELESS})+(?:(?!${LETTER}|\d)|(?=${CAPITAL}${LOWER}))`,
		`${CAPITAL}?${LOWER}+`,
		`${CAPITAL}+`,
		`${ORDINAL.replace(/st|nd|rd|th/g, (ending) => ending.toUpperCase())}(?:${WORD_END}|(?=[a-z]))`,
		`${ORDINAL}(?:${WORD_END}|(?=[A-Z]))`,
		String.raw`\d+`,
	].join('|'),
	'gu',
);

/** A slug or key as it stands in a variable's name: `2XL` is `2-xl`, and `brandBlue` is `brand-blue`. */
export const kebabCase = (slug: string): string =>
	(slug.replaceAll("'", '').match(WORDS) ?? []).join('-').replace(/[A-Z]/g, (letter) => letter.toLowerCase());

export const presetName = (kind: string, slug: string): string => `--wp--preset--${kind}--${kebabCase(slug)}`;
