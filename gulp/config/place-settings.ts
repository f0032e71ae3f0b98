import { isDeepStrictEqual } from 'node:util';
import type { Diagnostic } from '../disk/diagnostic.ts';
import { isObject, type KeyPath, parseJson, positionOfKey, valueAt } from '../disk/json.ts';
import { isFile } from '../disk/paths.ts';
import { readText } from '../disk/text.ts';
import { mergeLayers } from './config-layers.ts';

/** As much of a dotted setting as one file spells out. A key may hold dots, and a list may have begun in an earlier file. */
function keysIn(value: unknown, merged: unknown, setting: string): KeyPath {
	const key = Object.keys(isObject(merged) || Array.isArray(merged) ? merged : {})
		.filter((name) => `${setting}.`.startsWith(`${name}.`))
		.sort((a, b) => b.length - a.length)[0];
	if (key === undefined) return [];
	const wanted = valueAt(merged, [key]);
	const own = Array.isArray(value) ? value.findIndex((item) => isDeepStrictEqual(item, wanted)) : key;
	const child = valueAt(value, [own]);
	return child === undefined ? [] : [own, ...keysIn(child, wanted, setting.slice(key.length + 1))];
}

async function place(configFiles: readonly string[], setting: string): Promise<Partial<Diagnostic>> {
	const layers = [];
	for (const file of configFiles.filter(isFile)) {
		const text = readText(file);
		// In `watch`, the last good config is in use while a file is broken.
		layers.push({ file, text, value: await parseJson(text, file).catch(() => ({})) });
	}
	const merged = layers.reduce<unknown>((under, { value }) => mergeLayers(under, value), {});
	const found = layers.map((layer) => ({ ...layer, keys: keysIn(layer.value, merged, setting) }));
	const best = found.sort((a, b) => a.keys.length - b.keys.length).at(-1);
	return best?.keys.length ? { file: best.file, ...(await positionOfKey(best.text, best.keys)) } : {};
}

/** Points each diagnostic about a `setting` at the last config file that sets it, or that sets the object around it. */
export const placeSettings = (configFiles: readonly string[], diagnostics: Diagnostic[]): Promise<Diagnostic[]> =>
	Promise.all(
		diagnostics.map(async (diagnostic) => ({
			...diagnostic,
			...(diagnostic.setting && (await place(configFiles, diagnostic.setting))),
		})),
	);
