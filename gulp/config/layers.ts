import { existsSync, realpathSync } from 'node:fs';
import path from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { type Diagnostic, UserError } from '../disk/diagnostic.ts';
import { packageFile } from '../disk/installation.ts';
import { isObject, type KeyPath, parseJson, positionOfKey, valueAt } from '../disk/json.ts';
import { isFile } from '../disk/paths.ts';
import { readText, refuseMixedEncodings } from '../disk/text.ts';

export interface Layer {
	file: string;
	text: string;
}

/** The project's config files in the order that they apply, whether they exist or not. */
export function configFiles(root: string, extra?: string): string[] {
	const files = ['config.default.json', 'config.json', 'config.local.json'].map((name) =>
		path.join(root, 'config', name),
	);
	return extra ? [...files, extra] : files;
}

/** The package's defaults, then those of the project's config files that exist. */
export function readLayers(root: string, extra?: string): Layer[] {
	if (extra && !existsSync(extra)) throw new UserError({ file: extra, message: 'The --config file does not exist.' });
	const defaults = packageFile('config/config.default.json');
	const own = configFiles(root, extra).filter((file) => existsSync(file) && realpathSync(file) !== defaults);
	const layers = [defaults, ...own].map((file) => ({ file, text: readText(file) }));
	own.forEach(refuseMixedEncodings);
	return layers;
}

/** The package's defaults, and a config that is not written yet. */
export function trialLayers(root: string, config: unknown): Layer[] {
	const defaults = packageFile('config/config.default.json');
	return [
		{ file: defaults, text: readText(defaults) },
		{ file: path.join(root, 'config', 'config.json'), text: JSON.stringify(config) },
	];
}

/** Lists and objects that are one value, and so are replaced whole. */
const WHOLE = /\.suffix$|^\.dev\.scripts\.(alias|define|provide)\./;

/** Objects merge, lists add up without repeats, and any other value replaces. */
export function mergeLayers(under: unknown, over: unknown, at = ''): unknown {
	if (over === undefined) return under;
	if (WHOLE.test(at)) return over;
	if (Array.isArray(under) && Array.isArray(over)) {
		const items = [...(under as unknown[]), ...(over as unknown[])];
		// One file may well run a plugin twice.
		const isNew = (item: unknown): boolean => !under.some((other) => isDeepStrictEqual(item, other));
		if (at.endsWith('.plugins')) return items.filter((item, index) => index < under.length || isNew(item));
		return [...new Map(items.map((item) => [JSON.stringify(item), item])).values()];
	}
	if (!isObject(under) || !isObject(over)) return over;
	const keys = [...new Set([...Object.keys(under), ...Object.keys(over)])];
	return Object.fromEntries(keys.map((key) => [key, mergeLayers(under[key], over[key], `${at}.${key}`)]));
}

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

async function locateSetting(configFiles: readonly string[], setting: string): Promise<Partial<Diagnostic>> {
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
export const locateSettings = (configFiles: readonly string[], diagnostics: Diagnostic[]): Promise<Diagnostic[]> =>
	Promise.all(
		diagnostics.map(async (diagnostic) => ({
			...diagnostic,
			...(diagnostic.setting && (await locateSetting(configFiles, diagnostic.setting))),
		})),
	);
