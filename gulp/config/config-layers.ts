import { existsSync, realpathSync } from 'node:fs';
import path from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { UserError } from '../disk/diagnostic.ts';
import { packageFile } from '../disk/installation.ts';
import { isObject } from '../disk/json.ts';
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
