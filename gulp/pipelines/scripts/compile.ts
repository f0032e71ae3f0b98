// Compiles the sources of an entry: classic scripts as they are, and modules through webpack.
import path from 'node:path';
import { type Diagnostic, messageOf, UserError } from '../../disk/diagnostic.ts';
import { loadCommonJs } from '../../disk/packages.ts';
import type { BuildContext } from '../../engine/job.ts';
import { memoryGauge } from '../../engine/memory.ts';
import { chainMaps, joinMaps, traceBack, withSources } from '../plugins/source-map.ts';
import { compileClassic, hiddenGlobalsNote } from './classic.ts';
import type { Compiled, Script, ScriptJob } from './job.ts';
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

/**
 * One bundle runs from the first module to the last, so that they share what they import. The scripts around it keep
 * their globals.
 */
async function partsOf(job: ScriptJob): Promise<Compiled[]> {
	if (job.settings.isModule) return [await bundle(job)];
	const parts: (Compiled | undefined)[] = [];
	for (const source of job.sources) parts.push(await compileClassic(job, source));
	const [from, to] = [parts.indexOf(undefined), parts.lastIndexOf(undefined) + 1];
	if (from < 0)
		return job.entry.pipeline.type === 'blocks'
			? Promise.all((parts as Compiled[]).map(inOwnScope))
			: (parts as Compiled[]);
	const sources = job.sources.slice(from, to);
	const bundled = await bundle({ ...job, sources });
	for (const source of sources.filter((_, index) => parts[from + index])) {
		bundled.diagnostics.push(...hiddenGlobalsNote(source, 'it stands between two modules'));
	}
	parts.splice(from, to - from, bundled);
	return parts as Compiled[];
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
	return { path: job.output, code, map: await joinMaps(kept) };
}

/** Its diagnostics and source maps lead to what was written, not to what a plugin made of that. */
export async function compileSources(job: ScriptJob, context: BuildContext): Promise<Compiled> {
	for (const { file, text } of job.sources) memoryGauge(job.run.project, file, 'javascript')(text);
	const mapOf = (file?: string) => job.sources.find((source) => source.file === file)?.map;
	const traced = (diagnostics: Diagnostic[]): Promise<Diagnostic[]> =>
		Promise.all(diagnostics.map((found) => traceBack(found, mapOf(found.file))));
	const parts = await partsOf(job).catch(async (error: unknown) => {
		throw error instanceof UserError ? new UserError(await traced(error.diagnostics)) : error;
	});
	const all = <Key extends keyof Compiled>(key: Key) => parts.flatMap((part): unknown[] => part[key]) as Compiled[Key];
	context.diagnostics.push(...(await traced(all('diagnostics'))));
	context.folders.push(...all('folders').map((folder) => ({ folder })));

	const heads = parts.flatMap(({ scripts }) => scripts.slice(0, 1));
	const scripts = [
		...(heads.length > 1 ? [await join(job, heads)] : heads),
		...parts.flatMap((part) => part.scripts.slice(1)),
	];
	const absolute = (source: string): string => path.resolve(job.run.project.paths.theme, source);
	for (const script of scripts)
		script.map &&= job.settings.maps ? await chainMaps(withSources(script.map, absolute), mapOf) : undefined;
	return {
		scripts,
		media: all('media'),
		sheets: all('sheets'),
		dependencies: [...new Set(all('dependencies'))],
		modules: all('modules'),
		folders: [],
		diagnostics: [],
	};
}
