// Loads the extensions that the config names, and calls their code so that whatever goes wrong names the extension.
import { type Diagnostic, firstLineOf, UserError } from '../disk/diagnostic.ts';
import { isObject } from '../disk/json.ts';
import { didYouMean } from '../disk/suggest.ts';
import { describeIssue } from './config.ts';
import { callInTime, startWatchdog } from './endless-loop.ts';
import type { Extension, ExtensionTask } from './extension-types.ts';
import type { FlagType } from './flags.ts';
import { guarded } from './guard.ts';
import type { Project } from './project.ts';
import { importUserCode, lineIn, requirePackage } from './user-code.ts';

/** Where an extension came from. */
interface Origin {
	readonly name: string;
	/** The absolute path of its code. */
	readonly file: string;
	/** Its place in the config, such as `extensions.0`. */
	readonly setting: string;
	/** The seconds that each of its checks and probes may take. */
	readonly timeout: number;
}

export interface LoadedExtension
	extends
		Origin,
		Required<Pick<Extension, 'checks' | 'probes' | 'tasks'>>,
		Pick<Extension, 'editRelease' | 'besideZip'> {
	/** Its code and all that this imports by a relative path, for `watch`. */
	readonly reads: readonly string[];
}

export interface NamedTask {
	readonly name: string;
	readonly task: ExtensionTask;
	readonly extension: LoadedExtension;
}

/** In seconds. */
const DEFAULT_TIMEOUT = 60;
const LEAST_TO_LOAD = 5;

/**
 * Runs an extension's code. `what` says which, as in `its check "no-draft"`. An exception, from a timer too, or no
 * end within `seconds` becomes a `UserError`.
 */
export async function callExtension<Value>(
	project: Project,
	{ name, file, setting }: Origin,
	what: string,
	work: () => Value,
	seconds?: number,
): Promise<Awaited<Value>> {
	const subject = `The extension "${name}"`;
	const blame = (error: unknown): UserError =>
		new UserError({ file, line: lineIn(file, error), message: `${subject} failed in ${what}: ${firstLineOf(error)}` });
	const stuck = (): UserError =>
		new UserError({
			file,
			message: `${subject} did not finish ${what}${seconds ? `, which may take ${seconds} s` : ''}.`,
			hint: `Look for a loop or a promise that never ends.${seconds ? ` If it only needs longer, raise ${setting}.timeout.` : ''}`,
		});
	const stopWatchdog = seconds ? startWatchdog(seconds, stuck(), project.paths.root) : undefined;
	const call = async (): Promise<Awaited<Value>> => await (seconds ? callInTime(work, seconds, stuck) : work());
	return await guarded(project, call, { seconds, blame, stuck }).finally(stopWatchdog);
}

/** Keys that we do not know are the author's own, unless they look like a typing mistake for one of ours. */
async function misspeltKeys(value: object, known: string[], at: string): Promise<string[]> {
	const unknown = Object.keys(value).filter((key) => !known.includes(key));
	const missing = known.filter((key) => !(key in value));
	const hints = await Promise.all(unknown.map((key) => didYouMean(key, missing)));
	return unknown.flatMap((key, index) => (hints[index] ? `Unknown key "${at}${key}". ${hints[index]}` : []));
}

/** All that is wrong with the shape of an extension. */
async function shapeErrors(value: unknown): Promise<string[]> {
	if (!isObject(value)) return ['Its default export must be an object with a "name", or a function that returns one.'];
	const { extensionSchema, extensionParts } = await import('./extension-schema.ts');
	const errors = (extensionSchema.safeParse(value).error?.issues ?? []).map((issue) => describeIssue(issue, value));
	errors.push(...(await misspeltKeys(value, Object.keys(extensionSchema.shape), '')));
	for (const [part, schema] of Object.entries(extensionParts)) {
		for (const [name, one] of Object.entries(isObject(value[part]) ? value[part] : {})) {
			if (isObject(one)) errors.push(...(await misspeltKeys(one, Object.keys(schema.shape), `${part}.${name}.`)));
		}
	}
	return errors;
}

