// Pulls global styles, and the lists of templates and parts, into theme.json. The rest of its text stays as it is.
import path from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { isObject, type KeyPath, parseJson, valueAt } from '../../disk/json.ts';
import { isFile, statOf } from '../../disk/paths.ts';
import { readText } from '../../disk/text.ts';
import { mountName } from '../../site/mount.ts';
import { withJsonValue } from '../edits.ts';
import { type Pull, replaceSiteAddresses } from './addresses.ts';
import type { Item } from './site.ts';

/** `unlisted` has the presets that the file keeps, though the editor's list lacks them. */
type Edit = [keys: KeyPath, value: unknown, unlisted?: unknown[]];

const slugOf = (preset: unknown): unknown => valueAt(preset, ['slug']);

const listAt = (root: unknown, keys: KeyPath): unknown[] | undefined => {
	const value = valueAt(root, keys);
	return Array.isArray(value) ? value : undefined;
};

/** The editor groups presets by origin (default, theme, custom), while theme.json has one list. */
const isPresets = (value: unknown): value is Record<string, unknown[] | undefined> =>
	isObject(value) &&
	Object.keys(value).length > 0 &&
	Object.entries(value).every(([origin, list]) => /^(default|theme|custom)$/.test(origin) && Array.isArray(list));

function presetEdits(
	json: unknown,
	inherited: unknown,
	keys: KeyPath,
	saved: Record<string, unknown[] | undefined>,
): Edit[] {
	const own = saved.theme ?? listAt(json, keys) ?? listAt({ settings: inherited }, [...keys, 'theme']) ?? [];
	const all = [...(saved.default ?? []), ...own, ...(saved.custom ?? [])];
	const bySlug = new Map(all.map((preset) => [slugOf(preset), preset]));
	// The editor saves the theme's list as it was then, so a preset that it lacks may have been added by hand since.
	const unlisted = (listAt(json, keys) ?? []).filter((preset) => !bySlug.has(slugOf(preset)));
	const edits: Edit[] = [[keys, [...bySlug.values(), ...unlisted], unlisted]];
	// WordPress's own presets would win over the edited ones.
	const switchKey = `default${String(keys.at(-1)).replace(/^./, (letter) => letter.toUpperCase())}`;
	return saved.default?.length ? [...edits, [[...keys.slice(0, -1), switchKey], false]] : edits;
}

function styleEdits(json: unknown, inherited: unknown, keys: KeyPath, saved: unknown): Edit[] {
	if (keys[0] === 'settings' && isPresets(saved)) return presetEdits(json, inherited, keys, saved);
	const present = valueAt(json, keys);
	// PHP writes an empty object as an empty list.
	if (saved === undefined || (Array.isArray(saved) && saved.length === 0 && !Array.isArray(present))) return [];
	if (!isObject(saved)) return [[keys, saved]];
	if (keys.at(-1) === 'backgroundImage' && saved.url) return [[keys, { url: saved.url }]];
	const inner = Object.entries(saved).flatMap(([key, value]) => styleEdits(json, inherited, [...keys, key], value));
	const isOtherShape = present !== undefined && (!isObject(present) || 'ref' in present);
	return isOtherShape && inner.length > 0 ? [[keys, {}], ...inner] : inner;
}

/** Updates the entry of a template or part in its list, or adds an entry. */
function entryEdits(json: unknown, list: string, name: string, wanted: object, rest: object): Edit[] {
	const entries = listAt(json, [list]) ?? [];
	const index = entries.findIndex((entry) => valueAt(entry, ['name']) === name);
	if (index >= 0) return Object.entries(wanted).map(([key, value]) => [[list, index, key], value]);
	const entry = { name, ...rest, ...wanted };
	return [entries.length > 0 ? [[list, entries.length], entry] : [[list], [entry]]];
}

function editsFor(pull: Pull, item: Item, json: unknown, inherited: unknown): Edit[] {
	const { kind, slug, title, area, isCustom } = item;
	if (isCustom) return entryEdits(json, 'customTemplates', slug, { title }, { postTypes: ['page', 'post'] });
	if (kind === 'part') return entryEdits(json, 'templateParts', slug, { area }, { title });
	if (kind !== 'styles') return [];
	const saved: unknown = JSON.parse(item.content, (key, value: unknown) => {
		if (typeof value !== 'string') return value;
		// WordPress resolves `file:` only in a font's source and a background's address, not inside CSS.
		const start = /^(\d+|src|url|preview)$/.test(key) ? 'file:./' : `/wp-content/themes/${mountName(pull.project)}/`;
		return replaceSiteAddresses(pull, value, (file) => (file ? start + file : ''));
	});
	return ['settings', 'styles'].flatMap((key) => styleEdits(json, inherited, [key], valueAt(saved, [key])));
}

/** The names of the values in the file that an edit changes. A preset goes by its slug. */
function overwrittenBy(json: unknown, [keys, value, unlisted]: Edit): string[] {
	const [name, present] = [keys.join('.'), valueAt(json, keys)];
	if (!unlisted) return present === undefined || isDeepStrictEqual(present, value) ? [] : [name];
	return (listAt(json, keys) ?? [])
		.filter((preset) => !listAt(value, [])?.some((other) => isDeepStrictEqual(other, preset)))
		.map((preset) => `${name} "${String(slugOf(preset))}"`);
}

/** Says where the file and the editor disagree, since nothing tells which of the two was changed. */
function noteDifferences(pull: Pull, file: string, item: Item, json: unknown, edits: Edit[]): void {
	for (const [keys, , unlisted = []] of edits) {
		if (unlisted.length === 0) continue;
		const slugs = unlisted.map((preset) => `"${String(slugOf(preset))}"`).join(', ');
		const message = `${keys.join('.')} keeps ${slugs}, which the Site Editor's list lacks.`;
		pull.notes.push({ severity: 'note', file, message, hint: 'If you removed it in the editor, delete it here too.' });
	}
	const isNewer = (statOf(file)?.mtimeMs ?? 0) >= (item.savedAt + 1) * 1000;
	const names = isNewer ? edits.flatMap((edit) => overwrittenBy(json, edit)) : [];
	if (names.length === 0) return;
	const message = `This file was changed after the Site Editor's save, whose values replace ${names.join(', ')}.`;
	pull.notes.push({ severity: 'note', file, message, hint: 'Your values are in the copy that is kept of this file.' });
}

export async function pullIntoThemeJson(pull: Pull, item: Item, inherited: unknown): Promise<void> {
	const file = path.join(pull.project.paths.theme, 'theme.json');
	const before = pull.files.get(file)?.toString() ?? (isFile(file) ? readText(file) : undefined);
	// A new theme.json changes how WordPress lays out a theme, so it is made only for styles.
	if (before === undefined && item.kind !== 'styles') return;
	let text = before ?? '{\n\t"version": 2\n}\n';
	const json = await parseJson(text, file);
	const { parse } = await import('jsonc-parser');
	const edits = editsFor(pull, item, json, inherited);
	noteDifferences(pull, file, item, json, edits);
	for (const [keys, value] of edits) {
		if (!isDeepStrictEqual(valueAt(parse(text), keys), value)) text = await withJsonValue(text, keys, value);
	}
	if (text !== before) pull.files.set(file, Buffer.from(text));
}
