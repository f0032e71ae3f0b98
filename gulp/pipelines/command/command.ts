// The command pipeline: another tool reads `src` and writes `dest` by itself. So it is no job, whose outputs we would
// write and own. We only remember what it was last given, and what was there afterwards.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, existsSync, openSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import type { Pipeline } from '../../config/pipelines.ts';
import type { Project } from '../../config/project.ts';
import { UserError } from '../../disk/diagnostic.ts';
import { isNegated, globMatcher, splitGlob } from '../../disk/globs.ts';
import { hashOf } from '../../disk/hash.ts';
import { childArguments } from '../../disk/installation.ts';
import { isFile, isInNodeModules, isWithin, relativePath, statOf } from '../../disk/paths.ts';
import { walk } from '../../disk/walk.ts';
import { temporaryFile } from '../../disk/write.ts';
import { readCacheFile, writeCacheFile } from '../../engine/cache.ts';
import { MISSING } from '../../engine/fingerprints.ts';
import { fileIdOf } from '../../engine/record.ts';
import { attempt, COMMAND_CALLERS, perRun, type Run } from '../../engine/run.ts';
import { isReleaseFolder } from '../../engine/user-files.ts';
import { isWrittenBy, sourcesRead } from '../entries/sources.ts';

/** The last run of a command. Paths start at the theme. */
interface LastRun {
	/** The hash of the command line, the mode and the inputs. Empty if it failed or was interrupted. */
	key: string;
	/** What `dest` held afterwards. Those files that the command has been seen to write have their hash. */
	files: Record<string, string | null>;
	/** How many runs in a row have changed their own inputs. */
	restless?: number;
}

const STORE = 'commands';
const MOST_RESTLESS = 3;
const MOST_LINES = 40;

const commandsOf = ({ pipelines }: Project): Pipeline[] => pipelines.filter(({ type }) => type === 'command');

const lastRuns = ({ paths }: Project): Map<string, LastRun> =>
	new Map(readCacheFile<[string, LastRun][]>(paths.state, STORE));

/** The files in a folder, or the one file, apart from packages and what Themewright has written. */
function filesAt(run: Run, top: string): string[] {
	const files = isFile(top) ? [top] : [];
	walk(top, ({ file, name, kind }) => {
		if (name === '.git' || isInNodeModules(name) || file === run.project.paths.state) return false;
		if (isReleaseFolder(run.project, file) || run.record.has(file)) return false;
		if (kind === 'file') files.push(file);
		return true;
	});
	return files;
}

/** The files that a command depends on. It also tells `watch` of them. */
function inputsOf(run: Run, pipeline: Pipeline): string[] {
	const { theme } = run.project.paths;
	const globs = pipeline.reads ?? [];
	const isLeftOut = globMatcher(globs.filter(isNegated).map((glob) => glob.slice(1)));
	const read = (top: string, glob = ''): string[] => {
		(glob || statOf(top)?.isDirectory() ? run.folderReads : run.reads).add(top);
		const matches = globMatcher([glob || '**/*']);
		return filesAt(run, top).filter((file) => matches(relativePath(top, file)));
	};
	const listed = globs
		.filter((glob) => !isNegated(glob))
		.map(splitGlob)
		.flatMap(({ base, glob }) => read(path.resolve(theme, base), glob))
		.filter((file) => !isLeftOut(relativePath(theme, file)));
	const own = read(pipeline.src).filter((file) => !isWrittenBy(pipeline, file));
	// Where `dest` holds `src`, it may hold more of the inputs too.
	const isOutput = (file: string): boolean => isWrittenBy(pipeline, file) && !isWithin(pipeline.dest, pipeline.src);
	const inputs = [...new Set([...own, ...listed.filter((file) => !isOutput(file))])];
	for (const file of inputs) for (const list of [run.reads, sourcesRead(run)]) list.add(file);
	return inputs;
}

function keyOf(run: Run, pipeline: Pipeline): string {
	const { paths, flags } = run.project;
	const inputs = inputsOf(run, pipeline).map((file) => [relativePath(paths.theme, file), run.fingerprints.hash(file)]);
	return hashOf(JSON.stringify([pipeline.run, flags.prod, relativePath(paths.theme, pipeline.dest), inputs]));
}

/** As in an npm script, the programs of the project's packages need no path. */
function environmentOf({ paths, flags, env }: Project): NodeJS.ProcessEnv {
	const name = Object.keys(env).find((key) => key.toUpperCase() === 'PATH') ?? 'PATH';
	const programs = [paths.root, paths.theme].map((folder) => path.join(folder, 'node_modules', '.bin'));
	const list = (...items: (string | undefined)[]): string => items.filter(Boolean).join(path.delimiter);
	return {
		...env,
		[name]: list(...programs, env[name]),
		NODE_ENV: flags.prod ? 'production' : 'development',
		[COMMAND_CALLERS]: [env[COMMAND_CALLERS], paths.root].filter(Boolean).join('\n'),
	};
}

