import type { Diagnostic } from './diagnostic.ts';
import { parseJson, positionOfKey, valueAt } from './json.ts';
import { isFile } from './paths.ts';
import { readText } from './text.ts';

async function place(configFiles: readonly string[], keys: string[]): Promise<Partial<Diagnostic>> {
	if (keys.length === 0) return {};
	for (const file of configFiles.filter(isFile).reverse()) {
		const text = readText(file);
		if (valueAt(await parseJson(text, file), keys) !== undefined) return { file, ...(await positionOfKey(text, keys)) };
	}
	return place(configFiles, keys.slice(0, -1));
}

/** Points each diagnostic about a `setting` at the last config file that sets it, or that sets the object around it. */
export const placeSettings = (configFiles: readonly string[], diagnostics: Diagnostic[]): Promise<Diagnostic[]> =>
	Promise.all(
		diagnostics.map(async (diagnostic) => ({
			...diagnostic,
			...(await place(configFiles, diagnostic.setting?.split('.') ?? [])),
		})),
	);
