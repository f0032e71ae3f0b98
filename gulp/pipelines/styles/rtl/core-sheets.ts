// For a sheet that is given to add_editor_style(), wp_enqueue_block_style() or a block.json, WordPress looks for
// x.min-rtl.css where we write x-rtl.min.css. This finds those sheets, so that only they get a file of that name too.
import path from 'node:path';
import { isObject } from '../../../disk/json.ts';
import { relativePath } from '../../../disk/paths.ts';
import { readText } from '../../../disk/text.ts';
import { isThirdParty } from '../../../disk/third-party.ts';
import { walk } from '../../../disk/walk.ts';
import { runJob, runJobs } from '../../../engine/run-jobs.ts';
import { perRun, type Run } from '../../../engine/run.ts';
import { isNeverSource } from '../../../engine/user-files.ts';
import type { CoreSheet } from '../../../parsers/php/loads/core-sheets.ts';
import type { Outline } from '../../../parsers/php/loads/outline.ts';

export type { CoreSheet };

function inBlockJson(relative: string, text: string): CoreSheet[] {
	let metadata: unknown;
	try {
		metadata = JSON.parse(text);
	} catch {
		return []; // The blocks pipeline and the checks report it.
	}
	return (isObject(metadata) ? Object.values(metadata).flat() : []).flatMap((value) => {
		const [, sheet] = /^file:(.*\.css)$/.exec(typeof value === 'string' ? value : '') ?? [];
		return sheet ? { pattern: path.posix.join('/', relative, '..', sheet), isAdded: false } : [];
	});
}

/** Parsing all of a theme's PHP would hold up its sheets, so it starts at the calls and adds the files that they draw on. */
async function inPhp(run: Run, texts: [relative: string, code: string][]): Promise<CoreSheet[]> {
	const { CORE_SHEET_CALL, coreSheetsOf, readForSheets } = await import('../../../parsers/php/loads/core-sheets.ts');
	const unread = new Map(texts);
	const outlines = new Map<string, Outline>();
	const unparsed: CoreSheet[] = [];
	for (let found = { sheets: [] as CoreSheet[], wanted: [CORE_SHEET_CALL] }; ; found = coreSheetsOf(outlines)) {
		const files = [...unread].filter(([, code]) => found.wanted.some((sign) => sign.test(code))).map(([file]) => file);
		if (files.length === 0) return [...found.sheets, ...unparsed];
		const jobs = files.map((relative) => {
			const source = path.join(run.project.paths.theme, relative);
			return { source, work: () => ({ data: readForSheets(readText(source)) }) };
		});
		const results = await runJobs(run, { name: 'php-outlines' }, jobs);
		for (const [index, relative] of files.entries()) {
			const { outline, sheets = [] } = results[index]?.data ?? {};
			if (outline) outlines.set(relative, outline);
			unparsed.push(...sheets);
			unread.delete(relative);
		}
	}
}

const search = perRun(async (run: Run): Promise<{ sheets: CoreSheet[]; reads: string[] }> => {
	const { theme } = run.project.paths;
	const reads: string[] = [];
	walk(theme, (found) => {
		if (isThirdParty(found.relative) || isNeverSource(run, found)) return false;
		if (found.kind === 'file' && /\.php$|^block\.json$/.test(found.name)) reads.push(found.file);
		return true;
	});
	const files = reads.map((file) => relativePath(theme, file));
	const work = async () => {
		const texts = files.map((file): [string, string] => [file, readText(path.join(theme, file))]);
		const php = texts.filter(([file]) => file.endsWith('.php'));
		const ofBlocks = texts.flatMap(([file, text]) => (file.endsWith('.json') ? inBlockJson(file, text) : []));
		return { data: [...ofBlocks, ...(await inPhp(run, php))], reads };
	};
	const [source] = reads;
	return { reads, sheets: source ? await runJob(run, 'core-sheets', { source, settings: files, work }) : [] };
});

export async function findCoreSheets(run: Run): Promise<CoreSheet[]> {
	const { sheets, reads } = await search(run);
	// Several steps share one search, and `watch` has to run each of them again.
	for (const file of reads) run.reads.add(file);
	return sheets;
}

const WILDCARDS: Record<string, string> = { '*': '[^/]*', '**': '.*' };

const matches = (pattern: string, file: string): boolean =>
	new RegExp(`^${pattern.replace(/\*\*?|[^\w/]/g, (sign) => WILDCARDS[sign] ?? `\\${sign}`)}$`).test(`/${file}`);

/** How WordPress loads the RTL stylesheet of the sheet with this path in the theme, if it looks for one. */
export function coreUseOf(sheets: CoreSheet[], file: string): 'added' | 'instead' | undefined {
	const uses = sheets.filter(({ pattern }) => matches(pattern, file));
	if (uses.length === 0) return undefined;
	return uses.every(({ isAdded }) => isAdded) ? 'added' : 'instead';
}
