// Whether a reference points at anything, given all that the theme declares.
import { didYouMean } from '../../disk/suggest.ts';
import { kebabCase } from './names.ts';
import type { TokenFinding } from './rules.ts';
import type { Reference } from './scan.ts';

export interface Known {
	declared: ReadonlySet<string>;
	open: readonly string[];
	/** The slugs of the theme's template parts. */
	parts: readonly string[];
	/** What the theme's sources call it. */
	slug: string;
	isChild: boolean;
}

type Verdict = Pick<TokenFinding, 'rule' | 'message' | 'hint'> | undefined;

/** The nearest name of the same kind, spelled as the reference spells its own. */
async function nearestToken({ name, written }: Reference, names: string[]): Promise<string | undefined> {
	const start = /^--wp--(custom|preset--[a-z]+(-[a-z]+)*)--/.exec(name)?.[0] ?? '';
	const slug = name.slice(start.length);
	const slugs = names.filter((one) => one.startsWith(start)).map((one) => one.slice(start.length));
	if (slugs.length === 0) return didYouMean(name, names);
	const isShort = written.startsWith('var:');
	const prefix = isShort ? `var:${start.slice('--wp--'.length).replaceAll('--', '|')}` : written === name ? start : '';
	const spelled = (one: string): string => (isShort ? one.replaceAll('--', '|') : one);
	const converted = slug.split('--').map(kebabCase).join('--');
	if (slugs.includes(converted))
		return `WordPress changes the slug's spelling. Write "${prefix}${spelled(converted)}".`;
	return (
		(await didYouMean(spelled(slug), slugs.map(spelled), prefix)) ??
		`There are ${slugs.slice(0, 12).join(', ')}${slugs.length > 12 ? ' and more' : ''}.`
	);
}

async function judgeToken(reference: Reference, { declared, open, isChild }: Known): Promise<Verdict> {
	const { name, written, className, hasFallback } = reference;
	if (declared.has(name) || declared.has(className ?? name)) return undefined;
	const printed = name.split('--').map(kebabCase).join('--');
	// With a fallback, or where a parent or PHP adds tokens, only a name that WordPress could never print is surely wrong.
	const mayExist = hasFallback || isChild || open.some((start) => name.startsWith(start));
	if (mayExist && !declared.has(printed)) return undefined;
	const names = [...declared].filter((one) => one.startsWith('--wp--'));
	return {
		rule: 'unknown-token',
		message: `WordPress prints no ${name}${written === name ? '' : `, which "${written}" stands for`}.`,
		hint: (await nearestToken(reference, names)) ?? 'Add it under "settings" in theme.json.',
	};
}

async function judgePart({ name, theme }: Reference, { parts, slug, isChild }: Known): Promise<Verdict> {
	if (isChild || parts.includes(name) || (theme ?? slug) !== slug) return undefined;
	const hint = (await didYouMean(name, parts)) ?? `Add parts/${name}.html.`;
	return { rule: 'unknown-part', message: `The theme has no template part "${name}".`, hint };
}

async function judgePattern({ name }: Reference, { declared, open, slug, isChild }: Known): Promise<Verdict> {
	const namespace = name.slice(0, name.indexOf('/') + 1);
	const siblings = [...declared].filter((one) => namespace && one.startsWith(namespace));
	// A child may replace one of its parent's patterns, and so share that namespace.
	const isOwn = namespace === `${slug}/` || (siblings.length > 0 && !isChild);
	if (!isOwn || declared.has(name) || open.includes('pattern')) return undefined;
	const names = siblings.map((one) => one.slice(namespace.length));
	const hint =
		(await didYouMean(name.slice(namespace.length), names, namespace)) ??
		`Add a file to patterns/ whose header has "Slug: ${name}".`;
	return { rule: 'unknown-pattern', message: `The theme has no pattern "${name}", so nothing shows here.`, hint };
}

export const judge = (reference: Reference, known: Known): Promise<Verdict> =>
	({ token: judgeToken, part: judgePart, pattern: judgePattern })[reference.to](reference, known);
