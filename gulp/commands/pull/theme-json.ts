// Pulls global styles, and the lists of templates and parts, into theme.json, or the styles into a variation. The rest
// of the file's text stays as it is.
import path from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import type { Project } from '../../config/project.ts';
import { UserError } from '../../disk/diagnostic.ts';
import { isObject, type KeyPath, parseJson, valueAt } from '../../disk/json.ts';
import { loadCommonJs } from '../../disk/packages.ts';
import { isFile } from '../../disk/paths.ts';
import { readText } from '../../disk/text.ts';
import { mountName } from '../../site/mount.ts';
import { withJsonValue } from '../edits.ts';
import { type Pull, replaceSiteAddresses } from './addresses.ts';
import { addConflict, checkReplaced, noteIfUnchecked } from './conflicts.ts';
import type { Item, SiteWork } from './site.ts';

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

/** The file that is edited, theme.json as it was at the editor's save if that is known, and the site's settings. */
interface Target {
	json: unknown;
	base?: unknown;
	settings: SiteWork['settings'];
}

const nameOf = (preset: unknown): unknown => valueAt(preset, ['name']);
const named = (preset: unknown, name: unknown): unknown => (name && isObject(preset) ? { ...preset, name } : preset);

const withSlug = (list: unknown[] | undefined, preset: unknown): unknown =>
	list?.find((other) => slugOf(other) === slugOf(preset));

/** One list that gives the presets which the site shows now, where WordPress has merged those of three origins. */
function presetEdits(
	{ json, base, settings }: Target,
	keys: KeyPath,
	saved: Record<string, unknown[] | undefined>,
): Edit[] {
	const [inFile, inBase] = [listAt(json, keys), listAt(base, keys)];
	const shown = (origin: string): unknown[] => listAt(settings.merged, [...keys.slice(1), origin]) ?? [];
	const inherited = listAt(settings.theme, [...keys.slice(1), 'theme']);
	/** The editor saves a name in the language that it showed it in. */
	const untranslated = (preset: unknown): unknown => {
		const [given, source] = [nameOf(preset), nameOf(withSlug(inBase ?? inFile, preset))];
		const isShown = given === nameOf(withSlug(inherited, preset));
		return isShown || settings.names.some(([from, to]) => from === source && to === given)
			? named(preset, source)
			: preset;
	};
	// The editor saves the theme's whole list. Where it left a preset as it was, a change in the file since then holds.
	const edited = saved.theme
		?.map(untranslated)
		.flatMap((preset) =>
			isDeepStrictEqual(preset, withSlug(inBase, preset)) ? (withSlug(inFile, preset) ?? []) : [preset],
		);
	let own = edited ?? inFile ?? inherited ?? [];
	let defaults = saved.default ?? [];

	const name = String(keys.at(-1));
	const switchKeys = [...keys.slice(0, -1), `default${name.replace(/^./, (letter) => letter.toUpperCase())}`];
	// In version 2, a list of sizes switches off WordPress's own, and the spacing scale.
	const switchesItself = valueAt(json, ['version']) === 2 && /^(font|spacing)Sizes$/.test(name);
	if (switchesItself) own = [...shown('theme').filter((preset) => !withSlug(own, preset) && !saved.theme), ...own];
	// While they are on, WordPress's own presets win over the theme's of the same slug.
	const clashes = saved.custom?.some((preset) => withSlug(shown('default'), preset));
	const needsSwitch = defaults.length > 0 || clashes;
	// WordPress 6.5 has no switch for sizes, and offers its own to a theme that has none.
	const isOn = valueAt(settings.merged, switchKeys.slice(1)) ?? (switchesItself && shown('theme').length === 0);
	if ((needsSwitch || switchesItself) && isOn) {
		defaults = shown('default').map((preset) => named(preset, nameOf(withSlug(own, preset))));
		own = own.filter((preset) => !withSlug(defaults, preset) || withSlug(shown('theme'), preset));
	}
	const all = [...new Map([...defaults, ...own, ...(saved.custom ?? [])].map((one) => [slugOf(one), one])).values()];
	// A preset that the editor's list lacks was removed there, or added to the file since. Only the base tells which.
	const unlisted = (inFile ?? []).filter(
		(preset) => !withSlug(all, preset) && !isDeepStrictEqual(preset, withSlug(inBase, preset)),
	);
	const edits: Edit[] = [[keys, [...all, ...unlisted], unlisted]];
	return needsSwitch && !switchesItself ? [...edits, [switchKeys, false]] : edits;
}

