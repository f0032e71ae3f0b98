import path from 'node:path';
import { isFile } from '../disk/paths.ts';
import { readText } from '../disk/text.ts';
import type { Project } from './project.ts';

/** What WordPress takes a project for. */
export type ProjectKind = 'theme';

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
const HEADER_LENGTH = 8192;

/** One field of a file header, such as `Theme Name`, read as WordPress reads it. An empty field is a missing one. */
export function headerField(text: string, field: string): string | undefined {
	const line = new RegExp(`^(?:[ \\t]*<\\?php)?[ \\t/*#@]*${field}:(.*)$`, 'im').exec(text.slice(0, HEADER_LENGTH));
	return line?.[1]?.replace(/(\*\/|\?>).*/, '').trim() || undefined;
}

/** A field of the project's header. It is read on each call, because `styles` may be what writes that file. */
export const projectField = ({ header: { file } }: Project, field: string): string | undefined =>
	isFile(file) ? headerField(readText(file), field) : undefined;

/** The text domain as the sources spell it, before any renaming. */
export const sourceTextDomain = (project: Project): string =>
	projectField(project, 'Text Domain') ?? (project.config.placeholders.slug || path.basename(project.paths.theme));