/** What each function has returned for each `with`. A project is read several times, and its extensions start once. */
const started = new WeakMap<object, Map<string, unknown>>();

function start(exported: unknown, options: unknown): unknown {
	if (typeof exported !== 'function') return exported;
	const results = started.get(exported) ?? new Map<string, unknown>();
	started.set(exported, results);
	const key = JSON.stringify(options);
	if (!results.has(key)) results.set(key, (exported as (options: unknown) => unknown)(options));
	return results.get(key);
}

async function loadExtension(
	project: Project,
	entry: Project['config']['extensions'][number],
	setting: string,
): Promise<LoadedExtension> {
	const { use, with: options, timeout = DEFAULT_TIMEOUT } = typeof entry === 'string' ? { use: entry } : entry;
	const message = `The extension "${use}" ${use.startsWith('.') ? 'does not exist' : 'is not installed'}.`;
	const origin = { name: use, file: await requirePackage(project, use, { setting, message }), setting, timeout };
	const reads = new Set<string>();
	const load = async (): Promise<[exported: unknown, value: unknown]> => {
		const exported = await importUserCode(project, use, reads, { setting });
		return [exported, await start(exported, options ?? {})];
	};
	// Loading a large package must not count against a short limit that is meant for the checks.
	const [exported, value] = await callExtension(project, origin, 'its start', load, Math.max(timeout, LEAST_TO_LOAD));

	const errors = await shapeErrors(value);
	if (errors.length === 0 && options !== undefined && typeof exported !== 'function')
		errors.push(`${setting}.with is set, but its default export is not a function that could take it.`);
	const invalid = (error: string): Diagnostic => ({
		severity: 'error',
		file: origin.file,
		message: `The extension "${use}" cannot be used. ${error}`,
	});
	if (errors.length > 0) throw new UserError(errors.map(invalid));
	const { name = use, checks = {}, tasks = {}, probes = {} } = value as Partial<Extension>;
	const parts = ['editRelease', 'besideZip'].flatMap((part) => {
		const method = (value as Record<string, (() => unknown) | undefined>)[part];
		return method ? [[part, method.bind(value)] as const] : [];
	});
	return { ...origin, ...Object.fromEntries(parts), name, checks, tasks, probes, reads: [...reads] };
}

/** Two extensions may not have a check or a task of one name, nor give one flag two types. */
function refuseClashes(extensions: LoadedExtension[]): void {
	const owners = new Map<string, [LoadedExtension, FlagType?]>();
	const claim = (extension: LoadedExtension, what: string, type?: FlagType): void => {
		const [owner, ownersType] = owners.get(what) ?? [];
		owners.set(what, [extension, type]);
		if (!owner || (type && type === ownersType)) return;
		throw new UserError({
			setting: extension.setting,
			message: `The extensions "${owner.name}" and "${extension.name}" both have ${what}${type ? `, as a ${ownersType} and as a ${type}` : ''}.`,
			hint: 'Rename one of the two, or take one extension out.',
		});
	};
	for (const extension of extensions) {
		for (const name of [extension.checks, extension.probes].flatMap(Object.keys)) claim(extension, `a check "${name}"`);
		for (const [name, { flags = {} }] of Object.entries(extension.tasks)) {
			claim(extension, `a task "${name}"`);
			for (const [flag, type] of Object.entries(flags)) claim(extension, `a flag --${flag}`, type);
		}
	}
}

export async function loadExtensions(project: Project): Promise<LoadedExtension[]> {
	const extensions: LoadedExtension[] = [];
	for (const [index, entry] of project.config.extensions.entries())
		extensions.push(await loadExtension(project, entry, `extensions.${index}`));
	refuseClashes(extensions);
	return extensions;
}

/** The tasks of a project's extensions, in the order of the config. */
export const extensionTasks = ({ extensions }: Pick<Project, 'extensions'>): NamedTask[] =>
	extensions.flatMap((extension) => Object.entries(extension.tasks).map(([name, task]) => ({ name, task, extension })));