/** WordPress sizes and centres a block's picture by itself only while that has an id, which a theme cannot keep. */
function withDerivedValues(background: Record<string, unknown>, present: unknown): Record<string, unknown> {
	const has = (key: string): unknown => background[key] || valueAt(present, [key]);
	if (!valueAt(background, ['backgroundImage', 'id'])) return background;
	if (!has('backgroundSize')) return { ...background, backgroundSize: 'cover' };
	const isCentred = has('backgroundSize') === 'contain' && !has('backgroundPosition');
	return isCentred ? { ...background, backgroundPosition: '50% 50%' } : background;
}

function styleEdits(target: Target, keys: KeyPath, saved: unknown): Edit[] {
	if (keys[0] === 'settings' && isPresets(saved)) return presetEdits(target, keys, saved);
	const present = valueAt(target.json, keys);
	// PHP writes an empty object as an empty list.
	if (saved === undefined || (Array.isArray(saved) && saved.length === 0 && !Array.isArray(present))) return [];
	if (!isObject(saved)) return [[keys, saved]];
	if (keys.at(-1) === 'backgroundImage' && saved.url) return [[keys, { url: saved.url }]];
	const values = keys.at(-1) === 'background' && keys.length > 2 ? withDerivedValues(saved, present) : saved;
	const inner = Object.entries(values).flatMap(([key, value]) => styleEdits(target, [...keys, key], value));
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

function editsFor(pull: Pull, item: Item, target: Target): Edit[] {
	const { json } = target;
	const { kind, slug, title, area, isCustom } = item;
	if (isCustom) return entryEdits(json, 'customTemplates', slug, { title }, { postTypes: ['page', 'post'] });
	if (kind === 'part') return entryEdits(json, 'templateParts', slug, { area }, { title });
	if (kind !== 'styles') return [];
	const saved: unknown = JSON.parse(item.original, (key, value: unknown) => {
		if (typeof value !== 'string') return value;
		// WordPress resolves `file:` only in a font's source and a background's address, not inside CSS.
		const start = /^(\d+|src|url|preview)$/.test(key) ? 'file:./' : `/wp-content/themes/${mountName(pull.project)}/`;
		return replaceSiteAddresses(pull, value, (file) => (file ? start + file : ''));
	});
	return ['settings', 'styles'].flatMap((key) => styleEdits(target, [key], valueAt(saved, [key])));
}

/** The names of the values in the file that an edit changes, but for those that are as in `base`. A preset goes by its slug. */
function overwrittenBy(json: unknown, [keys, value, unlisted]: Edit, base?: unknown): string[] {
	const [name, present] = [keys.join('.'), valueAt(json, keys)];
	const isLost = (own: unknown, ...others: unknown[]): boolean =>
		!others.some((other) => isDeepStrictEqual(own, other));
	if (!unlisted) return isLost(present, value, valueAt(base, keys)) ? [name] : [];
	return (listAt(json, keys) ?? [])
		.filter((preset) => isLost(preset, withSlug(listAt(value, []), preset), withSlug(listAt(base, keys), preset)))
		.map((preset) => `${name} "${String(slugOf(preset))}"`);
}

function checkEdits(pull: Pull, file: string, item: Item, { json, base }: Target, edits: Edit[]): void {
	for (const [keys, , unlisted = []] of edits) {
		if (unlisted.length === 0) continue;
		const slugs = unlisted.map((preset) => `"${String(slugOf(preset))}"`).join(', ');
		const message = `${keys.join('.')} keeps ${slugs}, which the Site Editor's list lacks.`;
		pull.notes.push({ severity: 'note', file, message, hint: 'If you removed it in the editor, delete it here too.' });
	}
	if (item.kind !== 'styles') return;
	const namesSince = (earlier?: unknown): string =>
		edits.flatMap((edit) => overwrittenBy(json, edit, earlier)).join(', ');
	const atImport = base ?? parseLoosely(item.before?.themeJson);
	if (atImport && namesSince(atImport)) addConflict(pull, item, file, namesSince(atImport));
	else if (namesSince()) noteIfUnchecked(pull, item, file, namesSince());
}

const parseLoosely = (text?: string | null): unknown => (text ? loadCommonJs('jsonc-parser').parse(text) : undefined);

async function withEdits(text: string, edits: Edit[]): Promise<string> {
	for (const [keys, value] of edits) {
		if (!isDeepStrictEqual(valueAt(parseLoosely(text), keys), value)) text = await withJsonValue(text, keys, value);
	}
	return text;
}

const themeJsonFile = ({ paths }: Project): string => path.join(paths.theme, 'theme.json');

export async function pullIntoThemeJson(pull: Pull, item: Item, settings: SiteWork['settings']): Promise<void> {
	const file = themeJsonFile(pull.project);
	const before = pull.files.get(file)?.toString() ?? (isFile(file) ? readText(file) : undefined);
	// A new theme.json changes how WordPress lays out a theme, so it is made only for styles.
	if (before === undefined && item.kind !== 'styles') return;
	const text = before ?? '{\n\t"version": 2\n}\n';
	// An import records today's file, which need not be the one that the other site's editor started from.
	const base = item.before?.isImported ? undefined : parseLoosely(item.before?.themeJson);
	const target = { json: await parseJson(text, file), base, settings };
	const edits = editsFor(pull, item, target);
	checkEdits(pull, file, item, target, edits);
	const after = await withEdits(text, edits);
	if (after !== before) pull.files.set(file, Buffer.from(after));
}

/** The file that `--variation` names. */
export async function variationFile({ flags, paths }: Project): Promise<string> {
	const name = (flags.variation ?? '').replace(/\.json$/, '');
	if (!/^[\p{L}\d][\p{L}\d _-]*$/u.test(name))
		throw new UserError({
			message: `--variation takes a name of letters, digits, spaces and hyphens, but got "${flags.variation}".`,
			hint: '"--variation night" writes styles/night.json.',
		});
	const { default: slugify } = await import('@sindresorhus/slugify');
	return path.join(paths.theme, 'styles', `${/^[\w-]+$/.test(name) ? name : slugify(name) || name}.json`);
}

/** The saved styles are all that the site shows over theme.json, so they replace those of a variation that exists. */
export async function pullIntoVariation(pull: Pull, item: Item, settings: SiteWork['settings']): Promise<void> {
	const { project } = pull;
	const [file, main] = [await variationFile(project), themeJsonFile(project)];
	const version = valueAt(isFile(main) ? await parseJson(readText(main), main) : {}, ['version']) ?? 2;
	const title = project.flags.variation
		?.replace(/\.json$/, '')
		.replace(/[-_]+/g, ' ')
		.replace(/^./u, (first) => first.toUpperCase());
	const fresh = { $schema: 'https://schemas.wp.org/trunk/theme.json', version, title };
	const text = isFile(file) ? readText(file) : `${JSON.stringify(fresh, null, '\t')}\n`;
	if (valueAt(await parseJson(text, file), ['blockTypes']))
		throw new UserError({
			file,
			message: 'This is a style for blocks, not a variation.',
			hint: 'Choose another name.',
		});
	// Choosing a variation copies it into the editor's styles, where no version's rules apply.
	const saved = parseLoosely(await withEdits('{}', editsFor(pull, item, { json: {}, settings })));
	checkReplaced(pull, item, file);
	const edits = ['settings', 'styles'].map((key): Edit => [[key], valueAt(saved, [key])]);
	pull.files.set(file, Buffer.from(await withEdits(text, edits)));
}
