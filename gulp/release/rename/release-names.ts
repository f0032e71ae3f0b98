// The table of what is replaced by what: the placeholders in the sources, and the release's names.
import path from 'node:path';
import { projectField, projectName } from '../../config/header.ts';
import { slugOf } from '../../disk/slug.ts';
import { runJob } from '../../engine/run-jobs.ts';
import type { Run } from '../../engine/run.ts';
import {
	checkIdentifiers,
	checkSlug,
	checkTexts,
	type GivenNames,
	type Identifiers,
	identifiersOf,
	isSlug,
	noSlug,
	TEXT_KEYS,
	whyNotIdentifier,
	withoutBlanks,
} from './names.ts';

export interface Placeholder {
	/** The config key that gives `to`. */
	key: keyof GivenNames;
	from: string;
	to: string;
	/** Where one spelling stands for several names, as `_themename` does: its values in `a_b` and in `aB`. */
	inIdentifier?: string;
	inCamelCase?: string;
}

/** All that decides how a text is renamed. It is JSON, so that it can be a job's settings. */
export interface RenameRules {
	placeholders: Placeholder[];
	/** The folder of a child theme's parent, which keeps its name. */
	parent?: string;
	/** Paths of Composer packages, which keep theirs too. */
	packages?: string[];
}

const BUILT_IN_IDENTIFIERS: Identifiers = {
	underscoreCase: 'wp_rig',
	constant: 'WP_RIG',
	camelCase: 'WpRig',
	camelCaseVar: 'wpRig',
	PHPNamespace: 'WP_Rig\\WP_Rig',
};

const BUILT_IN = { name: 'WP Rig', slug: 'wp-rig', author: 'The WP Rig Contributors', ...BUILT_IN_IDENTIFIERS };

export const isFreeText = ({ key }: Placeholder): boolean => (TEXT_KEYS as readonly string[]).includes(key);

/** The names that the sources use: the configured ones and what follows from them, or else the built-in ones. */
export function sourceNames(given: GivenNames, textDomain: string | undefined): GivenNames {
	const slug = given.slug ?? (given.name && textDomain) ?? BUILT_IN.slug;
	if (slug === BUILT_IN.slug && !given.underscoreCase) return { ...BUILT_IN, ...given };
	// A slug like `_s` would make every lone "s" and "S" a placeholder.
	const isDistinct = ([key, value]: [string, string]): boolean => key in given || /^(_|[^\\]{3})/.test(value);
	const identifiers = Object.fromEntries(Object.entries(identifiersOf(slug, given)).filter(isDistinct));
	return { ...(slug === BUILT_IN.slug && BUILT_IN), ...given, slug, ...identifiers };
}

const firstSegment = (namespace?: string): string | undefined => namespace?.split('\\')[0];

/** Pairs the names in the sources with those of the release. A name that the release does not set stays as it is. */
export function pairNames(source: GivenNames, release: GivenNames): Placeholder[] {
	const table = new Map<string, Placeholder>();
	const add = (key: Placeholder['key'], from = source[key], to = release[key] ?? from): void => {
		if (!from || !to) return;
		const first = table.get(from);
		if (!first) table.set(from, { key, from, to });
		else if (key.startsWith('camelCase')) first.inCamelCase ??= to;
		else if (key !== 'name') first.inIdentifier ??= to;
	};
	// Where two keys share a spelling, the earlier one has it outside identifiers.
	for (const key of ['slug', ...TEXT_KEYS, 'underscoreCase', 'constant'] as const) add(key);
	if (source.PHPNamespace) {
		add('PHPNamespace');
		add('PHPNamespace', firstSegment(source.PHPNamespace), firstSegment(release.PHPNamespace));
	}
	add('camelCase');
	add('camelCaseVar');
	add('slug', '_themename');
	add('underscoreCase', '_themename');
	// A slug or a name of one word can stand in code too, whatever the other names in the sources are.
	const [slug, name] = [source.slug, source.name].map((from = '') =>
		/^\w+$/.test(from) ? table.get(from) : undefined,
	);
	if (slug) slug.inIdentifier ??= release.underscoreCase ?? slug.from;
	if (slug) slug.inCamelCase ??= release.camelCaseVar ?? slug.from;
	if (name) name.inIdentifier ??= firstSegment(release.PHPNamespace) ?? name.from;
	return [...table.values()];
}

export interface ReleaseNames {
	slug: string;
	/** What the config sets, which the header takes. */
	given: GivenNames;
	rules: RenameRules;
}

/** The site asks for the names while no run is open. */
type RunOrProject = Run | Pick<Run, 'project'>;

/** Cached only so that a run with nothing to do loads no package. */
async function slugFrom(run: RunOrProject, name: string): Promise<string> {
	const source = path.join(run.project.paths.root, 'config', 'config.json');
	const job = { source, settings: name, work: async () => ({ data: await slugOf(name) }) };
	const slug = 'cache' in run ? await runJob(run, 'slug', job) : await slugOf(name);
	if (!slug) throw noSlug(name);
	return slug;
}

export async function releaseSlug(run: RunOrProject): Promise<string> {
	const { project } = run;
	const { slug, name } = withoutBlanks(project.config.theme);
	if (slug || name) return slug ?? slugFrom(run, name ?? '');
	const own = projectField(project, 'Text Domain') ?? path.basename(project.paths.theme);
	return isSlug(own) ? own : slugFrom(run, own);
}

/** The names of the release and what they replace. It reads the header afresh, since `styles` may write that. */
export async function releaseNames(run: RunOrProject): Promise<ReleaseNames> {
	const { project } = run;
	const given = withoutBlanks(project.config.theme);
	checkTexts(given);
	const slug = await releaseSlug(run);
	checkSlug(slug);
	const domain = projectField(project, 'Text Domain');
	const source = sourceNames(withoutBlanks(project.config.placeholders), domain);
	const derived = identifiersOf(slug, given);
	const keepsSlug = slug === source.slug || slug === '_themename';
	const namesItself = slug === domain || !(given.slug ?? given.name);
	// A theme that is already called `7seas` needs no prefix for code, so it is not asked for one.
	const applies = ([key, value]: [string, string]): boolean =>
		key in given || 'underscoreCase' in given || !(keepsSlug || (namesItself && whyNotIdentifier(key, value)));
	const identifiers = Object.fromEntries(Object.entries(derived).filter(applies));
	checkIdentifiers(identifiers, slug, given);
	const header = { name: projectName(project), author: projectField(project, 'Author') };
	const placeholders = pairNames(source, { ...header, ...given, ...identifiers, slug });
	return { slug, given, rules: { placeholders, parent: projectField(project, 'Template') } };
}
