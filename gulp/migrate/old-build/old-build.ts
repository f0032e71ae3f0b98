// All that the theme's earlier toolchain says about itself.
import { posix } from 'node:path';
import { importsOf } from '../imports.ts';
import { languageOf } from '../names.ts';
import { type FileIndex, from, located, objectOf, readObject, textsOf } from '../survey.ts';
import { commandsOf, readCommand, readToolkit, toolingOf } from './commands.ts';
import { readConfig } from './configs.ts';
import { readScript } from './literals.ts';
import type { Statements } from './recipe.ts';

export interface OldBuild extends Statements {
	/** Its package.json. */
	manifest: Record<string, unknown>;
	/** Its config files and scripts. */
	tooling: string[];
}

const CONFIG =
	/^((gulp|grunt)file[^/]*(\/.*)?|gulp\/.*|(webpack|rollup|vite|bud|postcss|tailwind|esbuild|parcel|wpgulp|babel)([.-][\w.-]+)?)\.[cm]?[jt]s$/i;

function findTooling(survey: FileIndex, commands: string[][]): string[] {
	const named = [...survey.files].filter((file) => CONFIG.test(from(survey, survey.home, file)));
	const isTheirs = (file: string): boolean => survey.files.has(file) && !/['"]themewright\b/.test(survey.read(file));
	const tooling = new Set([...named, ...commands.flatMap((words) => toolingOf(survey, words))].filter(isTheirs));
	for (const file of tooling) {
		// The theme's own data may be read by its tools too, so only scripts and YAML count.
		const settings = [...survey.read(file).matchAll(/[\w./-]{1,200}\.ya?ml\b/g)].map(([name]) => located(survey, name));
		const scripts = importsOf(survey, file).files.filter((one) => languageOf(one) === 'scripts');
		for (const one of [...scripts, ...settings].filter(isTheirs)) tooling.add(one);
	}
	return [...tooling];
}

export function readOldBuild(survey: FileIndex): OldBuild {
	const manifest = readObject(survey, located(survey, 'package.json'));
	const commands = commandsOf(manifest.scripts);
	const tooling = findTooling(survey, commands);
	const said: Statements = { recipes: [], copies: [], blocks: [], loadPaths: [] };
	readToolkit(survey, manifest, said);
	for (const words of commands) readCommand(survey, words, said);
	for (const file of tooling.filter(languageOf))
		for (const reassigned of [false, true]) readConfig(survey, readScript(survey, file, reassigned), said);
	const listed = tooling
		.filter((file) => /\.ya?ml$/.test(file))
		.flatMap((file) => survey.read(file).match(/(?<=- ["']?)node_modules\/[\w@/-]+(?=["']?\s*$)/gm) ?? []);
	const { includePaths, loadPaths } = objectOf(readObject(survey, posix.join(survey.home, '.sassrc')));
	said.loadPaths.push(...textsOf([listed, includePaths, loadPaths]).map((folder) => located(survey, folder)));
	return { ...said, manifest, tooling };
}
