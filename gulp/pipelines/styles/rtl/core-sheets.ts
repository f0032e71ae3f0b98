// For a sheet that is given to add_editor_style(), wp_enqueue_block_style() or a block.json, WordPress looks for
// x.min-rtl.css where we write x-rtl.min.css. This finds those sheets, so that only they get a twin of that name too.
import { readFileSync } from 'node:fs';
import path from 'node:path';
import type { Paths } from '../../../config/paths.ts';
import { relativePath } from '../../../disk/paths.ts';
import { walk } from '../../../disk/walk.ts';
import { perRun, type Run } from '../../../engine/run.ts';
import { isNeverSource } from '../../../engine/user-files.ts';

export interface CoreSheet {
	/** The end of a sheet's path in the theme, or the folder and start of a name that PHP completes. */
	piece: string;
	/** The editor loads the twin after the sheet, not in its place. */
	isAdded: boolean;
}

const CALL = /\b(add_editor_style|wp_enqueue_block_style)\s*\(([^;]*)/g;
const WHOLE_NAME = /[\w-]\.css$/;

/** The parts of the strings in some code that may be in a sheet's path. */
const piecesIn = (code: string): string[] =>
	[...code.matchAll(/'([^'\n]*)'|"([^"\n]*)"/g)]
		.flatMap(([, single, double = '']) => (single ?? double).split(/\{\$[^}]*\}|\$\w+(?:->\w+)?|%(?:\d\$)?s|\*|\?.*/))
		.map((piece) => piece.replace(/^(\.*\/)+/, ''))
		.filter((piece) => !/^(\.min)?\.css$|^core\//.test(piece) && /\/|\.css$/.test(piece));

/** A call's arguments, with the statements that set the variables and constants in them. */
function withOrigins(php: string, code: string, seen = new Set<string>()): string {
	const names = [...code.matchAll(/(?:\$|->|::)(\w+)/g)].map(([, name = '']) => name).filter((name) => !seen.has(name));
	for (const name of names) seen.add(name);
	const origins = [...new Set(names)].flatMap((name) => {
		const set = `\\b${name}(\\[[^\\]]*\\])?\\s*\\.?=[^=>][^;]*|foreach\\s*\\([^;{]*\\bas\\b[^;{)]*\\$${name}\\b|function\\s+${name}\\b[^}]*`;
		return php.match(new RegExp(set, 'g')) ?? [];
	});
	return origins.length > 0 ? `${code}\n${withOrigins(php, origins.join('\n'), seen)}` : code;
}

function inPhp(php: string, choosers: Set<string>): CoreSheet[] {
	return [...php.matchAll(CALL)].flatMap(([, name, args = '']) => {
		if ([...args.matchAll(/(\w+)\s*\(/g)].some(([, called = '']) => choosers.has(called))) return [];
		const whole = piecesIn(args).filter((piece) => WHOLE_NAME.test(piece));
		const near = whole.length > 0 ? whole : piecesIn(withOrigins(php, args));
		const pieces = near.length > 0 || !args.includes('$') ? near : piecesIn(php);
		return pieces.map((piece) => ({ piece, isAdded: name === 'add_editor_style' }));
	});
}

/** The text of a file, if it may name such a sheet or choose a twin. Parsing PHP would slow down a build with nothing to do. */
function textOnSheets(file: string): string | undefined {
	const isBlock = path.basename(file) === 'block.json';
	if (!isBlock && !file.endsWith('.php')) return undefined;
	const text = readFileSync(file, 'latin1');
	return isBlock || text.includes('-rtl') || text.search(CALL) >= 0 ? text : undefined;
}

interface Search {
	sheets: CoreSheet[];
	/** Those that the answer came from. */
	files: Set<string>;
}

function search(run: Run): Search {
	const { theme } = run.project.paths;
	const files = new Set<string>();
	const found: CoreSheet[] = [];
	const callers: string[] = [];
	// The functions of a file that knows of twins, which are taken to choose the twin themselves.
	const choosers = new Set<string>();
	walk(theme, (item) => {
		const { file, name, kind } = item;
		if (kind === 'folder') return name !== 'vendor' && !isNeverSource(run, item);
		const text = kind === 'file' ? textOnSheets(file) : undefined;
		if (text === undefined) return false;
		files.add(file);
		if (name === 'block.json') {
			for (const [, sheet = ''] of text.matchAll(/"file:([^"]*\.css)"/g)) {
				const target = path.resolve(path.dirname(file), sheet.replaceAll('\\/', '/'));
				found.push({ piece: relativePath(theme, target), isAdded: false });
			}
		} else {
			if (text.includes('-rtl')) for (const [, own = ''] of text.matchAll(/function\s+(\w+)/g)) choosers.add(own);
			callers.push(text);
		}
		return false;
	});
	const all = [...found, ...callers.flatMap((php) => inPhp(php, choosers))];
	return { files, sheets: all.map((sheet) => ({ ...sheet, piece: Buffer.from(sheet.piece, 'latin1').toString() })) };
}

/** So that `watch` does not read all of a theme's PHP after each save. */
const latest = new WeakMap<Paths, Search>();

export const findCoreSheets = perRun((run: Run): CoreSheet[] => {
	const { paths, config } = run.project;
	if (!config.dev.styles.rtl) return [];
	const found = (run.isAfterPlainEdit && latest.get(paths)) || search(run);
	latest.set(paths, found);
	return found.sheets;
});

/** Whether an edit of a file may have changed what was last found. */
export function bearsOnCoreSheets(paths: Paths, file: string): boolean {
	try {
		const files = latest.get(paths)?.files;
		return files !== undefined && (files.has(file) || textOnSheets(file) !== undefined);
	} catch {
		return true;
	}
}

/** How WordPress loads the twin of the sheet with this path in the theme, if it looks for one. */
export function coreUseOf(sheets: CoreSheet[], file: string): 'added' | 'instead' | undefined {
	const uses = sheets.filter(({ piece }) => {
		if (piece.endsWith('.css')) return `/${file}`.endsWith(/^[-_.]/.test(piece) ? piece : `/${piece}`);
		const at = `/${file}`.lastIndexOf(`/${piece}`);
		return at >= 0 && !file.slice(at + piece.length + 1).includes('/');
	});
	if (uses.length === 0) return undefined;
	return uses.every(({ isAdded }) => isAdded) ? 'added' : 'instead';
}
