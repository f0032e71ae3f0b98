// Runs one Gulp plugin to its end. Each way in which that can go wrong becomes a diagnostic that names the plugin, and
// points at a source, at the project's own plugin, or else at the config.
import path from 'node:path';
import { type Duplex, PassThrough, Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { stripVTControlCharacters } from 'node:util';
import type Vinyl from 'vinyl';
import { guarded, type Signals } from '../../config/guard.ts';
import type { GulpPlugin } from '../../config/pipelines.ts';
import type { Project } from '../../config/project.ts';
import { importUserCode, lineIn } from '../../config/user-code.ts';
import { type Location, messageOf, splitLines, UserError } from '../../disk/diagnostic.ts';
import { isFile } from '../../disk/paths.ts';
import { readText } from '../../disk/text.ts';

export const pluginError = ({ use, setting }: GulpPlugin, reason: string, hint?: string): UserError =>
	new UserError({ setting, message: `The Gulp plugin "${use}" ${reason}`, hint });

/** A file as the plugin got it. */
type Given = Pick<Vinyl, 'path' | 'relative'> & { contents: Buffer };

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

function failure({ paths }: Project, plugin: GulpPlugin, error: unknown, files: Given[]): UserError {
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

/** A result whose contents, if they are a stream, have been read. The stream may be too old a kind to iterate. */
async function buffered(result: unknown): Promise<unknown> {
	const file = result as Partial<Vinyl> | undefined;
	if (!file?.isStream?.()) return result;
	const [contents, copy] = [file.contents, new PassThrough()];
	contents.on('error', (error: Error) => copy.destroy(error)).pipe(copy);
	return Object.assign(file, { contents: await buffer(copy) });
}

const isStream = (value: unknown): value is Duplex => ['on', 'write', 'end'].every((key) => key in Object(value));

const BYPASSED = [
	'returns the last of several piped streams, so no file would pass the earlier ones.',
	'List each of them as a plugin of its own, or join them with lazypipe.',
] as const;

/** Sends the files through a plugin's stream, and gives all that comes out. */
async function collect(
	plugin: GulpPlugin,
	stream: unknown,
	files: Vinyl[],
	{ alive, fail }: Signals,
): Promise<unknown[]> {
	if (!isStream(stream)) throw pluginError(plugin, 'does not return a stream.');
	const results: Promise<unknown>[] = [];
	await new Promise((resolve) => {
		stream.on('error', fail);
		// Piped as in a gulpfile, and before it is read: `gulp.src()` passes files through only where it has seen that.
		Readable.from(files).on('error', fail).pipe(stream);
		// `a.pipe(b)` is `b`. A stream tells what was piped into it only as it finishes, which may be just after its end.
		stream.on('unpipe', (source: Partial<Duplex>) => source.writable && fail(pluginError(plugin, ...BYPASSED)));
		stream.on('end', () => void Promise.all([...results, nextTurn()]).then(resolve));
		stream.on('data', (result) => results.push(buffered(result).catch(fail)) && alive());
	});
	return Promise.all(results);
}

/** What a plugin makes of some files. Its code is added to `reads`. */
export async function throughPlugin(
	project: Project,
	plugin: GulpPlugin,
	files: Vinyl[],
	reads: Set<string>,
): Promise<unknown[]> {
	const create = await importUserCode(project, plugin.use, reads, { setting: `${plugin.setting}.use` });
	if (typeof create !== 'function') {
		const hint = 'Name a file of your own whose default export returns its stream.';
		throw pluginError(plugin, 'has no function as its default export.', hint);
	}
	// Said now, since the plugin may change the file before it fails.
	const given = files.map(({ path: file, relative, contents }) => ({
		path: file,
		relative,
		contents: contents as Buffer,
	}));
	const hint = 'A transform has to call its callback for each file. For one that is only slow, set its "timeout".';
	const work = async (signals: Signals): Promise<unknown[]> => {
		const made = (create as (...args: unknown[]) => unknown)(...structuredClone(plugin.with));
		// A stream may have a `then` too, as multipipe's has, which waits for its end.
		return collect(plugin, isStream(made) ? made : await made, files, signals);
	};
	return guarded(project, work, {
		blame: (error) => failure(project, plugin, error, given),
		stuck: () => pluginError(plugin, 'never ended.', hint),
		seconds: plugin.timeout,
		subject: `the Gulp plugin "${plugin.use}"`,
	});
}
