// From the stack of an error in a browser to the line of the theme's sources that is to blame, if one is.
import { readFileSync } from 'node:fs';
import path from 'node:path';
import { unescape } from 'node:querystring';
import type { Paths } from '../../config/paths.ts';
import { type Location, splitLines } from '../../disk/diagnostic.ts';
import { isFile, isInNodeModules, isWithin, statOf } from '../../disk/paths.ts';
import { readText } from '../../disk/text.ts';
import { walk } from '../../disk/walk.ts';
import { isIgnored } from '../watch/watched-paths.ts';
import type { ErrorReport } from './page-state.ts';
import { fileOnSite } from './site-connection.ts';

type Frame = ErrorReport['frames'][number];

/** A frame in the theme's own code, or in a library that is built into one of its scripts. */
interface Traced {
	location: Location;
	isLibrary?: boolean;
}

const MOST_DOCUMENTS = 10;
const MOST_SCRIPTS = 500;
const WORDPRESS_SCRIPT = /^https?:\/\/[^?]*\/wp-(includes|admin)\/(js\/|load-scripts\.php)/;
const ADDED_BY_WORDPRESS = /^\/\/# sourceURL=|<!\[CDATA\[/;
const TEMPLATE = /\.(php|html|twig)$/i;

/** Follows a script's source map. With none, or none that leads to a file, the position is the script's own. */
async function throughMap(file: string, line: number, column: number): Promise<Traced> {
	const own = { file, line, column };
	if (!isFile(`${file}.map`)) return { location: own };
	const { TraceMap, originalPositionFor, LEAST_UPPER_BOUND } = await import('@jridgewell/trace-mapping');
	try {
		const map = new TraceMap(readText(`${file}.map`));
		const position = { line, column: Math.max(column - 1, 0) };
		const before = originalPositionFor(map, position);
		const found = before.source === null ? originalPositionFor(map, { ...position, bias: LEAST_UPPER_BOUND }) : before;
		const source = path.resolve(path.dirname(file), unescape(found.source ?? ''));
		if (found.source === null || !isFile(source) || isInNodeModules(source)) return { location: own, isLibrary: true };
		return { location: { file: source, line: found.line, column: found.column + 1 } };
	} catch {
		// The map is another tool's, and broken.
		return { location: own };
	}
}

/** The lines of the inline script that a frame is in, and the index of the frame's own. */
function inlineScript(html: string, name: string | undefined, line: number, column: number): [string[], number] | [] {
	for (const { 1: tag = '', 2: code = '', index } of html.matchAll(/(<script\b[^>]*>)([^]*?)<\/script/gi)) {
		const lines = splitLines(code);
		// WordPress gives each inline script a name, and a browser then counts its lines from its own start.
		if (name !== undefined) {
			if (code.trimEnd().endsWith(`//# sourceURL=${name}`)) return [lines, line - 1];
			continue;
		}
		const above = splitLines(html.slice(0, index + tag.length));
		const at = line - above.length;
		const end = (lines.length === 1 ? (above.at(-1)?.length ?? 0) : 0) + (lines.at(-1)?.length ?? 0);
		if (at >= 0 && (at < lines.length - 1 || (at === lines.length - 1 && column <= end + 1))) return [lines, at];
	}
	return [];
}

/** The one place in the theme's templates that has this line, along with most of the script around it. */
function inTemplates(projects: Paths[], script: string[], at: number): Location | undefined {
	const wanted = script[at]?.trim();
	const lines = script.map((line) => line.trim()).filter((line) => /\w/.test(line) && !ADDED_BY_WORDPRESS.test(line));
	if (!wanted) return undefined;
	const found: Location[] = [];
	for (const paths of projects)
		walk(paths.theme, ({ file, kind }) => {
			if (isIgnored(paths, file) || projects.some(({ root }) => root === file)) return false;
			const text = kind === 'file' && TEMPLATE.test(file) ? readText(file) : '';
			if (!text.includes(wanted) || lines.filter((line) => text.includes(line)).length * 2 <= lines.length) return true;
			splitLines(text).forEach((line, index) => line.includes(wanted) && found.push({ file, line: index + 1 }));
			return true;
		});
	return found.length === 1 ? found[0] : undefined;
}

