import path from 'node:path';
import { projectField } from '../../config/header.ts';
import { runJob } from '../../engine/run-jobs.ts';
import type { Run } from '../../engine/run.ts';
import { checkIdentifiers, checkSlug, checkTexts, identifierFault, isSlug, noSlug } from './check-names.ts';
import { type GivenNames, identifiersOf, slugOf, withoutBlanks } from './names.ts';
import { pairNames, type RenameRules, sourceNames } from './placeholders.ts';

export interface ReleaseNames {
	slug: string;
	/** What the config sets, which the header takes. */
	given: GivenNames;
	rules: RenameRules;
}

/** Cached only so that a run with nothing to do loads no package. */
async function slugFrom(run: Run, name: string): Promise<string> {
	const source = path.join(run.project.paths.root, 'config', 'config.json');
	const slug = await runJob(run, 'slug', {
		source,
		settings: name,
		work: async () => ({ data: await slugOf(name) }),
	});
	if (!slug) throw noSlug(name);
	return slug;
}

export async function releaseSlug(run: Run): Promise<string> {
	const { project } = run;
	const { slug, name } = withoutBlanks(project.config.theme);
	if (slug || name) return slug ?? slugFrom(run, name ?? '');
	const own = projectField(project, 'Text Domain') ?? path.basename(project.paths.theme);
	return isSlug(own) ? own : slugFrom(run, own);
}

/** The names of the release and what they replace. It reads the header afresh, since `styles` may write that. */
export async function releaseNames(run: Run): Promise<ReleaseNames> {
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
		key in given || 'underscoreCase' in given || !(keepsSlug || (namesItself && identifierFault(key, value)));
	const identifiers = Object.fromEntries(Object.entries(derived).filter(applies));
	checkIdentifiers(identifiers, slug, given);
	const header = { name: projectField(project, 'Theme Name'), author: projectField(project, 'Author') };
	const placeholders = pairNames(source, { ...header, ...given, ...identifiers, slug });
	return { slug, given, rules: { placeholders, parent: projectField(project, 'Template') } };
}
