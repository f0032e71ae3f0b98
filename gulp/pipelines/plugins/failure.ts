// What is said when a Gulp plugin fails, and where: in a source, in the project's own plugin, or else at the config.
import path from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import type Vinyl from 'vinyl';
import type { GulpPlugin } from '../../config/pipelines.ts';
import type { Project } from '../../config/project.ts';
import { lineIn } from '../../config/user-code.ts';
import { type Location, messageOf, splitLines, UserError } from '../../disk/diagnostic.ts';
import { isFile } from '../../disk/paths.ts';
import { readText } from '../../disk/text.ts';

export const pluginFault = ({ use, setting }: GulpPlugin, fault: string, hint?: string): UserError =>
	new UserError({ setting, message: `The Gulp plugin "${use}" ${fault}`, hint });

/** A file as the plugin got it. */
export type Given = Pick<Vinyl, 'path' | 'relative'> & { contents: Buffer };

const fieldsOf = (value: unknown): Record<string, unknown> => Object(value) as Record<string, unknown>;
const plusOne = (value: unknown): unknown => (typeof value === 'number' ? value + 1 : undefined);

/** Each compiler has its own words for a position, and counts from 0 or from 1. */
function positionIn(error: unknown): Pick<Location, 'line' | 'column'> {
	const { line, lineNumber, lineno, column, col, loc, location, mark, cause } = fieldsOf(error);
	// Less's errors are known by their `extract`.
	const countsFromZero = column === 0 || 'extract' in fieldsOf(error);
	const [found, at] =
		[
			[line ?? lineNumber ?? lineno, countsFromZero ? plusOne(column) : (column ?? plusOne(col))],
			[fieldsOf(loc).line, plusOne(fieldsOf(loc).column)],
			[fieldsOf(cause).line, plusOne(fieldsOf(cause).col)],
			[plusOne(fieldsOf(mark).line), plusOne(fieldsOf(mark).column)],
			[plusOne(fieldsOf(location).first_line), plusOne(fieldsOf(location).first_column)],
		].find(([one]) => typeof one === 'number') ?? [];
	return { line: found as number | undefined, column: typeof at === 'number' ? at : undefined };
}

/** gulp-uglify says only that it failed, and leaves the reason to the cause. */
function reasonOf(error: unknown): string {
	const [own, { message: cause }] = [messageOf(error), fieldsOf(fieldsOf(error).cause)];
	return typeof cause === 'string' && !own.includes(cause) ? `${own}: ${cause}` : own;
}

function fileIn(error: unknown): string | undefined {
	const { fileName, filename, file, mark } = fieldsOf(error);
	const name = [fileName, filename, file, fieldsOf(mark).name].find((one) => typeof one === 'string');
	return name && path.resolve(name);
}

/** A compiler or an earlier plugin may have moved a line, or made it. */
function lineOnDisk({ path: file, contents }: Given, line: number): number | undefined {
	const text = splitLines(contents.toString())[line - 1];
	const lines = splitLines(readText(file));
	const alike = lines.flatMap((one, index) => (one === text ? index + 1 : []));
	return alike.length === 1 ? alike[0] : alike.find((number) => number === line);
}

export function failure({ paths }: Project, plugin: GulpPlugin, error: unknown, files: Given[]): UserError {
	const named = fileIn(error);
	const given = files.find((one) => one.path === named);
	const subject = given ?? (files.length === 1 ? files[0] : undefined);
	const reason = stripVTControlCharacters(reasonOf(error)).replaceAll(paths.root + path.sep, '');
	const message = `The Gulp plugin "${plugin.use}" failed${subject ? ` on ${subject.relative}` : ''}: ${reason.trim()}`;

	const position = positionIn(error);
	const onDisk = named && isFile(named) && position.line && (given ? lineOnDisk(given, position.line) : position.line);
	if (onDisk) return new UserError({ file: named, line: onDisk, column: position.column, message });
	const own = path.resolve(paths.root, plugin.use);
	const line = plugin.use.startsWith('.') ? lineIn(own, error) : undefined;
	return new UserError(line ? { file: own, line, message } : { setting: plugin.setting, message });
}
