import { existsSync, lstatSync, mkdirSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { isFile } from '../disk/paths.ts';
import { readText } from '../disk/text.ts';
import { LINT_CONFIGS } from '../lint/default-configs.ts';
import { deriveNames, type GivenNames } from '../release/rename/names.ts';
import { ownDependency } from './own-dependency.ts';
import { CONFIG_FILE, configText, NEW_PROJECT, projectFiles, SCRIPTS } from './project-files.ts';
import { refuseOwnParent, type Starter } from './starter-choice.ts';
import { starterFiles } from './starter.ts';

/** What `init` will do in a folder. */
export interface Setup {
	files: Record<string, Buffer | string>;
	/** What it found, by heading, and the commands to run next. */
	sections: Record<string, string[]>;
	next: string[];
}

/** The command that adds what a project's own package.json lacks. */
export function installStep(root: string, spec: string): string {
	const manifest = isFile(path.join(root, 'package.json')) ? readText(path.join(root, 'package.json')) : '';
	const wanted = Object.entries({ gulp: 'gulp@4', themewright: /\s/.test(spec) ? `"${spec}"` : spec });
	const missing = wanted.filter(([name]) => !manifest.includes(`"${name}":`)).map(([, argument]) => argument);
	return missing.length > 0 ? `npm install --save-dev ${missing.join(' ')}` : 'npm install';
}

export async function newProject(root: string, given: GivenNames, starter: Starter): Promise<Setup> {
	const { slug, name = slug } = await deriveNames(given);
	refuseOwnParent(starter, slug);
	const dependency = await ownDependency(root);
	const files = {
		...starterFiles(starter),
		...projectFiles(slug, dependency.spec),
		...LINT_CONFIGS,
		...dependency.files,
		// Without an author, the header would go out with the placeholder.
		[CONFIG_FILE]: configText({
			theme: { name, slug, author: given.author?.trim() || `The ${name} Contributors` },
			dev: NEW_PROJECT,
		}),
	};
	const scripts = Object.entries(SCRIPTS).map(([script, command]) => `"scripts.${script}=${command}"`);
	const install = existsSync(path.join(root, 'package.json'))
		? [installStep(root, dependency.spec), `npm pkg set ${scripts.join(' ')}`]
		: ['npm install'];
	return { files, sections: {}, next: [...install, 'npx gulp dev'] };
}

/** The names of the files that are there already. */
export const existingFiles = (root: string, files: Setup['files']): string[] =>
	Object.keys(files).filter((name) => lstatSync(path.join(root, name), { throwIfNoEntry: false }));

/** Writes the files that are not there yet. */
export function writeNewFiles(root: string, files: Setup['files']): void {
	const kept = existingFiles(root, files);
	// The theme's style.css goes last, so that an interrupted `init` is finished by the next one.
	const names = Object.keys(files).sort((a, b) => Number(a === 'theme/style.css') - Number(b === 'theme/style.css'));
	for (const name of names.filter((candidate) => !kept.includes(candidate))) {
		mkdirSync(path.dirname(path.join(root, name)), { recursive: true });
		writeFileSync(path.join(root, name), files[name] ?? '', { flag: 'wx' });
	}
}
