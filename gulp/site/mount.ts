import path from 'node:path';
import { projectField, sourceTextDomain } from '../config/header.ts';
import type { Project } from '../config/project.ts';
import type { ParentTheme } from './parent-theme.ts';
import type { SiteOptions } from './site.ts';

const apartFromParent = (project: Project, name: string): string =>
	name === projectField(project, 'Template') ? `${name}-child` : name;

/** What the site calls the theme's folder: the slug that the sources use, since templates name their parts by it. */
export function mountName(project: Project): string {
	const slug = sourceTextDomain(project);
	return apartFromParent(project, /^\w[\w.-]*$/.test(slug) ? slug : path.basename(project.paths.theme));
}

/** Mounts the theme, and its parent unless WordPress has that installed. */
export const mountsOf = (
	project: Project,
	parent?: ParentTheme,
): Required<Pick<SiteOptions, 'themes' | 'formerName'>> => ({
	themes: {
		[mountName(project)]: project.paths.theme,
		...(parent && !parent.isInstalled && { [parent.name]: parent.folder }),
	},
	formerName: apartFromParent(project, path.basename(project.paths.theme)),
});
