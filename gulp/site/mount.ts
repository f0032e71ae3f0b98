// How the site sees the theme: the name of its folder there, and where its parent theme is.
import { readdirSync } from 'node:fs';
import path from 'node:path';
import { isThemeFolder, projectField, sourceTextDomain } from '../config/header.ts';
import type { Project } from '../config/project.ts';
import { UserError } from '../disk/diagnostic.ts';
import { isFile, isFolder, relativePath } from '../disk/paths.ts';
import { readText } from '../disk/text.ts';
import { contentFolder } from './site-files.ts';
import type { SiteOptions } from './site.ts';

export interface ParentTheme {
	name: string;
	folder: string;
	/** Whether it is among the themes of the dev site or of WordPress, and not beside the project. */
	isInstalled: boolean;
}

export const devSiteFolder = ({ paths }: Project): string => path.join(paths.state, 'site');

/** The parent, if the theme is a child. It throws if the parent cannot be found. */
export function findParent(project: Project, core: string): ParentTheme | undefined {
	const { theme, root } = project.paths;
	const name = projectField(project, 'Template');
	if (!name || project.kind === 'plugin') return undefined;

	const isName = /^[^./\\][^/\\]*$/.test(name);
	const siblings = [theme, root].map((folder) => path.join(folder, '..', name));
	// A project that `init` made keeps its theme in theme/.
	const beside = [...siblings, path.join(root, '..', name, 'theme')];
	const installed = [contentFolder(devSiteFolder(project)), path.join(core, 'wp-content')].map((content) =>
		path.join(content, 'themes', name),
	);
	const folder = [...beside, ...installed].find((one) => one !== theme && isThemeFolder(one));
	if (isName && folder) return { name, folder, isInstalled: !beside.includes(folder) };

	const { file } = project.header;
	throw new UserError({
		file,
		line:
			readText(file)
				.split('\n')
				.findIndex((line) => /Template:/i.test(line)) + 1,
		message: `The parent theme "${name}" is missing.`,
		hint: isName
			? `Put it beside this theme, in ${relativePath(root, beside[0] ?? '')}.`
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
