// `projects`: the other projects that one takes in, and how each knows of the rest.
import { realpathSync } from 'node:fs';
import path from 'node:path';
import { UserError } from '../disk/diagnostic.ts';
import { valueAt } from '../disk/json.ts';
import { loadCommonJs } from '../disk/packages.ts';
import { isFile, isFolder, isWithin, relativePath } from '../disk/paths.ts';
import { slugOf } from '../disk/slug.ts';
import { didYouMean } from '../disk/suggest.ts';
import { readText } from '../disk/text.ts';
import { UsageError } from './flags.ts';
import { isThemeFolder, projectField } from './header.ts';
import { configFiles, locateSettings } from './layers.ts';
import { namesIn, stateFolder } from './paths.ts';
import type { Project } from './project.ts';

/** A project, as another one knows it. */
export interface Member {
	/** The folder that its zip unpacks to. */
	readonly slug: string;
	readonly root: string;
	readonly theme: string;
}

/** What a project knows when it is one of several. */
export interface Group {
	/** Its own. */
	readonly slug: string;
	/** The root of the project that takes the others in. Paths are shown from there. */
	readonly home: string;
	readonly members: readonly Member[];
}

/** The folder that messages give paths from. */
export const homeOf = ({ group, paths }: Pick<Project, 'group' | 'paths'>): string => group?.home ?? paths.root;

/** All the projects, the one that takes the others in last. */
export const allProjects = (lead: Project): Project[] => [...lead.projects, lead];

/** Whether `--only` leaves a project in. */
export const isChosen = ({ flags: { only }, group }: Project): boolean => !only || !group || only === group.slug;

/** Whether a file or folder belongs to another project that lies inside or beside this one. */
export function isOfOtherProject({ group, paths }: Pick<Project, 'group' | 'paths'>, file: string): boolean {
	const isApart = ({ root }: Member): boolean => !isWithin(root, paths.root) && !isWithin(root, paths.theme);
	return group?.members.some((member) => isWithin(member.root, file) && isApart(member)) ?? false;
}

/** Whether a walk comes upon another project here. One that starts inside that project is meant to see all of it. */
export const isOtherProject = (project: Pick<Project, 'group' | 'paths'>, folder: string): boolean =>
	isOfOtherProject(project, folder) && !isOfOtherProject(project, path.dirname(folder));

/** As `releaseSlug` will have it. A header that is yet to be built cannot tell, and the folder's name stands in. */
async function slugOfProject(project: Project): Promise<string> {
	const { slug, name } = project.config.theme;
	const given = slug?.trim() || (name?.trim() && (await slugOf(name)));
	const folder = isFile(project.header.file) ? project.paths.theme : project.paths.root;
	return given || (projectField(project, 'Text Domain') ?? path.basename(folder));
}

async function refuse({ configFiles: files }: Project, index: number, message: string, hint?: string): Promise<never> {
	throw new UserError(
		await locateSettings(files, [{ severity: 'error', setting: `projects.${index}`, message, hint }]),
	);
}

/** Reads the projects that one lists, and those that they list. Each comes after all that it lists. */
async function readListed(lead: Project, read: (root: string) => Promise<Project>): Promise<Map<Project, Project[]>> {
	const takenIn = new Map<Project, Project[]>();
	async function visit(project: Project, above: string[]): Promise<void> {
		const [chain, own] = [[...above, project.paths.root], new Set<Project>()];
		for (const [index, entry] of project.config.projects.entries()) {
			const folder = path.resolve(project.paths.root, entry);
			if (!isFolder(folder)) {
				const hint = "Each entry is the folder of a theme's or a plugin's project, counted from this project's root.";
				await refuse(project, index, `"${entry}" in projects is not a folder.`, hint);
			}
			const root = realpathSync(folder);
			if (chain.includes(root)) {
				const names = [...chain.slice(chain.indexOf(root)), root].map((one) => path.basename(one));
				const hint = 'Only the project where you run the tasks has to list the others.';
				await refuse(project, index, `These projects list each other in a cycle: ${names.join(' > ')}.`, hint);
			}
			const listed = [...takenIn.keys()].find(({ paths }) => paths.root === root) ?? (await read(root));
			if (listed.paths.theme === project.paths.theme)
				await refuse(project, index, `"${entry}" in projects is this project's own ${project.kind}.`);
			if (!takenIn.has(listed)) await visit(listed, chain);
			for (const one of [...(takenIn.get(listed) ?? []), listed]) own.add(one);
		}
		takenIn.set(project, [...own]);
	}
	await visit(lead, []);
	return takenIn;
}

