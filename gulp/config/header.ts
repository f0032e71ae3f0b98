import path from 'node:path';
import { isFile } from '../disk/paths.ts';
import { readText } from '../disk/text.ts';
import type { Project } from './project.ts';

/** WordPress looks for headers in the first 8 KiB of a file. */
const HEADER_LENGTH = 8192;

/** One field of a file header, such as `Theme Name`, read as WordPress reads it. An empty field is a missing one. */
export function headerField(text: string, field: string): string | undefined {
	const line = new RegExp(`^(?:[ \\t]*<\\?php)?[ \\t/*#@]*${field}:(.*)$`, 'im').exec(text.slice(0, HEADER_LENGTH));
	return line?.[1]?.replace(/(\*\/|\?>).*/, '').trim() || undefined;
}

/** A field of the theme's style.css. It is read on each call, because `styles` may be what writes that file. */
export function themeField({ paths }: Project, field: string): string | undefined {
	const file = path.join(paths.theme, 'style.css');
	return isFile(file) ? headerField(readText(file), field) : undefined;
}

/** The text domain as the sources spell it, before any renaming. */
export const sourceTextDomain = (project: Project): string =>
	themeField(project, 'Text Domain') ?? (project.config.placeholders.slug || path.basename(project.paths.theme));
