import { existsSync, realpathSync } from 'node:fs';
import path from 'node:path';
import { UserError } from './diagnostic.ts';
import { packageFile } from './installation.ts';
import { isObject } from './json.ts';
import { readText, refuseMixedEncodings } from './text.ts';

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

/** Objects merge, lists add up without repeats, and any other value replaces. */
export function mergeLayers(under: unknown, over: unknown): unknown {
	if (Array.isArray(under) && Array.isArray(over)) {
		const items = [...(under as unknown[]), ...(over as unknown[])];
		return [...new Map(items.map((item) => [JSON.stringify(item), item])).values()];
	}
	if (!isObject(under) || !isObject(over)) return over === undefined ? under : over;
	const keys = [...new Set([...Object.keys(under), ...Object.keys(over)])];
	return Object.fromEntries(keys.map((key) => [key, mergeLayers(under[key], over[key])]));
}