/** A site has one folder of a name, and so has dist/. Two of the three common file systems ignore case. */
export function refuseSharedSlug(projects: Project[], slugs: string[]): void {
	for (const [index, slug] of slugs.entries()) {
		const first = slugs.findIndex((other) => other.toLowerCase() === slug.toLowerCase());
		const [one, other] = [projects[first], projects[index]];
		if (!one || !other || one === other) continue;
		const [a, b] = [one, other].map(({ paths }) => relativePath(homeOf(one), paths.root) || '.');
		throw new UserError({
			file: one.header.file,
			message: `The projects in "${a}" and "${b}" both have the slug "${slug}".`,
			hint: 'Give one of them another theme.slug in its config/config.json.',
		});
	}
}

/** The slug that `--only` stands for. The name of a project's folder will do too. */
export async function slugForOnly(only: string, lead: Project): Promise<string> {
	const members = lead.group?.members ?? [{ slug: await slugOfProject(lead), root: lead.paths.root }];
	const found = members.find(({ slug }) => slug === only) ?? members.find(({ root }) => path.basename(root) === only);
	if (found) return found.slug;
	const slugs = members.map(({ slug }) => slug);
	const hint = (await didYouMean(only, slugs)) ?? `The slugs are: ${slugs.join(', ')}.`;
	throw new UsageError({ message: `No project here has the slug "${only}".`, hint });
}

/** Gives a project its `projects`, and each of them its `group`. */
export async function withProjects(lead: Project, read: (root: string) => Promise<Project>): Promise<Project> {
	const takenIn = await readListed(lead, read);
	const members: Member[] = [];
	for (const one of takenIn.keys())
		members.push({ slug: await slugOfProject(one), root: one.paths.root, theme: one.paths.theme });
	const joined = new Map<Project, Project>();
	for (const [index, [one, listed]] of [...takenIn].entries()) {
		const group = { slug: members[index]?.slug ?? '', home: lead.paths.root, members };
		joined.set(one, { ...one, group, projects: listed.flatMap((inner) => joined.get(inner) ?? []) });
	}
	refuseSharedSlug(
		[...joined.values()],
		members.map(({ slug }) => slug),
	);
	return joined.get(lead) as Project;
}

/** What a neighbour's config says of its theme. Nothing of it is run, and a broken config says nothing. */
function neighbourAt(root: string): Member | undefined {
	const [ofWpRig = '', file = ''] = configFiles(root);
	// A theme that WP Rig's own tools build has such a config too.
	if (!isFile(file) || (isFile(ofWpRig) && !isFolder(stateFolder(root)))) return undefined;
	const config: unknown = loadCommonJs('jsonc-parser').parse(readText(file));
	const [slug, given] = [valueAt(config, ['theme', 'slug']), valueAt(config, ['paths', 'theme'])];
	const theme = [typeof given === 'string' ? given : 'theme', '.']
		.map((one) => path.resolve(root, one))
		.find(isThemeFolder);
	return theme ? { slug: typeof slug === 'string' && slug ? slug : path.basename(root), root, theme } : undefined;
}

/** The project beside a folder that has this name or this slug. */
export function projectBeside(root: string, name: string): Member | undefined {
	const above = path.dirname(root);
	const at = (folder: string): Member | undefined => {
		try {
			return folder === path.basename(root) ? undefined : neighbourAt(path.join(above, folder));
		} catch {
			return undefined; // A neighbour that cannot be read is none of ours.
		}
	};
	const named = /^[^./\\][^/\\]*$/.test(name) ? at(name) : undefined;
	if (named) return named;
	const bySlug = namesIn(above)
		.map(at)
		.filter((one) => one?.slug === name);
	// Of two copies of a project, either might be the wrong one.
	return bySlug.length === 1 ? bySlug[0] : undefined;
}

/** The project among `projects` that a child theme names as its parent, by its slug or by its folder. */
export function listedParent(child: Project): Member | undefined {
	const name = child.kind === 'theme' ? projectField(child, 'Template') : undefined;
	const others = (child.group?.members ?? []).filter(({ root }) => root !== child.paths.root);
	const isFolderOf = ({ root, theme }: Member): boolean => [root, theme].some((one) => path.basename(one) === name);
	return others.find(({ slug }) => slug === name) ?? others.find(isFolderOf);
}

/** The project of a child theme's parent: one among `projects`, or else one beside the child's. */
export function parentProject(child: Project): Member | undefined {
	const name = child.kind === 'theme' ? projectField(child, 'Template') : undefined;
	return name ? (listedParent(child) ?? projectBeside(child.paths.root, name)) : undefined;
}

/** The theme that a site with all these projects shows: the lead's, or its child's, or else the first that is listed. */
export function activeTheme(projects: readonly Project[]): Project | undefined {
	const themes = projects.filter(({ kind }) => kind === 'theme');
	const first = themes.find((one) => one.paths.root === homeOf(one)) ?? themes[0];
	return themes.find((one) => listedParent(one)?.root === first?.paths.root) ?? first;
}
