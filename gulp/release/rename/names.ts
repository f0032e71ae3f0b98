import type { Config } from '../../config/schema.ts';
import { checkIdentifiers, checkSlug, checkTexts, noSlug } from './check-names.ts';

/** What `theme` or `placeholders` in the config may hold. */
export type GivenNames = Partial<Config['theme']>;

export type Identifiers = Record<'underscoreCase' | 'constant' | 'camelCase' | 'camelCaseVar' | 'PHPNamespace', string>;

export type Names = GivenNames & Identifiers & { slug: string };

/** An empty value is one that is not set. */
export const withoutBlanks = (given: GivenNames): GivenNames =>
	Object.fromEntries(Object.entries(given).flatMap(([key, value]) => (value?.trim() ? [[key, value.trim()]] : [])));

/** The slug of a display name. It is empty where the name has nothing that Latin letters can spell. */
export async function slugOf(name: string): Promise<string> {
	// Loading the tables of other alphabets is slow.
	if (/^[a-z\d]+( [a-z\d]+)*$/i.test(name)) return name.toLowerCase().replaceAll(' ', '-');
	const { default: slugify } = await import('@sindresorhus/slugify');
	const dropped = ['&', '♥', '🦄'].map((sign): [string, string] => [sign, ' ']);
	return slugify(name.replace(/['’]/g, ''), { decamelize: false, customReplacements: dropped });
}

/** The names for code. They follow `underscoreCase` where that is given, so that one key mends a slug like `7seas`. */
export function identifiersOf(slug: string, given: GivenNames = {}): Identifiers {
	const underscoreCase = given.underscoreCase ?? slug.toLowerCase().replaceAll('-', '_');
	const words = underscoreCase.match(/[^_]+/g) ?? [];
	const capitalised = words.map((word) => word.charAt(0).toUpperCase() + word.slice(1));
	const segment = capitalised.join('_');
	return {
		underscoreCase,
		constant: given.constant ?? underscoreCase.toUpperCase(),
		camelCase: given.camelCase ?? capitalised.join(''),
		camelCaseVar: given.camelCaseVar ?? [words[0], ...capitalised.slice(1)].join(''),
		// WP Rig's documentation doubles the backslash once more than JSON needs.
		PHPNamespace: given.PHPNamespace?.replace(/\\+/g, '\\').replace(/^\\|\\$/g, '') ?? `${segment}\\${segment}`,
	};
}

/** Every name of a theme, from its display name or its slug. One that cannot be released is a `UserError`. */
export async function deriveNames(names: GivenNames): Promise<Names> {
	const given = withoutBlanks(names);
	checkTexts(given);
	const slug = given.slug ?? (await slugOf(given.name ?? ''));
	if (!slug) throw noSlug(given.name ?? '');
	checkSlug(slug);
	const identifiers = identifiersOf(slug, given);
	checkIdentifiers(identifiers, slug, given);
	return { ...given, slug, ...identifiers };
}
