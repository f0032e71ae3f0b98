import { existsSync, realpathSync } from 'node:fs';
import path from 'node:path';
import { type Diagnostic, diagnosticsOf, UserError } from '../disk/diagnostic.ts';
import type { Environment } from '../disk/terminal.ts';
import { loadConfig } from './config.ts';
import { extensionTasks, type LoadedExtension, loadExtensions } from './extensions.ts';
import { type Flags, parseFlags, readFlags, UsageError } from './flags.ts';
import { type HeaderFile, kindOfHeader, type ProjectKind } from './header.ts';
import { configFiles, locateSettings, readLayers } from './layers.ts';
import { type Paths, resolvePaths } from './paths.ts';
import { conventionalPipelines, type Pipeline } from './pipelines.ts';
import type { Config } from './schema.ts';
import { conventionsOf } from './wp-rig.ts';

/** Everything that a run knows about its project. Made once, passed down, never changed. */
export interface Project {
	readonly kind: ProjectKind;
	readonly header: HeaderFile;
	readonly paths: Paths;
	readonly pipelines: readonly Pipeline[];
	readonly config: Config;
	readonly extensions: readonly LoadedExtension[];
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
}

/** Gulp moves to the gulpfile's folder, and a user means a path from where they typed it. */
function locateConfig(typed: string, root: string, env: Environment): string {
	const fromShell = path.resolve(env.INIT_CWD ?? root, typed);
	return existsSync(fromShell) ? fromShell : path.resolve(root, typed);
}

/** Reads the flags and the config, finds the theme and loads its extensions. It writes nothing, and throws a `UserError` on a mistake. */
export async function loadProject({ root: given, args = [], env = {} }: Invocation): Promise<Project> {
	const root = realpathSync(given);
	const { flags, error: usageError } = await readFlags(args, env);
	const extra = flags.config && locateConfig(flags.config, root, env);
	const loaded = await loadConfig(readLayers(root, extra));
	const hasExtensions = loaded.config.extensions.length > 0;
	if (usageError && !hasExtensions) throw usageError;
	const files = configFiles(root, extra);
	try {
		const { header, paths, pipelines, warnings } = resolvePaths(root, loaded.config, flags.prod);
		pipelines.push(...conventionalPipelines(conventionsOf({ ...loaded, paths }), paths.theme, pipelines));
		const diagnostics = [...loaded.diagnostics, ...(await locateSettings(files, warnings))];
		const found = { kind: kindOfHeader(header.name), header, paths, pipelines };
		const project: Project = { ...loaded, ...found, diagnostics, extensions: [], configFiles: files, flags, env };
		if (!hasExtensions) return project;

		const extensions = await loadExtensions(project);
		const declared = extensionTasks({ extensions }).map(({ name, task }) => ({ task: name, flags: task.flags ?? {} }));
		return { ...project, extensions, flags: await parseFlags(args, env, declared) };
	} catch (error) {
		throw error instanceof UsageError ? error : new UserError(await locateSettings(files, diagnosticsOf(error)));
	}
}

/** A project that can be sent to another process. Its extensions, which hold functions, stay behind. */
export const cloneable = (project: Project): Project => ({ ...project, env: { ...project.env }, extensions: [] });
