// Loads a plugin or a config file of the user's, and loads it afresh once it or a file that it imports has changed.
import { createHash } from 'node:crypto';
import fs, { readFileSync } from 'node:fs';
import nodeModule, { createRequire, type ResolveHook } from 'node:module';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import type { ResolveOptionsOptionalFS } from 'enhanced-resolve';
import { type Diagnostic, firstLineOf, UserError } from '../disk/diagnostic.ts';
import { packageFile, packageManifest } from '../disk/installation.ts';
import { isObject } from '../disk/json.ts';
import { isFile } from '../disk/paths.ts';
import { startWait } from './endless-loop.ts';
import type { Project } from './project.ts';

/** Where the user's packages are looked for: beside the theme, in the project, then beside Themewright. */
export const packageRoots = ({ paths }: Project): string[] => [...new Set([paths.theme, paths.root, packageFile()])];

/** A path as webpack and its resolver take it. They would read `#` and `?` as the start of a fragment and of a query. */
export const asRequest = (file: string): string => file.replace(/[#?]/g, '\0$&');

/** Returns a function that finds the file which a request means in a folder, by the rules of packages. */
export async function fileResolver(
	options: Omit<ResolveOptionsOptionalFS, 'fileSystem'>,
): Promise<(folder: string, request: string) => string | undefined> {
	const { default: enhanced } = await import('enhanced-resolve');
	// Its own file system remembers a missing file for seconds, so `watch` would not find one that was just made.
	const resolve = enhanced.create.sync({ ...options, fileSystem: fs });
	return (folder, request) => {
		try {
			// A request that starts with "#" is one of a package's "imports".
			return (resolve(folder, request.charAt(0) + asRequest(request.slice(1))) || undefined)?.replaceAll('\0', '');
		} catch {
			return undefined;
		}
	};
}

/** The file that importing a package, or a path relative to the project, would load. */
export async function resolvePackage(project: Project, name: string): Promise<string | undefined> {
	const resolve = await fileResolver({
		conditionNames: ['node', 'import', 'require'],
		extensions: ['.js', '.cjs', '.mjs'],
	});
	const folders = name.startsWith('.') ? [project.paths.root] : packageRoots(project);
	return folders.reduce<string | undefined>((found, folder) => found ?? resolve(folder, name), undefined);
}

/** The command that installs packages, at the versions that we work with where they are our peers. */
export function installCommand(...names: string[]): string {
	const peers = packageManifest().peerDependencies;
	const pinned = names.map((name) => {
		const major = /^\^(\d+)/.exec(peers[name] ?? '')?.[1];
		return major ? `${name}@${major}` : name;
	});
	return `npm install --save-dev ${pinned.join(' ')}`;
}

function hintFor({ paths }: Project, name: string): string {
	if (name.startsWith('.') || path.isAbsolute(name)) return 'Paths start at the project.';
	if (isFile(path.join(paths.root, name))) return `For the file of that name, write "./${name}".`;
	return `Run: ${installCommand(name.split('/', name.startsWith('@') ? 2 : 1).join('/'))}`;
}

/** The file of a package that the user installs, or an error that says how to install it. `where` is what needs it. */
export async function requirePackage(project: Project, name: string, where: Partial<Diagnostic> = {}): Promise<string> {
	const file = await resolvePackage(project, name);
	if (file) return file;
	throw new UserError({
		message: `"${name}" ${name.startsWith('.') ? 'does not exist' : 'is not installed'}.`,
		hint: hintFor(project, name),
		...where,
	});
}

export async function importOptional<Module>(
	project: Project,
	name: string,
	where?: Partial<Diagnostic>,
): Promise<Module> {
	return (await import(pathToFileURL(await requirePackage(project, name, where)).href)) as Module;
}

const RELATIVE_IMPORT = /\b(?:from|import|require)\s*\(?\s*["'`](\.\.?\/[^"'`\n]*)["'`]/g;

/** A file and all that it imports by a relative path. One too many, as from a comment, does no harm. */
function withImports(entry: string, reads: Set<string>): string[] {
	const files = new Set([entry]);
	for (const file of files) {
		reads.add(file);
		for (const [, request = ''] of readFileSync(file, 'utf8').matchAll(RELATIVE_IMPORT)) {
			try {
				files.add(createRequire(file).resolve(request));
			} catch {
				reads.add(path.resolve(file, '..', request));
			}
		}
	}
	return [...files];
}

/** Node keeps a module for the life of the process, under its address. This hands a module's query on to its imports. */
const passVersionOn: ResolveHook = (specifier, context, next) =>
	next(
		specifier + ((specifier.startsWith('.') && /\?themewright=\w+$/.exec(context.parentURL ?? '')?.[0]) || ''),
		context,
	);

let isHooked = false;

function hookImports(): void {
	if (isHooked) return;
	isHooked = true;
	const { registerHooks } = nodeModule as { registerHooks?: (hooks: { resolve: ResolveHook }) => void };
	if (registerHooks) registerHooks({ resolve: passVersionOn });
	else nodeModule.register(`data:text/javascript,export const resolve = ${encodeURIComponent(String(passVersionOn))}`);
}

function forgetCommonJs(entry: string, files: string[]): void {
	const load = createRequire(entry);
	const wasCommonJs = entry in load.cache;
	for (const file of files) delete load.cache[file];
	try {
		// Node 20's second import() of `module.exports = require(…)` gives an empty object, unless it is loaded already.
		if (wasCommonJs) load(entry);
	} catch {
		// The import reports it.
	}
}

/** The hash that each file had when it was last loaded. Plugins may share a file. */
const lastHashes = new Map<string, string>();

function addressOf(file: string, reads: Set<string>): string {
	const { href } = pathToFileURL(file);
	// A package changes through an install, which every cache key covers.
	if (/[\\/]node_modules[\\/]/.test(file)) return (reads.add(file), href);
	const files = withImports(file, reads);
	const hashes = files.map((one) => createHash('sha256').update(readFileSync(one)).digest('hex'));
	const version = createHash('sha256').update(hashes.join()).digest('hex');
	const stale = files.filter((one, index) => (lastHashes.get(one) ?? hashes[index]) !== hashes[index]);
	files.forEach((one, index) => lastHashes.set(one, hashes[index] ?? ''));
	if (stale.length > 0) {
		forgetCommonJs(file, files);
		if (files.length > 1) hookImports();
	}
	return `${href}?themewright=${version}`;
}

/**
 * The default export of a package, or of a file whose path starts with "." at the project. Its code is added to `reads`.
 * `where` is what the error says if it is missing.
 */
export async function importUserCode(
	project: Project,
	name: string,
	reads: Set<string>,
	where: Partial<Diagnostic>,
): Promise<unknown> {
	if (name.startsWith('.')) reads.add(path.resolve(project.paths.root, name));
	const file = await requirePackage(project, name, where);
	const wait = startWait(`"${name}" to load`);
	try {
		const { default: exported } = (await import(addressOf(file, reads))) as { default: unknown };
		// As an ES module that was compiled to CommonJS has it.
		return isObject(exported) && 'default' in exported ? exported.default : exported;
	} catch (error) {
		throw new UserError({
			file,
			line: lineIn(file, error),
			message: `"${name}" does not load: ${firstLineOf(error)}`,
		});
	} finally {
		wait.end();
	}
}

/** The line of a file that an error was thrown from, if its stack says. */
export function lineIn(file: string, error: unknown): number | undefined {
	const frames = String((error as Error | undefined)?.stack).split('\n');
	const frame = frames.find((text) => text.includes(file) || text.includes(pathToFileURL(file).href));
	return Number(/:(\d+)(:\d+)?\)?$/.exec(frame ?? '')?.[1]) || undefined;
}
