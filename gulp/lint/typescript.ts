import path from 'node:path';
import type TypeScript from 'typescript';
import type { Project } from '../config/project.ts';
import { importOptional } from '../config/user-code.ts';
import type { Diagnostic } from '../disk/diagnostic.ts';
import { isWithin } from '../disk/paths.ts';
import { findConfig, type Linter, missingPackages } from './linter.ts';

/** The project's nearest tsconfig.json above a script. */
function configOf({ paths }: Project, file: string): string | undefined {
	const config = findConfig(path.dirname(file), ['tsconfig.json']);
	return config && [paths.root, paths.theme].some((home) => isWithin(home, config)) ? config : undefined;
}

export const hasTypes = (project: Project, file: string): boolean =>
	/\.([cm]?ts|tsx)$/i.test(file) && Boolean(configOf(project, file)) && !missingPackages(project, ['typescript'])[0];

function diagnosticOf(ts: typeof TypeScript, config: string, found: TypeScript.Diagnostic): Diagnostic {
	const { file, start = 0, messageText, code } = found;
	const position = file?.getLineAndCharacterOfPosition(start);
	return {
		severity: found.category === ts.DiagnosticCategory.Error ? 'error' : 'warning',
		file: path.resolve(file?.fileName ?? config),
		...(position && { line: position.line + 1, column: position.character + 1 }),
		message: ts.flattenDiagnosticMessageText(messageText, '\n'),
		rule: `TS${code}`,
	};
}

/**
 * Type-checks the theme's scripts with their tsconfig.json. Other files that it includes, such as the gulpfile, are
 * skipped.
 */
export const lintTypes: Linter = async (project, files) => {
	const { default: ts } = await importOptional<{ default: typeof TypeScript }>(project, 'typescript');
	return [...new Set(files.flatMap((file) => configOf(project, file) ?? []))].flatMap((config) => {
		const found: TypeScript.Diagnostic[] = [];
		const host = { ...ts.sys, onUnRecoverableConfigFileDiagnostic: (one: TypeScript.Diagnostic) => found.push(one) };
		const parsed = ts.getParsedCommandLineOfConfigFile(config, { noEmit: true }, host);
		if (parsed) {
			const own = files.filter((file) => configOf(project, file) === config);
			const included = parsed.fileNames.map((file) => path.resolve(file));
			// A config that includes none of them is for other code, or only refers to other configs.
			if (!own.some((file) => included.includes(file)) && parsed.errors.length === 0) return [];
			const sources = project.pipelines.map(({ src }) => src);
			const isWanted = (file: string): boolean =>
				sources.some((src) => isWithin(src, file)) || /\.d\.[cm]?ts$/.test(file);
			const program = ts.createProgram({
				rootNames: included.filter(isWanted),
				options: parsed.options,
				configFileParsingDiagnostics: ts.getConfigFileParsingDiagnostics(parsed),
			});
			found.push(...ts.getPreEmitDiagnostics(program));
		}
		return found.map((one) => diagnosticOf(ts, config, one));
	});
};
