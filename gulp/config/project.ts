import { existsSync, realpathSync } from 'node:fs';
import path from 'node:path';
import { type Diagnostic, diagnosticsOf, UserError } from '../disk/diagnostic.ts';
import type { Environment } from '../disk/terminal.ts';
import { loadConfig, type LoadedConfig } from './config.ts';
import { type Flags, parseFlags } from './flags.ts';
import { type HeaderFile, type ProjectKind, themeHeaderIn } from './header.ts';
import { configFiles, type Layer, placeSettings, readLayers } from './layers.ts';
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
	/** The files that the config is read from, those that do not exist yet included. */
	readonly configFiles: readonly string[];
	/** What is odd about the config without being wrong. */
	readonly diagnostics: readonly Diagnostic[];
	readonly flags: Readonly<Flags>;
	readonly env: Environment;
	/** Whether this is a WP Rig theme with its own config files and toolchain. */
	readonly wpRig: boolean;
}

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

/** Reads the flags and the config, and finds the theme. It writes nothing, and throws a `UserError` on a mistake. */
export async function loadProject(
	{ root: given, args = [], env = {} }: Invocation,
	load: (layers: Layer[]) => Promise<LoadedConfig> = loadConfig,
): Promise<Project> {
	const root = realpathSync(given);
	const flags = await parseFlags(args, env);
	const extra = flags.config && locateConfig(flags.config, root, env);
	const loaded = await load(readLayers(root, extra));
	const files = configFiles(root, extra);
	try {
		const { paths, pipelines, warnings } = resolvePaths(root, loaded.config, flags.prod);
		pipelines.push(...conventionalPipelines(conventionsOf({ ...loaded, paths }), paths.theme, pipelines));
		const diagnostics = [...loaded.diagnostics, ...(warnings.length > 0 ? await placeSettings(files, warnings) : [])];
		const header = themeHeaderIn(paths.theme);
		return { ...loaded, kind: 'theme', header, diagnostics, paths, pipelines, configFiles: files, flags, env };
	} catch (error) {
		throw new UserError(await placeSettings(files, diagnosticsOf(error)));
	}
}
