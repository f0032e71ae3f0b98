// The names of the variables that WordPress prints for the settings of a theme.json.
import { isObject, type KeyPath, valueAt } from '../../disk/json.ts';
import { PRESET_KINDS, type PresetKind } from './presets.ts';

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

export interface Preset {
	kind: PresetKind;
	slug: string;
	value: unknown;
	/** Its place in the settings. */
	keys: KeyPath;
}

/** The presets that one `settings` object lists. */
export const presetsIn = (settings: unknown): Preset[] =>
	PRESET_KINDS.flatMap((kind) => {
		const given = valueAt(settings, kind.keys);
		// The Site Editor saves a list under the name of its origin.
		const lists = isObject(given) ? Object.keys(given).map((origin) => [...kind.keys, origin]) : [kind.keys];
		return lists.flatMap((keys) =>
			[valueAt(settings, keys)].flat().flatMap((preset, index) => {
				if (!isObject(preset) || !/string|number/.test(typeof preset.slug)) return [];
				return { kind, slug: String(preset.slug), value: preset[kind.valueKey], keys: [...keys, index, 'slug'] };
			}),
		);
	});

/** A scale counts in tens from 50. The steps that would fall to zero or below are added at the top. */
function scaleSlugs(given: unknown): string[] {
	if (!isObject(given)) return [];
	const scale = { operator: '*', increment: 1.5, steps: 7, mediumStep: 1.5, ...given };
	const [steps, increment, medium] = [Number(scale.steps), Number(scale.increment), Number(scale.mediumStep)];
	if (!(steps > 0 && steps < 1000)) return [];
	const wanted = Math.round(steps / 2) - 1;
	const aboveZero = scale.operator === '+' && increment > 0 ? Math.ceil(medium / increment) - 1 : Infinity;
	const below = Math.min(wanted, aboveZero, 4);
	const above = steps - 1 - (aboveZero < Math.min(wanted, 4) ? aboveZero : wanted);
	return Array.from({ length: below + 1 + above }, (_, index) => String(50 + (index - below) * 10));
}

function customNames(value: unknown, name: string): string[] {
	if (typeof value === 'string' || typeof value === 'number') return [name];
	if (typeof value !== 'object' || value === null) return [];
	return Object.entries(value).flatMap(([key, inner]) => customNames(inner, `${name}--${kebabCase(key)}`));
}

/** Every variable that a theme.json gives, on the whole page or within one block. */
export function namesIn(json: unknown): string[] {
	const blocks = valueAt(json, ['settings', 'blocks']);
	return [valueAt(json, ['settings']), ...(isObject(blocks) ? Object.values(blocks) : [])].flatMap((settings) => [
		...presetsIn(settings).map(({ kind, slug }) => presetName(kind.name, slug)),
		...scaleSlugs(valueAt(settings, ['spacing', 'spacingScale'])).map((slug) => presetName('spacing', slug)),
		...customNames(valueAt(settings, ['custom']) ?? {}, '--wp--custom'),
	]);
}
