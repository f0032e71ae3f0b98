import { readFileSync } from 'node:fs';
import path from 'node:path';
import type * as Eslint from 'eslint';
import type { Project } from '../config/project.ts';
import { importOptional, packageRoots } from '../config/user-code.ts';
import type { Diagnostic } from '../disk/diagnostic.ts';
import { findPackage } from '../disk/installation.ts';
import { readText } from '../disk/text.ts';
import { ESLINT_ADDITIONS, ESLINT_PACKAGES, WP_PRETTIER } from './default-configs.ts';
import { findConfig, type Linter, lintText, missingPackages, notInstalled } from './linter.ts';

const CONFIG_NAMES = [
	...['js', 'mjs', 'cjs', 'ts', 'mts', 'cts'].map((extension) => `eslint.config.${extension}`),
	...['.js', '.cjs', '.yaml', '.yml', '.json', ''].map((extension) => `.eslintrc${extension}`),
];

function hasWpPrettier(project: Project): boolean {
	const folder = findPackage('prettier', packageRoots(project));
	return folder !== undefined && readFileSync(path.join(folder, 'package.json'), 'utf8').includes('"wp-prettier"');
}

async function defaultOptions(project: Project): Promise<Eslint.ESLint.Options> {
	type Plugin = { default: { configs: { recommended: Eslint.Linter.Config[] } } };
	const { configs } = (await importOptional<Plugin>(project, '@wordpress/eslint-plugin')).default;
	// npm installs plain Prettier as a peer of the plugin, and that would object to every line in WordPress's style.
	const formatting: Eslint.Linter.Config[] = hasWpPrettier(project) ? [] : [{ rules: { 'prettier/prettier': 'off' } }];
	const overrideConfig = [...configs.recommended, ESLINT_ADDITIONS, ...formatting];
	return { overrideConfigFile: true, overrideConfig, cwd: project.paths.theme };
}

function diagnosticOf(
	file: string,
	{ severity, line, column, message, ruleId }: Eslint.Linter.LintMessage,
): Diagnostic {
	return { severity: severity === 2 ? 'error' : 'warning', file, line, column, message, rule: ruleId ?? undefined };
}

export const lintScripts: Linter = async (project, files, fix) => {
	const config = findConfig(path.dirname(files[0] ?? ''), CONFIG_NAMES, 'eslintConfig');
	const usesWordPress = !config || readText(config).includes('@wordpress/eslint-plugin');
	const typescript = files.some((file) => /\.tsx?$/i.test(file)) ? ['typescript'] : [];
	const missing = missingPackages(project, usesWordPress ? [...ESLINT_PACKAGES, ...typescript] : ['eslint']);
	if (missing.length > 0) return notInstalled('Scripts', missing, ...(usesWordPress ? [WP_PRETTIER] : []));

	const eslint = await importOptional<Partial<typeof Eslint> & Pick<typeof Eslint, 'ESLint'>>(project, 'eslint');
	const useFlatConfig = !config || path.basename(config).startsWith('eslint.config.');
	// ESLint before 8.57, which a WP Rig theme may have, knows only the older format and has no loadESLint().
	const Engine = ((await eslint.loadESLint?.({ useFlatConfig })) ?? eslint.ESLint) as typeof Eslint.ESLint;
	const options = config ? { cwd: path.dirname(config) } : await defaultOptions(project);
	const checker = new Engine(options);
	const fixer = fix ? new Engine({ ...options, fix }) : checker;
	const diagnostics: Diagnostic[] = [];
	for (const file of files) {
		const found = await lintText(file, fix, async (code, mayFix) => {
			const [result] = await (mayFix ? fixer : checker).lintText(code, { filePath: file, warnIgnored: false });
			return {
				diagnostics: result?.messages.map((message) => diagnosticOf(file, message)) ?? [],
				fixed: result?.output,
			};
		});
		diagnostics.push(...found);
	}
	return diagnostics;
};
