// Compiles the sources of an entry: classic scripts as they are, and modules through webpack.
import path from 'node:path';
import { type Diagnostic, messageOf, UserError } from '../../disk/diagnostic.ts';
import { loadCommonJs } from '../../disk/packages.ts';
import type { BuildContext } from '../../engine/job.ts';
import { memoryGauge } from '../../engine/memory.ts';
import { chainMaps, joinMaps, traceBack, withSources } from '../plugins/source-map.ts';
import { compileClassic, hiddenGlobalsNote } from './classic.ts';
import { bytesByPackage, type Compiled, type Script, type ScriptJob } from './job.ts';
import { bundle } from './webpack/bundle.ts';

/** Blocks are written for wp-scripts, where two of them can declare one name. */
async function inOwnScope(compiled: Compiled): Promise<Compiled> {
	const wrap = async (script: Script): Promise<Script> => {
		const own = { ...script, code: script.code.replace(/^#!/, '//').trimEnd() };
		const pieces = [{ code: '(function () {' }, own, { code: '}).call(this);' }];
		return { ...script, code: `${pieces.map(({ code }) => code).join('\n')}\n`, map: await joinMaps(pieces) };
	};
	return { ...compiled, scripts: await Promise.all(compiled.scripts.map(wrap)) };
}

/** What becomes of an entry's sources: each classic script by itself, and at most one bundle among them. */
interface Parts {
	before: Compiled[];
	toBundle?: ScriptJob;
	after: Compiled[];
	notes: Diagnostic[];
}

/**
 * One bundle runs from the first module to the last, so that they share what they import. The scripts around it keep
 * their globals.
 */
async function partsOf(job: ScriptJob): Promise<Parts> {
	if (job.settings.isModule) return { before: [], toBundle: job, after: [], notes: [] };
	const parts: (Compiled | undefined)[] = [];
	for (const source of job.sources) parts.push(await compileClassic(job, source));
	const [from, to] = [parts.indexOf(undefined), parts.lastIndexOf(undefined) + 1];
	const classic = parts as Compiled[];
	if (from < 0) {
		const before = job.entry.pipeline.type === 'blocks' ? await Promise.all(classic.map(inOwnScope)) : classic;
		return { before, after: [], notes: [] };
	}
	const sources = job.sources.slice(from, to);
	const notes = sources
		.filter((_, index) => parts[from + index])
		.flatMap((source) => hiddenGlobalsNote(source, 'it stands between two modules'));
	return { before: classic.slice(0, from), toBundle: { ...job, sources }, after: classic.slice(to), notes };
}

const isStrict = ({ code }: Script): boolean => /^(\s|\/\/.*\n|\/\*([^*]|\*(?!\/))*\*\/)*(['"])use strict\3/.test(code);

async function join(job: ScriptJob, scripts: Script[]): Promise<Script> {
	// A semicolon ends a last statement that has none, and keeps the first script's "use strict" from covering the others.
	const between = { code: ';' };
	const pieces = scripts.flatMap((script) => [
		between,
		{ ...script, code: script.code.replace(/^#!/, '//').trimEnd() },
	]);
	const kept = pieces.slice(isStrict(scripts[0] as Script) && !scripts.every(isStrict) ? 0 : 1);
	const code = `${kept.map((piece) => piece.code).join('\n')}\n`;
	try {
		loadCommonJs('acorn').parse(code, { ecmaVersion: 'latest' });
	} catch (error) {
		const reason = messageOf(error).replace(/ \(\d+:\d+\)$/, '');
		const { line = 0, column = 0 } = (error as { loc?: { line: number; column: number } }).loc ?? {};
		const diagnostic = {
			file: job.source,
			line,
			column: column + 1,
			message: `The scripts of ${path.basename(job.output)} cannot be joined: ${reason}.`,
		};
		throw new UserError(await traceBack(diagnostic, await joinMaps(kept)));
	}
	const packages = bytesByPackage(scripts.flatMap((script) => Object.entries(script.packages ?? {})));
	return { path: job.output, code, map: await joinMaps(kept), packages };
}

async function merge(job: ScriptJob, parts: Compiled[]): Promise<Compiled> {
	const all = <Key extends keyof Compiled>(key: Key) =>
		parts.flatMap((part): unknown[] => part[key] ?? []) as NonNullable<Compiled[Key]>;
	const heads = parts.flatMap(({ scripts }) => scripts.slice(0, 1));
	return {
		scripts: [
			...(heads.length > 1 ? [await join(job, heads)] : heads),
			...parts.flatMap((part) => part.scripts.slice(1)),
		],
		media: all('media'),
		sheets: all('sheets'),
		dependencies: [...new Set(all('dependencies'))],
		modules: all('modules'),
		startsAfter: all('startsAfter'),
		folders: all('folders'),
		diagnostics: all('diagnostics'),
	};
}

async function compileEntries(job: ScriptJob): Promise<Compiled[]> {
	const entries = new Map<ScriptJob, Parts>();
	for (const one of job.sharing?.members ?? [job]) entries.set(one, await partsOf(one));
	const members = [...entries.values()].flatMap(({ toBundle }) => toBundle ?? []);
	const [first] = members;
	const together = job.sharing && {
		...job,
		sources: members.flatMap(({ sources }) => sources),
		sharing: { ...job.sharing, members },
	};
	const bundles = first ? await bundle(together ?? first) : [];
	const compiled: Compiled[] = [];
	for (const [one, { before, toBundle, after, notes }] of entries) {
		const merged = await merge(one, [...before, ...(toBundle ? bundles.splice(0, 1) : []), ...after]);
		compiled.push({ ...merged, diagnostics: [...merged.diagnostics, ...notes] });
	}
	return [...compiled, ...bundles];
}

/**
 * Gives one result for an entry. For entries that share code, it gives one for each, and then one with the shared
 * files, if anything was bundled. Diagnostics and source maps lead to what was written, not to what a plugin made of that.
 */
export async function compileSources(job: ScriptJob, context: BuildContext): Promise<Compiled[]> {
	for (const { file, text } of job.sources) memoryGauge(job.run.project, file, 'javascript')(text);
	const mapOf = (file?: string) => job.sources.find((source) => source.file === file)?.map;
	const traced = (diagnostics: Diagnostic[]): Promise<Diagnostic[]> =>
		Promise.all(diagnostics.map((found) => traceBack(found, mapOf(found.file))));
	const results = await compileEntries(job).catch(async (error: unknown) => {
		throw error instanceof UserError ? new UserError(await traced(error.diagnostics)) : error;
	});
	const absolute = (source: string): string => path.resolve(job.run.project.paths.theme, source);
	for (const { diagnostics, folders, scripts } of results) {
		context.diagnostics.push(...(await traced(diagnostics)));
		context.folders.push(...folders.map((folder) => ({ folder })));
		for (const script of scripts)
			script.map &&= job.settings.maps ? await chainMaps(withSources(script.map, absolute), mapOf) : undefined;
	}
	return results;
}
