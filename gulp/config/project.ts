import { existsSync, realpathSync } from 'node:fs';
import path from 'node:path';
import { type Diagnostic, diagnosticsOf, UserError } from '../disk/diagnostic.ts';
import type { Environment } from '../disk/terminal.ts';
import { loadConfig } from './config.ts';
import { extensionTasks, type LoadedExtension, loadExtensions } from './extensions.ts';
import { type Flags, parseFlags, readFlags, type UsageError } from './flags.ts';
import { type HeaderFile, kindOfHeader, type ProjectKind } from './header.ts';
import { configFiles, locateSettings, readLayers, trialLayers } from './layers.ts';
import { type Paths, resolvePaths } from './paths.ts';
import { conventionalPipelines, type Pipeline } from './pipelines.ts';
import { allProjects, type Group, listedParent, parentProject, slugForOnly, withProjects } from './projects.ts';
import type { Config, UserConfig } from './schema.ts';
import { conventionsOf } from './wp-rig.ts';

/** Everything that a run knows about its project. Made once, passed down, never changed. */
export interface Project {
	readonly kind: ProjectKind;
	readonly header: HeaderFile;
	readonly paths: Paths;
	readonly pipelines: readonly Pipeline[];
	readonly config: Config;
	readonly extensions: readonly LoadedExtension[];
	/** The projects that this one takes in, those that they take in among them. Each comes after all that it lists. */
	readonly projects: readonly Project[];
	/** Set where there are several projects. */
	readonly group?: Group;
	/** The files that the config is read from, those that do not exist yet included. */
	readonly configFiles: readonly string[];
	/** What is odd about the config without being wrong. */
	readonly diagnostics: readonly Diagnostic[];
	readonly flags: Readonly<Flags>;
	readonly env: Environment;
	/** Whether this is a WP Rig theme with its own config files and toolchain. */
	readonly wpRig: boolean;
	/** Set only while a finding is traced: under `--prod` the same files are built, and a source map beside each. */
	readonly hiddenMaps?: boolean;
}

export const hasMaps = ({ flags, hiddenMaps = false }: Project): boolean => !flags.prod || hiddenMaps;

export interface Invocation {
	/** The project's folder. */
	root: string;
	/** The command line, such as `['--prod']`. */
	args?: readonly string[];
	env?: Environment;
	/** A config to try in place of the project's files. */
	config?: UserConfig;
}

/** Gulp moves to the gulpfile's folder, and a user means a path from where they typed it. */
export function typedPath(typed: string, root: string, env: Environment): string {
	const fromShell = path.resolve(env.INIT_CWD ?? root, typed);
	return existsSync(fromShell) ? fromShell : path.resolve(root, typed);
}

/** One project, from its own config. `usageError` stands unless an extension, of its own or another's, may have that flag. */
async function readProject(
	root: string,
	flags: Flags,
	env: Environment,
	usageError?: UsageError,
	config?: UserConfig,
): Promise<Project> {
	const extra = flags.config && typedPath(flags.config, root, env);
	const loaded = await loadConfig(config ? trialLayers(root, config) : readLayers(root, extra));
	const hasExtensions = loaded.config.extensions.length > 0;
	if (usageError && !hasExtensions && loaded.config.projects.length === 0) throw usageError;
	const files = configFiles(root, extra);
	try {
		const { header, paths, pipelines, warnings } = resolvePaths(root, loaded.config, flags.prod);
		pipelines.push(...conventionalPipelines(conventionsOf({ ...loaded, paths }), paths.theme, pipelines));
		const diagnostics = [...loaded.diagnostics, ...(await locateSettings(files, warnings))];
		const found = { kind: kindOfHeader(header.name), header, paths, pipelines, diagnostics, configFiles: files };
		const project: Project = { ...loaded, ...found, extensions: [], projects: [], flags, env };
		return hasExtensions ? { ...project, extensions: await loadExtensions(project) } : project;
	} catch (error) {
		throw new UserError(await locateSettings(files, diagnosticsOf(error)));
	}
}

/** `--config` is for the project that the command was given in. */
const withFlags = (project: Project, flags: Flags): Project => ({
	...project,
	flags,
	projects: project.projects.map((one) => withFlags(one, { ...flags, config: undefined })),
});

/**
 * Reads the flags and the config, finds the theme, and loads its extensions and its `projects`. It writes nothing, and
 * throws a `UserError` on a mistake.
 */
export async function loadProject({ root, args = [], env = {}, config }: Invocation): Promise<Project> {
	const first = await readFlags(args, env);
	let project = await readProject(realpathSync(root), first.flags, env, first.error, config);
	if (project.config.projects.length > 0)
		project = await withProjects(project, (folder) => readProject(folder, { ...first.flags, config: undefined }, env));

	const tasks = allProjects(project).flatMap(extensionTasks);
	const declared = tasks.map(({ name, task }) => ({ task: name, flags: task.flags ?? {} }));
	const flags = first.error || declared.length > 0 ? await parseFlags(args, env, declared) : first.flags;
	const only = flags.only ?? flags.in;
	return withFlags(project, only ? { ...flags, only: await slugForOnly(only, project) } : flags);
}

/** For `dev`, which needs a child's parent built: takes in the parent's project, if that only lies beside the child's. */
export async function withNearbyParent(lead: Project): Promise<Project> {
	const parent = listedParent(lead) ? undefined : parentProject(lead);
	if (!parent) return lead;
	const listing = (project: Project, projects: string[]): Project => ({
		...project,
		config: { ...project.config, projects },
	});
	// What the parent lists is not asked for here, and may be this child.
	const read = async (root: string): Promise<Project> =>
		lead.projects.find(({ paths }) => paths.root === root) ??
		listing(await readProject(root, { ...lead.flags, config: undefined }, lead.env), []);
	try {
		return await withProjects(listing(lead, [parent.root, ...lead.config.projects]), read);
	} catch (error) {
		const [reason] = diagnosticsOf(error);
		const message = `The parent theme is used as it is, and is not built. ${reason?.message}`;
		return { ...lead, diagnostics: [...lead.diagnostics, { ...reason, severity: 'note', message }] };
	}
}

/** A project that can be sent to another process. Its extensions, which hold functions, stay behind. */
export const cloneable = (project: Project): Project => ({
	...project,
	env: { ...project.env },
	extensions: [],
	projects: [],
});
