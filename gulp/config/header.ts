import { readdirSync } from 'node:fs';
import path from 'node:path';
import { isFile, isFolder } from '../disk/paths.ts';
import { readText } from '../disk/text.ts';
import type { Project } from './project.ts';

/** What WordPress takes a project for. */
export type ProjectKind = 'theme' | 'plugin';

/** The file whose first comment gives a project's name, version and text domain. */
export interface HeaderFile {
	/** Its path inside the project's own folder, and so inside the zip. */
	readonly name: string;
	/** Its absolute path. */
	readonly file: string;
}

/** For code that looks at a theme which is not a project: a parent, or one that `init` has yet to set up. */
export const THEME_HEADER_FILE = 'style.css';

export const themeHeaderIn = (folder: string): HeaderFile => ({
	name: THEME_HEADER_FILE,
	file: path.join(folder, THEME_HEADER_FILE),
});

export const isThemeFolder = (folder: string): boolean => isFile(themeHeaderIn(folder).file);

/** WordPress looks for headers in the first 8 KiB of a file. */
export const HEADER_LENGTH = 8192;

/** One field of a file header, such as `Theme Name`, read as WordPress reads it. An empty field is a missing one. */
export function headerField(text: string, field: string): string | undefined {
	const line = new RegExp(`^(?:[ \\t]*<\\?php)?[ \\t/*#@]*${field}:(.*)$`, 'im').exec(text.slice(0, HEADER_LENGTH));
	return line?.[1]?.replace(/(\*\/|\?>).*/, '').trim() || undefined;
}

/** The fields of a header whose labels differ by kind. */
export const LABELS = {
	theme: { name: 'Theme Name', uri: 'Theme URI' },
	plugin: { name: 'Plugin Name', uri: 'Plugin URI' },
} as const;

export const kindOfHeader = (name: string): ProjectKind => (name === THEME_HEADER_FILE ? 'theme' : 'plugin');

/** The main file of the plugin in a folder. Of several, it is the one that is named after the folder, or else the first. */
export function mainFileIn(folder: string): HeaderFile | undefined {
	const names = isFolder(folder) ? readdirSync(folder).filter((name) => /^[^.].*\.php$/.test(name)) : [];
	return [`${path.basename(folder)}.php`, ...names.sort()]
		.map((name) => ({ name, file: path.join(folder, name) }))
		.find(({ name, file }) => names.includes(name) && isFile(file) && headerField(readText(file), LABELS.plugin.name));
}

/** The same, unless the folder is a theme, which may have such a file too. A plugin may have a style.css. */
export function pluginHeaderIn(folder: string): HeaderFile | undefined {
	const isTheme = isThemeFolder(folder) && /Theme Name:/i.test(readText(themeHeaderIn(folder).file));
	return isTheme ? undefined : mainFileIn(folder);
}

/** Whether a file of the release has the header. A plugin's main file may ship under another name, and is the POT's source too. */
export const isHeaderOf = ({ kind, header }: Project, file: { path: string; source: string }): boolean =>
	kind === 'plugin' ? file.source === header.file && file.path.endsWith('.php') : file.path === header.name;

/** A field of the project's header. It is read on each call, because `styles` may be what writes that file. */
export const projectField = ({ header: { file } }: Project, field: string): string | undefined =>
	isFile(file) ? headerField(readText(file), field) : undefined;

export const projectName = (project: Project): string | undefined => projectField(project, LABELS[project.kind].name);

/** The text domain as the sources spell it, before any renaming. */
export const sourceTextDomain = (project: Project): string =>
	projectField(project, 'Text Domain') ?? (project.config.placeholders.slug || path.basename(project.paths.theme));

/** The line of a header file that has a field. */
export function fieldPosition({ file }: HeaderFile, field: string): { file: string; line?: number } {
	const index = (isFile(file) ? readText(file) : '').split('\n').findIndex((line) => headerField(line, field));
	return { file, line: index + 1 || undefined };
}
