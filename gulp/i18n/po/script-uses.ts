import { createHash } from 'node:crypto';
import { type FileStrings, placesByKey } from '../phrase.ts';

/** Which phrases the scripts ask for. It comes from the code, since a .po's references may be old or name sources. */
export interface ScriptUses {
	/** The keys of each script, by the path that WordPress hashes. */
	scripts: [path: string, keys: string[]][];
	/** The keys that nothing else asks for, which PHP need not load. */
	scriptOnly: string[];
}

/** WordPress hashes a script's path in the theme as if it were not minified. */
const unminified = (script: string): string => script.replace(/\.min\.js$/, '.js');

export const scriptHash = (script: string): string => createHash('md5').update(unminified(script)).digest('hex');

export function scriptUses(files: readonly FileStrings[]): ScriptUses {
	const scripts = new Map<string, Set<string>>();
	const scriptOnly: string[] = [];
	for (const [key, places] of placesByKey(files)) {
		const inScripts = places.filter(({ language }) => language === 'js');
		if (inScripts.length === places.length) scriptOnly.push(key);
		for (const script of inScripts.map(({ served }) => unminified(served))) {
			// No browser is sent JSX.
			if (!script.endsWith('.jsx')) scripts.set(script, (scripts.get(script) ?? new Set<string>()).add(key));
		}
	}
	return { scripts: [...scripts].map(([script, keys]) => [script, [...keys]]), scriptOnly };
}
