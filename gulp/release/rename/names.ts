// Derives a theme's slug and its names in code from its display name, and says which names cannot be released.
import type { Config } from '../../config/schema.ts';
import { UserError } from '../../disk/diagnostic.ts';
import { slugOf } from '../../disk/slug.ts';

/** What `theme` or `placeholders` in the config may hold. */
export type GivenNames = Partial<Config['theme']>;

export type Identifiers = Record<'underscoreCase' | 'constant' | 'camelCase' | 'camelCaseVar' | 'PHPNamespace', string>;

export type Names = GivenNames & Identifiers & { slug: string };

/** An empty value is one that is not set. */
export const withoutBlanks = (given: GivenNames): GivenNames =>
	Object.fromEntries(Object.entries(given).flatMap(([key, value]) => (value?.trim() ? [[key, value.trim()]] : [])));

/** The names for code. They follow `underscoreCase` where that is given, so that one key fixes a slug like `7seas`. */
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

export const TEXT_KEYS = ['name', 'author', 'description', 'version', 'theme_uri', 'author_uri'] as const;

/** Six fields this long still leave the header within the 8 KiB that WordPress reads. */
const MAX_TEXT_BYTES = { description: 3000, other: 500 };

const wordsOf = (list: string): Set<string> => new Set(list.split(/\s+/));

const PHP_RESERVED = wordsOf(`abstract and array as bool break callable case catch class clone const continue declare
	default die do echo else elseif empty enddeclare endfor endforeach endif endswitch endwhile enum eval exit extends
	false final finally float fn for foreach function global goto if implements include include_once instanceof insteadof
	int interface isset iterable list match mixed namespace never new null object or parent print private protected public
	readonly require require_once return self static string switch this throw trait true try unset use var void while xor
	yield`);

const JS_RESERVED = wordsOf(`arguments await debugger delete document export import in let package super typeof
	undefined window with`);

export const noSlug = (name: string): UserError =>
	new UserError({
		setting: 'theme.name',
		message: `No slug can be made from "${name}", because a slug takes Latin letters and digits.`,
		hint: 'Set theme.slug in config/config.json, such as "blue-sky".',
	});

function whyNotInHeader(key: string, value: string): string | undefined {
	const [end] = /\*\/|\?>/.exec(value) ?? [];
	if (end) return `holds "${end}", where WordPress stops reading a field of the theme's header`;
	if (/[\p{Cc}\p{Cs}\u2028\u2029\ufffe\uffff]/u.test(value)) {
		return "holds a line break or a control character, and a field of the theme's header is one line of text";
	}
	const limit = MAX_TEXT_BYTES[key === 'description' ? key : 'other'];
	return Buffer.byteLength(value) > limit ? `is over ${limit} bytes, too long for the theme's header` : undefined;
}

export function checkTexts(given: GivenNames): void {
	for (const key of TEXT_KEYS) {
		const reason = whyNotInHeader(key, given[key] ?? '');
		if (reason)
			throw new UserError({ setting: `theme.${key}`, message: `theme.${key} ${reason}.`, hint: 'Reword it.' });
	}
}

/** Windows keeps names like `aux` for devices, so no folder there can have one. */
export const isSlug = (slug: string): boolean =>
	/^\w[\w-]{0,99}$/.test(slug) && !/^(con|prn|aux|nul|com\d|lpt\d)$/i.test(slug);

export function checkSlug(slug: string): void {
	if (isSlug(slug)) return;
	throw new UserError({
		setting: 'theme.slug',
		message: `The slug "${slug}" cannot name a theme's folder and text domain.`,
		hint: 'Set theme.slug to at most 100 letters, digits and hyphens, such as "blue-heron".',
	});
}

/** Why a value cannot be a name in code, if it cannot. */
export function whyNotIdentifier(key: string, value: string): string | undefined {
	for (const part of key === 'PHPNamespace' ? value.split('\\') : [value]) {
		if (/^\d/.test(part)) return 'starts with a digit';
		if (!/^\w+$/.test(part)) return 'is not made of letters, digits and underscores';
		if (PHP_RESERVED.has(part.toLowerCase())) return 'is a reserved word in PHP';
		if (JS_RESERVED.has(part)) return 'is a reserved word in JavaScript';
		if (part === 'wp' && key !== 'PHPNamespace') return "is WordPress's own prefix";
	}
	return undefined;
}

export function checkIdentifiers(identifiers: Partial<Identifiers>, slug: string, given: GivenNames): void {
	for (const [key, value] of Object.entries(identifiers)) {
		const reason = whyNotIdentifier(key, value);
		if (!reason) continue;
		if (key in given)
			throw new UserError({ setting: `theme.${key}`, message: `theme.${key} cannot be "${value}", which ${reason}.` });
		const source = given.underscoreCase ? 'theme.underscoreCase' : `The slug "${slug}"`;
		throw new UserError({
			setting: given.underscoreCase ? 'theme.underscoreCase' : 'theme.slug',
			message: `${source} gives "${value}" as a name in code, which ${reason}.`,
			hint: `Set theme.underscoreCase to a prefix such as "theme_${slug.replaceAll('-', '_')}". The other names in code follow it.`,
		});
	}
}