/** Sets a key of a map that holds only the latest few. */
function keep<Value>(map: Map<string, Value>, most: number, key: string, value: Value): Value {
	map.delete(key);
	map.set(key, value);
	for (const old of [...map.keys()].slice(0, -most)) map.delete(old);
	return value;
}

export class ScriptSources {
	readonly #paths: Paths[];
	readonly #site: URL;
	/** The latest pages' HTML, by their path and query. */
	readonly #documents = new Map<string, string>();
	readonly #isServed = new Map<string, Promise<boolean>>();

	constructor(paths: Paths[], site: URL) {
		this.#paths = paths;
		this.#site = site;
	}

	served(address: string, html: string): void {
		keep(this.#documents, MOST_DOCUMENTS, address, html);
	}

	/**
	 * The theme is to blame for what it throws, and for what a library of its own or of WordPress's throws when the theme
	 * calls it. A plugin's or an extension's code ends the search. So does a file that was written after `loadedAt`.
	 */
	async blame(frames: Frame[], loadedAt: number, authorization?: string): Promise<Location | undefined> {
		let inLibrary: Location | undefined;
		for (const frame of frames) {
			const [address, line, column] = frame;
			if (WORDPRESS_SCRIPT.test(address)) continue;
			const file = await this.#fileAt(address, authorization);
			const traced = file ? await throughMap(file, line, column) : this.#inDocument(frame);
			if (!traced) break;
			if ((statOf(file ?? traced.location.file ?? '')?.mtimeMs ?? 0) > loadedAt) return undefined;
			if (!traced.isLibrary) return traced.location;
			inLibrary ??= traced.location;
		}
		return inLibrary;
	}

	/**
	 * The theme's script at an address. A site may know the theme under any name, and its parent may have a script of
	 * the same path, so the site is asked whether it serves these very bytes there.
	 */
	async #fileAt(address: string, authorization?: string): Promise<string | undefined> {
		const { pathname = '', protocol = '' } = URL.parse(address) ?? {};
		const inside = /\/(?:themes|plugins)\/[^/]+\/(.+\.[cm]?js)$/i.exec(unescape(pathname))?.[1];
		if (!inside || !/^https?:$/.test(protocol) || /(^|[\\/])\.|\0/.test(inside)) return undefined;
		const candidates = this.#paths.flatMap(({ theme, root }) =>
			[theme, root].map((folder) => path.join(folder, inside)).filter((file) => isWithin(theme, file)),
		);
		for (const file of new Set(candidates)) {
			const stats = statOf(file);
			if (!stats?.isFile()) continue;
			const key = [pathname, file, stats.mtimeMs].join();
			const compare = async (): Promise<boolean> => {
				const served = await fileOnSite(this.#site, pathname, authorization);
				if (!served) this.#isServed.delete(key);
				return Boolean(served?.equals(readFileSync(file)));
			};
			if (await (this.#isServed.get(key) ?? keep(this.#isServed, MOST_SCRIPTS, key, compare()))) return file;
		}
		return undefined;
	}

	/** An inline script has no map, so its text is looked for in the templates. */
	#inDocument([address, line, column]: Frame): Traced | undefined {
		const url = URL.parse(address);
		const documents = url ? (this.#documents.get(url.pathname + url.search) ?? []) : [...this.#documents.values()];
		for (const latin1 of [documents].flat().reverse()) {
			const html = Buffer.from(latin1, 'latin1').toString();
			const [script, at = 0] = inlineScript(html, url ? undefined : address, line, column);
			if (!script) continue;
			const location = inTemplates(this.#paths, script, at);
			return location && { location };
		}
		return undefined;
	}
}
