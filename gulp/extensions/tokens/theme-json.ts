// What theme.json and the style variations say: the variables that WordPress prints for them, and what it would drop.
import { type Finding, positionOfKey } from '../../api/checks.ts';
import { kebabCase, PRESET_KINDS, type PresetKind, presetName } from './presets.ts';

type KeyPath = (string | number)[];

const isObject = (value: unknown): value is Record<string, unknown> =>
	typeof value === 'object' && value !== null && !Array.isArray(value);

const valueAt = (root: unknown, keys: KeyPath): unknown =>
	keys.reduce((value, key) => (value as Record<string | number, unknown> | undefined)?.[key], root);

interface Preset {
	kind: PresetKind;
	slug: string;
	value: unknown;
	/** Its path in the settings. */
	keys: KeyPath;
}

/** The presets that one `settings` object lists. */
const presetsIn = (settings: unknown): Preset[] =>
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

function customNames(value: unknown, name: string, depth = 0): string[] {
	if (typeof value === 'string' || typeof value === 'number') return [name];
	// PHP reads no deeper.
	if (typeof value !== 'object' || value === null || depth > 512) return [];
	return Object.entries(value).flatMap(([key, inner]) => customNames(inner, `${name}--${kebabCase(key)}`, depth + 1));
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

export interface ThemeJson {
	names: string[];
	beaten: Finding[];
	/** The files that it describes, such as `parts/header.html`. */
	described: { folder: 'parts' | 'templates'; name: string; line: number; column: number }[];
}

function comparable(value: unknown): string {
	const text = String(value).toLowerCase().replaceAll(' ', '').replace(/^\./, '0.');
	const hex = { white: '#fff', black: '#000' }[text] ?? text;
	return hex.replace(/^#(.)(.)(.)$/, '#$1$1$2$2$3$3');
}

function isBeaten(json: unknown, { kind, slug, value }: Preset): boolean {
	if (!kind.switchKey || !kind.defaults.has(slug)) return false;
	if (Number(valueAt(json, ['version'])) < 3 && /^(font-size|spacing)$/.test(kind.name)) return false;
	if (valueAt(json, ['settings', ...kind.keys.slice(0, -1), kind.switchKey]) === false) return false;
	return comparable(value) !== kind.defaults.get(slug);
}

/** Nothing for a file that is not JSON, which has an error of its own. */
export async function readThemeJson(text: string, isVariation: boolean): Promise<ThemeJson | undefined> {
	let json: unknown;
	try {
		json = JSON.parse(text);
	} catch {
		return undefined;
	}
	const position = (keys: KeyPath) => positionOfKey(text, keys);
	const result: ThemeJson = { names: namesIn(json), beaten: [], described: [] };
	if (isVariation) return result;
	for (const preset of presetsIn(valueAt(json, ['settings'])).filter((one) => isBeaten(json, one))) {
		const { kind, slug, keys } = preset;
		result.beaten.push({
			message: `WordPress has a ${kind.name} preset "${slug}" too, and uses that in place of this one.`,
			hint: `Set settings.${kind.keys[0]}.${kind.switchKey} to false, or take another slug.`,
			...(await position(['settings', ...keys])),
		});
	}
	for (const [key, folder] of [
		['templateParts', 'parts'],
		['customTemplates', 'templates'],
	] as const) {
		for (const [index, one] of [valueAt(json, [key])].flat().entries()) {
			const name = valueAt(one, ['name']);
			if (typeof name === 'string') result.described.push({ folder, name, ...(await position([key, index, 'name'])) });
		}
	}
	return result;
}
