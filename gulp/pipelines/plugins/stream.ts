// Runs one Gulp plugin to its end, and turns each way in which that can go wrong into a diagnostic that names it.
import path from 'node:path';
import { type Duplex, PassThrough, Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { stripVTControlCharacters } from 'node:util';
import type Vinyl from 'vinyl';
import { messageOf, type Problem, UserError } from '../../project/diagnostic.ts';
import { isFile } from '../../project/paths.ts';
import type { GulpPlugin } from '../../project/pipelines.ts';
import type { Project } from '../../project/project.ts';
import { importUserCode, lineIn } from '../../project/user-code.ts';
import { guarded } from '../../run/guard.ts';

export const pluginFault = ({ use, setting }: GulpPlugin, fault: string, hint?: string): UserError =>
	new UserError({ setting, message: `The Gulp plugin "${use}" ${fault}`, hint });

type Given = Pick<Vinyl, 'path' | 'relative'>;

/** Where the error says that it is: in a source, or in the project's own plugin. Otherwise it is shown at the config. */
function placeOf({ paths }: Project, plugin: GulpPlugin, error: unknown, files: Given[]): Partial<Problem> {
	const {
		fileName,
		filename,
		file: given,
		lineNumber,
		line = lineNumber,
		column,
	} = Object(error) as Record<string, unknown>;
	const file = [fileName, filename, given].find((name) => typeof name === 'string');
	// A compiled file is not on the disk yet, so a line of it means nothing there.
	const isOnDisk = file && isFile(file) && (plugin.on === 'source' || !files.some((one) => one.path === file));
	// Less, whose errors are known by their `extract`, counts columns from 0.
	const countsFromZero = Number(column === 0 || 'extract' in Object(error));
	if (isOnDisk && typeof line === 'number')
		return { file: path.resolve(file), line, column: typeof column === 'number' ? column + countsFromZero : undefined };
	const own = path.resolve(paths.root, plugin.use);
	const ownLine = plugin.use.startsWith('.') ? lineIn(own, error) : undefined;
	return ownLine ? { file: own, line: ownLine } : { setting: plugin.setting };
}

function failure(project: Project, plugin: GulpPlugin, error: unknown, files: Given[]): UserError {
	if (error instanceof UserError) return error;
	const reason = stripVTControlCharacters(messageOf(error)).replaceAll(project.paths.root + path.sep, '');
	const subject = files.length === 1 ? ` on ${files[0]?.relative}` : '';
	const message = `The Gulp plugin "${plugin.use}" failed${subject}: ${reason.trim()}`;
	return new UserError({ ...placeOf(project, plugin, error, files), message });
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
	signOfLife: () => void,
): Promise<unknown[]> {
	if (!isStream(stream)) throw pluginFault(plugin, 'does not return a stream.');
	const results: Promise<unknown>[] = [];
	await new Promise((resolve, reject) => {
		stream.on('error', reject);
		// Piped as in a gulpfile, and before it is read: `gulp.src()` passes files through only where it has seen that.
		Readable.from(files).on('error', reject).pipe(stream);
		// `a.pipe(b)` is `b`. A stream tells what was piped into it only as it finishes, which may be just after its end.
		stream.on('unpipe', (source: Partial<Duplex>) => source.writable && reject(pluginFault(plugin, ...BYPASSED)));
		stream.on('end', () => void Promise.all([...results, nextTurn()]).then(resolve));
		stream.on('data', (result) => results.push(buffered(result).catch(reject)) && signOfLife());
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
		throw pluginFault(plugin, 'has no function as its default export.', hint);
	}
	// Said now, since the plugin may rename the file before it fails.
	const given = files.map(({ path: file, relative }) => ({ path: file, relative }));
	const hint = 'A transform has to call its callback for each file. For one that is only slow, set its "timeout".';
	const work = async (signOfLife: () => void): Promise<unknown[]> => {
		const made = (create as (...args: unknown[]) => unknown)(...structuredClone(plugin.with));
		// A stream may have a `then` too, as multipipe's has, which waits for its end.
		return collect(plugin, isStream(made) ? made : await made, files, signOfLife);
	};
	return guarded(work, {
		blame: (error) => failure(project, plugin, error, given),
		stuck: () => pluginFault(plugin, 'never ended.', hint),
		seconds: plugin.timeout,
	});
}
