// Turns webpack's errors and warnings into diagnostics at the written line.
import path from 'node:path';
import type { Compilation, Module, NormalModule, WebpackError } from 'webpack';
import { installCommand } from '../../../config/user-code.ts';
import { codeOf, type Diagnostic, UserError } from '../../../disk/diagnostic.ts';
import { strictError } from '../../../disk/json.ts';
import { loadCommonJs } from '../../../disk/packages.ts';
import { isFile, isInNodeModules } from '../../../disk/paths.ts';
import { readText } from '../../../disk/text.ts';
import { traceBack } from '../../plugins/source-map.ts';
import { settingBehind } from '../import-settings.ts';
import { SCRIPT_NAME, type ScriptJob } from '../job.ts';
import { babelDiagnostic } from '../transpile.ts';
import type { LoadedFiles } from './load-modules.ts';

type WebpackReport = Pick<WebpackError, 'name' | 'message' | 'module' | 'loc' | 'file'> & { error?: Error };

export const fileOf = (module: Module | null | undefined): string | undefined =>
	(module as Partial<NormalModule> | undefined)?.resourceResolveData?.path || undefined;

/** webpack sees a module as oxc and Babel left it, so a position is traced back to what the author wrote. */
async function positionOf(
	{ module, loc }: WebpackReport,
	files: LoadedFiles,
): Promise<{ line?: number; column?: number }> {
	if (!loc || !('start' in loc)) return {};
	const { line, column = 0 } = loc.start;
	const {
		text = '',
		stripped,
		babel: options,
		hasLoaders,
	} = files.get((module as NormalModule | null)?.resource ?? '') ?? {};
	if (hasLoaders) return {};
	if (!options) return traceBack({ line, column: column + 1 }, stripped?.map);
	const babel = loadCommonJs('@babel/core');
	const result = await babel.transformAsync(stripped?.code ?? text, { ...options, sourceMaps: true });
	const traced = await traceBack({ line, column: column + 1 }, result?.map ?? undefined);
	return { line: traced.line, column: traced.column };
}

/**
 * A plugin that checks files beside the build, as a type checker does, has no module to blame and writes
 * "file:line:column".
 */
function namedLocation(
	{ run }: ScriptJob,
	{ file: place = '' }: WebpackReport,
): Pick<Diagnostic, 'file' | 'line' | 'column'> {
	const [, name, line, column] = /^(.+?):(\d+):(\d+)[-:\d]*$/.exec(place) ?? [];
	const file = name && path.resolve(run.project.paths.root, name);
	return file && isFile(file) ? { file, line: Number(line), column: Number(column) } : {};
}

function describe(
	job: ScriptJob,
	{ name, message, error }: WebpackReport,
	file: string,
): Pick<Diagnostic, 'message' | 'hint' | 'setting'> {
	const request = /Can't resolve '(.+?)' in /.exec(message)?.[1];
	if (request) {
		const blamed = settingBehind(job, request);
		if (blamed) return { ...blamed, hint: 'A path starts with "./", at the project. A package must be installed.' };
		const [wanted] = /^(@[\w.-]+\/)?\w[\w.-]*/.exec(request) ?? [];
		const hint = wanted && `Start the path with "./" for a file of the theme, or run: ${installCommand(wanted)}`;
		return { message: `Cannot find "${request}".`, hint };
	}
	if (name === 'ModuleParseError' && !SCRIPT_NAME.test(file)) {
		const hint =
			'It can import scripts, stylesheets, JSON, images, fonts and media. Add "?raw" to the path for any file as text.';
		return { message: 'A script imports this file, which is not JavaScript.', hint };
	}
	// A plugin may put its name on a line of its own.
	return { message: (error?.message ?? message).replace(/^(\w+)\n/, '$1: ').split('\n')[0] ?? '' };
}

async function jsonDiagnostic(file: string): Promise<Diagnostic> {
	return { severity: 'error', file, ...(await strictError(readText(file))) };
}

/** The resolver opens a file without looking first only where a tsconfig.json extends it. */
function missingBaseConfig({ reads }: ScriptJob, error: unknown): Diagnostic {
	const file = [...reads].find((read) => /[jt]sconfig\.json$/.test(read) && isFile(read));
	reads.add((error as NodeJS.ErrnoException).path ?? '');
	return { severity: 'error', file, message: 'Cannot find the config that "extends" names.' };
}

async function diagnose(
	job: ScriptJob,
	reported: WebpackReport,
	severity: Diagnostic['severity'],
	files: LoadedFiles,
): Promise<Diagnostic[]> {
	// A user's plugin may report a bare string.
	if (typeof reported === 'string') return [{ severity, file: job.source, message: reported }];
	const { name, error, module } = reported;
	const file = fileOf(module) ?? job.source;
	if (error instanceof UserError) {
		// One that names no place is about the import.
		const place = { file, ...(await positionOf(reported, files)) };
		return error.diagnostics.map((found) => (found.file || found.setting ? found : { ...found, ...place }));
	}
	const manifest = /([^\n]*package\.json) \(directory description file\)/.exec(error?.message ?? '')?.[1];
	if (manifest && job.reads.add(manifest)) return [await jsonDiagnostic(manifest)];
	if (name === 'ModuleParseError' && /\.json$/i.test(file)) return [await jsonDiagnostic(file)];
	if (name === 'ModuleNotFoundError' && codeOf(error) === 'ENOENT') return [missingBaseConfig(job, error)];
	if (name === 'ModuleBuildError') {
		const { stripped } = files.get((module as NormalModule | null)?.resource ?? '') ?? {};
		return [await traceBack(babelDiagnostic(error, file), stripped?.map)];
	}
	const place = module ? await positionOf(reported, files) : namedLocation(job, reported);
	return [{ severity, file, ...describe(job, reported, file), ...place }];
}

/** Every error and warning of a build. */
export async function diagnosticsOfBuild(
	job: ScriptJob,
	compilation: Compilation,
	files: LoadedFiles,
): Promise<Diagnostic[]> {
	const inPackage = ({ module }: WebpackReport): boolean => isInNodeModules(fileOf(module) ?? '');
	const all = compilation.getErrors() as WebpackReport[];
	// webpack goes on to write the code for a provided module that it has not found, and trips.
	const causes = all.filter(({ name }) => name !== 'CodeGenerationError');
	const lists = await Promise.all([
		...(causes.length > 0 ? causes : all).map((error) => diagnose(job, error, 'error', files)),
		// A package's own oddities must not fail --strict.
		...compilation
			.getWarnings()
			.map((warning) => diagnose(job, warning, inPackage(warning) ? 'note' : 'warning', files)),
	]);
	return lists.flat();
}
