// Decides which of the names in a site's database are a project's, and how they are spelled in its sources and in its
// release. php/rename.php finds and replaces them.
import { readFileSync, statSync } from 'node:fs';
import type { Project } from '../config/project.ts';
import { allProjects, isOtherProject } from '../config/projects.ts';
import { isKnownBinary, LIMITS } from '../disk/limits.ts';
import { isThirdParty } from '../disk/third-party.ts';
import { walk } from '../disk/walk.ts';
import { isFreeText, type RenameRules } from '../release/rename/release-names.ts';
import { createRenamer } from '../release/rename/renamer.ts';
import type { SitePlan } from './project-site.ts';
import { runPhpFile } from './run-php.ts';
import type { Site } from './site.ts';

/**
 * Where a name stands. A `key` can only be a name in code, as a post type is. A `value` may be a word that an author
 * typed. A `path` leads to a file of the theme.
 */
export type Stored = [kind: 'key' | 'value' | 'path', name: string];

export type Renamed = [...Stored, to: string];

/** A theme's name or author is prose, and is never looked for. */
export const rulesForCode = (rules: RenameRules): RenameRules => ({
	...rules,
	placeholders: rules.placeholders.filter((one) => !isFreeText(one)),
});

/** What a stored name must contain to be worth a look, in the spelling of the sources or of the release. */
export const hintsOf = ({ placeholders }: RenameRules, side: 'from' | 'to' = 'from'): string[] =>
	placeholders
		.filter(({ from, to }) => from !== to)
		.flatMap((one) => (side === 'from' ? one.from : [one.to, one.inIdentifier ?? one.to]))
		.flatMap((name) => name.split('\\').slice(0, 1));

/** Returns the stored names that have one of the hints, and replaces `names`. */
export const visitNames = async (
	site: Pick<Site, 'folder' | 'url'>,
	hints: string[],
	names: Renamed[] = [],
): Promise<Stored[]> =>
	(await runPhpFile(site, 'rename.php', { input: { hints, names }, installing: true })) as Stored[];

export const textOf = (file: string): string =>
	isKnownBinary(file) || statSync(file).size > LIMITS.textBytes ? '' : readFileSync(file, 'latin1');

function textsIn(folder: string, wanted: RegExp, isApart: (file: string) => boolean = () => false): string[] {
	const texts: string[] = [];
	walk(folder, ({ file, relative, name, kind }) => {
		if (kind === 'file' && wanted.test(name)) texts.push(`${relative} ${textOf(file)}`);
		return !name.startsWith('.') && !isThirdParty(relative) && !isApart(file);
	});
	return texts;
}

const CODE = /\.(php|json|html)$/;

/** The code of all else on the site: the parent, the plugins and the other projects. */
export function codeAround(project: Project, lead: Project, { parent, plugins }: SitePlan): string[] {
	const folders = [...(parent ? [parent] : []), ...plugins].map((other) => other.folder);
	return [...new Set([...folders, ...allProjects(lead).map(({ paths }) => paths.theme)])]
		.filter((other) => other !== project.paths.theme)
		.flatMap((other) => textsIn(other, CODE, (file) => file === project.paths.theme));
}

/** The words in some texts, with each name such as `wp-rig/hero` both whole and in its parts. */
const wordsIn = (texts: string[]): string[] => [
	...new Set(texts.flatMap((text) => [...(text.match(/[\w-]+/g) ?? []), ...(text.match(/[\w-]+\/[\w-]+/g) ?? [])])),
];

export function sourceWords(project: Project): string[] {
	const isApart = (file: string): boolean => file === project.paths.dist || isOtherProject(project, file);
	return wordsIn(textsIn(project.paths.theme, /\.(php|json|html|p?css|s[ac]ss|[cm]?[jt]sx?)$/, isApart));
}

/** Whether a word, in the release's spelling, holds the project's name and more. */
function tellingTest({ placeholders }: RenameRules): (word: string) => boolean {
	const spellings = placeholders.flatMap(({ to, inIdentifier = to }) => [to, inIdentifier]);
	return (word) =>
		spellings.some((one) => word.includes(one)) && !spellings.includes(word.replace(/^[-_]+|[-_]+$/g, ''));
}

/** A block's class has a hyphen in place of the slash in its name. */
const asClass = (word: string): string => word.replace('/', '-');

const longestIn = (name: string, words: string[]): number =>
	words.reduce(
		(most, word) => (name.includes(word) || name.includes(asClass(word)) ? Math.max(most, word.length) : most),
		0,
	);

/** The stored names that the release spells otherwise. `own` is the project's code in the release's spelling. */
export function toReleaseNames(stored: Stored[], rules: RenameRules, own: string[], others: string[]): Renamed[] {
	const { value: rename } = createRenamer(rules);
	// All is compared in its new spelling, so that a site can also follow sources that a colleague has renamed.
	const isTelling = tellingTest(rules);
	const ours = wordsIn(own).filter(isTelling);
	const theirs = wordsIn(others).flatMap((word) => (rename(word) === word ? [] : [rename(word)].filter(isTelling)));
	const keys = new Set(stored.flatMap(([kind, name]) => (kind === 'key' ? name : [])));
	return stored.flatMap(([kind, name]): Renamed[] => {
		const to = rename(name);
		const [inOurs, inTheirs] = [longestIn(to, ours), longestIn(to, theirs)];
		const isCode = kind !== 'value' || inOurs > 0 || (keys.has(name) && isTelling(to));
		const isTheirs = kind !== 'path' && inTheirs > 0 && inTheirs >= inOurs;
		return to !== name && isCode && !isTheirs ? [[kind, name, to]] : [];
	});
}

/**
 * The way back, for a live site's content. A release's name may be an everyday word, so only those change that the
 * sources have in their own spelling.
 */
export function toSourceNames(stored: Stored[], rules: RenameRules, words: string[], others: string[]): Renamed[] {
	const { value: rename } = createRenamer(rules);
	const isTelling = tellingTest(rules);
	const pairs = words.map((word) => [rename(word), word] as const).filter(([released, word]) => released !== word);
	const whole = new Map(
		pairs
			.filter(([released]) => isTelling(released))
			.flatMap(([released, word]) => [[released, word] as const, [asClass(released), asClass(word)] as const]),
	);
	// As in get_option( 'wp_rig_' . $name ).
	const prefixes = pairs.filter(([released]) => released.endsWith('_'));
	const known = new RegExp([...whole.keys(), '(?!)'].sort((a, b) => b.length - a.length).join('|'), 'g');
	const theirs = wordsIn(others).filter(isTelling);
	return stored.flatMap(([kind, name]): Renamed[] => {
		const [released = '', prefix = ''] = (kind === 'key' && prefixes.find(([one]) => name.startsWith(one))) || [];
		const inOurs = longestIn(name, [...whole.keys()]);
		const to = inOurs > 0 ? name.replace(known, (one) => whole.get(one) ?? one) : prefix + name.slice(released.length);
		return to !== name && rename(to) === name && longestIn(name, theirs) <= inOurs ? [[kind, name, to]] : [];
	});
}
