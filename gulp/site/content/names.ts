// Gives a site's content the names that the projects have in their sources, or those that they have in their releases.
import type { Project } from '../../config/project.ts';
import { activeTheme, allProjects } from '../../config/projects.ts';
import { releaseNames, releaseSlug } from '../../release/rename/release-names.ts';
import { createRenamer } from '../../release/rename/renamer.ts';
import { mountName } from '../mount.ts';
import type { SitePlan } from '../project-site.ts';
import type { Site } from '../site.ts';
import {
	codeAround,
	hintsOf,
	rulesForCode,
	sourceWords,
	toReleaseNames,
	toSourceNames,
	visitNames,
} from '../stored-names.ts';

export type Spelling = 'sources' | 'release';

/** The name of the active theme's folder, if one of the projects is a theme. */
export async function themeName(lead: Project, spelling: Spelling): Promise<string | undefined> {
	const project = activeTheme(allProjects(lead));
	return project && (spelling === 'release' ? releaseSlug({ project }) : mountName(project));
}

/** Returns the names that it changed. */
export async function respell(site: Site, lead: Project, plan: SitePlan, spelling: Spelling): Promise<string[]> {
	const changed = new Set<string>();
	const theme = activeTheme(allProjects(lead));
	// A placeholder that no project's code explains is taken for the theme's.
	for (const project of new Set([theme ?? lead, ...allProjects(lead)])) {
		const { rules: all, slug } = await releaseNames({ project });
		const rules = rulesForCode(all);
		// After `rename` the sources have the release's names, and an earlier snapshot still has the placeholders.
		const isForward = spelling === 'release' || mountName(project) === slug;
		const hints = hintsOf(rules, isForward ? 'from' : 'to');
		const stored = hints.length > 0 ? await visitNames(site, hints) : [];
		if (stored.length === 0) continue;
		const [words, others] = [sourceWords(project), codeAround(project, lead, plan)];
		const names = isForward
			? toReleaseNames(stored, rules, words.map(createRenamer(rules).value), others)
			: toSourceNames(stored, rules, words, others);
		if (names.length > 0) await visitNames(site, hints, names);
		for (const [, name] of names) changed.add(name);
	}
	return [...changed];
}