async function execute({ project, progress }: Run, { name, run: line = '', settings }: Pipeline): Promise<void> {
	// With a pipe, a daemon that the tool leaves behind would keep us waiting.
	const log = temporaryFile(project.paths.state);
	const output = openSync(log, 'a');
	const child = spawn(process.execPath, [...childArguments('gulp/pipelines/command/command.child.ts'), line], {
		cwd: project.paths.root,
		env: environmentOf(project),
		stdio: ['ignore', output, output, 'ipc'],
		windowsHide: true,
	});
	closeSync(output);
	const [status] = (await once(child, 'exit').finally(progress.start(name, 1).end)) as [number | null];
	if (status === 0) return;
	const lines = stripVTControlCharacters(readFileSync(log, 'utf8')).trimEnd().split(/\r?\n/);
	const cut = lines.length > 2 * MOST_LINES ? lines.toSpliced(MOST_LINES, lines.length - 2 * MOST_LINES, '…') : lines;
	throw new UserError({
		setting: settings.run,
		message: `The command "${line}" ${status ? `failed with status ${status}` : 'was interrupted'}.`,
		frame: cut.join('\n') || undefined,
	});
}

async function runCommand(run: Run, pipeline: Pipeline, all: Map<string, LastRun>): Promise<void> {
	const { paths, flags } = run.project;
	const { name, src, dest, settings } = pipeline;
	const refuse = (setting: string | undefined, file: string, reason: string): never => {
		const message = `${setting} leads to "${relativePath(paths.root, file)}", which ${reason}.`;
		throw new UserError({ setting, message, hint: 'It starts at the theme.' });
	};
	const remember = (last: LastRun): void => writeCacheFile(paths.state, STORE, [...all.set(name, last)]);
	const hashAt = (relative: string): string => run.fingerprints.hash(path.resolve(paths.theme, relative));
	const outputs = (): string[] => filesAt(run, dest).filter((file) => isWrittenBy(pipeline, file));

	const key = keyOf(run, pipeline);
	if (!existsSync(src)) refuse(settings.src, src, 'does not exist');
	const last = all.get(name) ?? { key: '', files: {} };
	const isIntact = Object.entries(last.files).every(([file, hash]) =>
		hash ? hashAt(file) === hash : hashAt(file) !== MISSING,
	);
	const fromCache = flags.cache && last.key === key && isIntact;
	if (!fromCache) {
		const before = new Map(outputs().map((file) => [file, [fileIdOf(file), run.fingerprints.hash(file)]]));
		remember({ ...last, key: '' });
		await execute(run, pipeline);
		const after = outputs();
		if (after.length === 0) refuse(settings.dest, dest, 'the command has not written');
		const files = after.map((file): [string, string | null] => {
			const [relative, hash, [oldId, oldHash] = []] = [
				relativePath(paths.theme, file),
				run.fingerprints.hash(file),
				before.get(file),
			];
			if (hash !== oldHash) run.written.push(file);
			return [relative, last.files[relative] || oldId !== fileIdOf(file) ? hash : null];
		});
		// An input that was saved meanwhile calls for another run. But the command itself may be what saves it.
		const keyNow = keyOf(run, pipeline);
		const restless = keyNow === key ? 0 : (last.restless ?? 0) + 1;
		remember({ key: restless < MOST_RESTLESS ? key : keyNow, files: Object.fromEntries(files), restless });
		if (restless >= MOST_RESTLESS) {
			const message = `The command "${pipeline.run}" keeps changing its own inputs, so it waits for your next save.`;
			run.diagnostics.push({
				severity: 'warning',
				setting: settings.run,
				message,
				hint: 'Let it write only in "dest".',
			});
		}
	}
	for (const [relative, hash] of Object.entries(all.get(name)?.files ?? {})) {
		const file = path.resolve(paths.theme, relative);
		if (hash) run.outputs.push({ file, maker: name, size: statOf(file)?.size ?? 0, fromCache });
	}
}

/** Runs the commands that are due, in the config's order, and says whether all went well. */
export const runCommands = perRun(async (run: Run): Promise<boolean> => {
	const commands = commandsOf(run.project);
	const all = commands.length > 0 ? lastRuns(run.project) : new Map<string, LastRun>();
	for (const pipeline of commands) {
		let isDone = false;
		await attempt(run, () => runCommand(run, pipeline, all).then(() => (isDone = true)));
		if (!isDone) return false;
	}
	return true;
});

/** The files that the project's commands have been seen to write, as paths in the theme. */
export function writtenByCommands(project: Project): string[] {
	const commands = commandsOf(project);
	const all = commands.length > 0 ? lastRuns(project) : undefined;
	return commands.flatMap(({ name }) =>
		Object.entries(all?.get(name)?.files ?? {}).flatMap(([file, hash]) => (hash ? file : [])),
	);
}
