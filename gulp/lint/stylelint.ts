import path from 'node:path';
import type Stylelint from 'stylelint';
import type { Project } from '../config/project.ts';
import { importOptional, resolvePackage } from '../config/user-code.ts';
import type { Diagnostic } from '../disk/diagnostic.ts';
import { isFile } from '../disk/paths.ts';
import { readText } from '../disk/text.ts';
import { STYLELINT_PACKAGES, stylelintConfig } from './default-configs.ts';
import { findConfig, type Linter, lintText, missingPackages, notInstalled } from './linter.ts';

const CONFIG_NAMES = [
	...['', '.json', '.yaml', '.yml', '.js', '.cjs', '.mjs', '.ts'].map((extension) => `.stylelintrc${extension}`),
	...['js', 'cjs', 'mjs', 'ts'].map((extension) => `stylelint.config.${extension}`),
];

async function defaultOptions(project: Project): Promise<Stylelint.LinterOptions> {
	const name = '@wordpress/stylelint-config';
	const [css, scss] = await Promise.all([name, `${name}/scss`].map((entry) => resolvePackage(project, entry)));
	const config = stylelintConfig((entry) => (entry === name ? css : scss) ?? entry);
	// Patterns are matched from the base folder, which a theme may lie outside of.
	return { config, configBasedir: project.paths.theme };
}

function diagnosticsIn(file: string, { warnings, invalidOptionWarnings }: Stylelint.LintResult): Diagnostic[] {
	return [
		...warnings.map(({ severity, line, column, text, rule }) => {
			const message = text.replace(` (${rule})`, '');
			return { severity, file, line, column, message, rule };
		}),
		...invalidOptionWarnings.map(({ text }) => ({ severity: 'error' as const, message: `stylelint: ${text}` })),
	];
}

export const lintStyles: Linter = async (project, files, fix) => {
	const configs = files.map((file) => findConfig(path.dirname(file), CONFIG_NAMES, 'stylelint'));
	const usesWordPress = [...new Set(configs)].some(
		(config) => !config || readText(config).includes('@wordpress/stylelint-config'),
	);
	const missing = missingPackages(project, usesWordPress ? STYLELINT_PACKAGES : ['stylelint']);
	if (missing.length > 0) return notInstalled('Styles', missing);

	const { default: stylelint } = await importOptional<{ default: typeof Stylelint }>(project, 'stylelint');
	const defaults = configs.every(Boolean) ? {} : await defaultOptions(project);
	const { theme, root } = project.paths;
	// stylelint reads .stylelintignore from its working folder alone.
	const cwd = isFile(path.join(theme, '.stylelintignore')) ? theme : root;
	const diagnostics: Diagnostic[] = [];
	for (const [index, file] of files.entries()) {
		const options = { ...(!configs[index] && defaults), cwd, codeFilename: file, quietDeprecationWarnings: true };
		const found = await lintText(file, fix, async (code, mayFix) => {
			const { results, code: fixed } = await stylelint.lint({ ...options, code, fix: mayFix });
			return { diagnostics: results.flatMap((result) => diagnosticsIn(file, result)), fixed };
		});
		diagnostics.push(...found);
	}
	return diagnostics;
};
