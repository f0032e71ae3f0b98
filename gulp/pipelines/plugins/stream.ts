// Runs one Gulp plugin to its end, and turns each way in which that can go wrong into a diagnostic that names it.
import { EventEmitter, once } from 'node:events';
import path from 'node:path';
import { type Duplex, PassThrough } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { stripVTControlCharacters } from 'node:util';
import type Vinyl from 'vinyl';
import { messageOf, type Problem, UserError } from '../../project/diagnostic.ts';
import { isFile } from '../../project/paths.ts';
import type { GulpPlugin } from '../../project/pipelines.ts';
import type { Project } from '../../project/project.ts';
import { importUserCode, lineIn } from '../../project/user-code.ts';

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

/** Told when the process has nothing left to wait for, which ends a stuck plugin at once outside `watch`. */
const waiting = new Set<() => void>();
const giveUp = (): void => waiting.forEach((stop) => stop());

/** A result whose contents, if they are a stream, have been read. The stream may be too old a kind to iterate. */
async function buffered(result: unknown): Promise<unknown> {
	const file = result as Partial<Vinyl> | undefined;
	if (!file?.isStream?.()) return result;
	const [contents, copy] = [file.contents, new PassThrough()];
	contents.on('error', (error: Error) => copy.destroy(error)).pipe(copy);
	return Object.assign(file, { contents: await buffer(copy) });
}

async function collect(plugin: GulpPlugin, start: () => unknown, files: Vinyl[]): Promise<unknown[]> {
	// As Gulp does, for what a plugin throws from a timer or a callback.
	const domain = (await import('node:domain')).create();
	const ending = new EventEmitter();
	const reject = (error: unknown): void => void ending.emit('error', error);
	const promise = once(
		ending.on('error', () => undefined),
		'end',
	);
	const hint = 'A transform has to call its callback for each file. For one that is only slow, set its "timeout".';
	const stop = (): void => reject(pluginFault(plugin, 'never ended.', hint));
	const timer = setTimeout(stop, plugin.timeout * 1000).unref();
	if (waiting.add(stop).size === 1) process.on('beforeExit', giveUp);

	const feed = async (): Promise<void> => {
		const stream = (await start()) as Partial<Duplex> | undefined;
		if (!stream?.on || !stream.write || !stream.end) throw pluginFault(plugin, 'does not return a stream.');
		const results: Promise<unknown>[] = [];
		stream.on('error', reject);
		stream.on('end', () => void Promise.all(results).then((all) => ending.emit('end', all)));
		stream.on('data', (result) => results.push(buffered(result).catch(reject)) && timer.refresh());
		for (const file of files) stream.write(file);
		stream.end();
	};
	domain.on('error', reject).run(() => void feed().catch(reject));
	const [all] = (await promise.finally(() => {
		clearTimeout(timer);
		if (waiting.delete(stop) && waiting.size === 0) process.off('beforeExit', giveUp);
	})) as [unknown[]];
	return all;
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
	const start = (): unknown => (create as (...args: unknown[]) => unknown)(...structuredClone(plugin.with));
	// Said now, since the plugin may rename the file before it fails.
	const given = files.map(({ path: file, relative }) => ({ path: file, relative }));
	return collect(plugin, start, files).catch((error: unknown) =>
		Promise.reject(failure(project, plugin, error, given)),
	);
}
