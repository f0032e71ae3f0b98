// What theme.json and the style variations say, and what in them WordPress would drop.
import { type KeyPath, positionOfKey, valueAt } from '../../disk/json.ts';
import { namesIn, type Preset, presetsIn } from './names.ts';
import type { TokenFinding } from './rules.ts';

export interface ThemeJson {
	names: string[];
	beaten: TokenFinding[];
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
	const place = (keys: KeyPath) => positionOfKey(text, keys);
	const result: ThemeJson = { names: namesIn(json), beaten: [], described: [] };
	if (isVariation) return result;
	for (const preset of presetsIn(valueAt(json, ['settings'])).filter((one) => isBeaten(json, one))) {
		const { kind, slug, keys } = preset;
		result.beaten.push({
			rule: 'beaten-preset',
			message: `WordPress has a ${kind.name} preset "${slug}" too, and uses that in place of this one.`,
			hint: `Set settings.${kind.keys[0]}.${kind.switchKey} to false, or take another slug.`,
			...(await place(['settings', ...keys])),
		});
	}
	for (const [key, folder] of [
		['templateParts', 'parts'],
		['customTemplates', 'templates'],
	] as const) {
		for (const [index, one] of [valueAt(json, [key])].flat().entries()) {
			const name = valueAt(one, ['name']);
			if (typeof name === 'string') result.described.push({ folder, name, ...(await place([key, index, 'name'])) });
		}
	}
	return result;
}
