// How the site sees the projects: the names of their folders there, and where a parent theme is.
import { readdirSync } from 'node:fs';
import path from 'node:path';
import { fieldPosition, isThemeFolder, projectField, sourceTextDomain } from '../config/header.ts';
import { stateFolder } from '../config/paths.ts';
import type { Project } from '../config/project.ts';
import { activeTheme, allProjects, homeOf, listedParent, parentProject } from '../config/projects.ts';
import { UserError } from '../disk/diagnostic.ts';
import { isFile, isFolder, relativePath } from '../disk/paths.ts';
import { readText } from '../disk/text.ts';
import type { Plugin } from './plugins.ts';
import { contentFolder } from './site-files.ts';
import type { SiteOptions } from './site.ts';

export interface ParentTheme {
	name: string;
	folder: string;
	/** Whether it is among the themes of the dev site or of WordPress, and not beside the project. */
	isInstalled: boolean;
}

/** Several projects share one site. */
export const devSiteFolder = (project: Project): string => path.join(stateFolder(homeOf(project)), 'site');

/** The parent, if the theme is a child. It throws if the parent cannot be found. */
export function findParent(project: Project, core: string): ParentTheme | undefined {
	const { theme, root } = project.paths;
	const name = projectField(project, 'Template');
	if (!name || project.kind === 'plugin') return undefined;

	const listed = listedParent(project);
	if (listed) return { name, folder: listed.theme, isInstalled: false };
	const isName = /^[^./\\][^/\\]*$/.test(name);
	const siblings = [theme, root].map((folder) => path.join(folder, '..', name));
	// A project that `init` made keeps its theme in theme/.
	const beside = [...siblings, path.join(root, '..', name, 'theme'), parentProject(project)?.theme ?? []].flat();
	const installed = [contentFolder(devSiteFolder(project)), path.join(core, 'wp-content')].map((content) =>
		path.join(content, 'themes', name),
	);
	const folder = [...beside, ...installed].find((one) => one !== theme && isThemeFolder(one));
	if (isName && folder) return { name, folder, isInstalled: !beside.includes(folder) };

	throw new UserError({
		...fieldPosition(project.header, 'Template'),
		message: `The parent theme "${name}" is missing.`,
		hint: isName
			? `Put it beside this theme, in ${relativePath(root, beside[0] ?? '')}, or list its project under "projects" in the config.`
			: "Template is the name of the parent's folder.",
	});
}

/** The theme that a plugin is tried on: this WordPress's default, or else another that came with it. */
export function defaultTheme(core: string): ParentTheme {
	const [themes, constants] = [
		path.join(core, 'wp-content/themes'),
		path.join(core, 'wp-includes/default-constants.php'),
	];
	const wanted = /'WP_DEFAULT_THEME', '(\w+)'/.exec(isFile(constants) ? readText(constants) : '')?.[1];
	const names = (isFolder(themes) ? readdirSync(themes).sort() : []).filter(
		(one) => one.startsWith('twenty') && isThemeFolder(path.join(themes, one)),
	);
	const name = names.find((one) => one === wanted) ?? names.at(-1);
	if (name) return { name, folder: path.join(themes, name), isInstalled: true };
	throw new UserError({
		setting: 'dev.wordpress.core',
		message: 'This WordPress has no default theme to run the plugin on.',
		hint: 'Choose one that has, such as "npm:7.1".',
	});
}

const apartFromParent = (project: Project, name: string): string =>
	name === projectField(project, 'Template') ? `${name}-child` : name;

/**
 * The name of the theme's folder on the site. It is the sources' slug, because templates refer to their parts by that.
 */
export function mountName(project: Project): string {
	const slug = sourceTextDomain(project);
	return apartFromParent(project, /^\w[\w.-]*$/.test(slug) ? slug : path.basename(project.paths.theme));
}

/**
 * Mounts the active theme, its parent unless WordPress has that installed, and the other themes among the projects.
 * A site with no theme of ours starts on WordPress's default, and keeps whichever its user then chooses.
 */
export function mountsOf(lead: Project, parent?: ParentTheme): Pick<SiteOptions, 'themes' | 'formerName'> {
	const active = activeTheme(allProjects(lead));
	if (!active) return {};
	const themes = {
		[mountName(active)]: active.paths.theme,
		...(parent && !parent.isInstalled && { [parent.name]: parent.folder }),
	};
	for (const { kind, group, paths } of allProjects(lead))
		if (kind === 'theme' && group && !Object.values(themes).includes(paths.theme)) themes[group.slug] ??= paths.theme;
	return { themes, formerName: apartFromParent(active, path.basename(active.paths.theme)) };
}

/** The plugins among the projects, in the order that they are to be activated in. */
export function ownPlugins(lead: Project): Plugin[] {
	const plugins: Plugin[] = [];
	for (const project of allProjects(lead).filter(({ kind }) => kind === 'plugin')) {
		const usual = mountName(project);
		// Two plugins with placeholders have one text domain.
		const name = plugins.some((other) => other.name === usual) ? (project.group?.slug ?? usual) : usual;
		plugins.push({ name, folder: project.paths.theme, main: project.header.name });
	}
	return plugins;
}
