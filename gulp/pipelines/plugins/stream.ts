// Runs one Gulp plugin to its end, and turns each way in which that can go wrong into a diagnostic that names it.
import { type Duplex, PassThrough, Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { setImmediate as nextTurn } from 'node:timers/promises';
import type Vinyl from 'vinyl';
import { guarded, type Signals } from '../../config/guard.ts';
import type { GulpPlugin } from '../../config/pipelines.ts';
import type { Project } from '../../config/project.ts';
import { importUserCode } from '../../config/user-code.ts';
import { failure, pluginFault } from './failure.ts';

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
	if (!isStream(stream)) throw pluginFault(plugin, 'does not return a stream.');
	const results: Promise<unknown>[] = [];
	await new Promise((resolve) => {
		stream.on('error', fail);
		// Piped as in a gulpfile, and before it is read: `gulp.src()` passes files through only where it has seen that.
		Readable.from(files).on('error', fail).pipe(stream);
		// `a.pipe(b)` is `b`. A stream tells what was piped into it only as it finishes, which may be just after its end.
		stream.on('unpipe', (source: Partial<Duplex>) => source.writable && fail(pluginFault(plugin, ...BYPASSED)));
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
		throw pluginFault(plugin, 'has no function as its default export.', hint);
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
		stuck: () => pluginFault(plugin, 'never ended.', hint),
		seconds: plugin.timeout,
	});
}
