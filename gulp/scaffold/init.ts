import { existsSync, lstatSync, mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { LINT_CONFIGS } from '../lint/default-configs.ts';
import { headerField } from '../project/header.ts';
import { parseJson } from '../project/json.ts';
import { isFile } from '../project/paths.ts';
import { readText } from '../project/text.ts';
import { deriveNames, type GivenNames, withoutBlanks } from '../rename/names.ts';
import { isWpRigDefaults } from '../wp-rig/config.ts';
import { recogniseLayout } from './layout.ts';
import { ownDependency } from './own-dependency.ts';
import {
	CONFIG_FILE,
	configText,
	NEW_PROJECT,
	GULP_SETTINGS,
	GULPFILE,
	gulpfileText,
	projectFiles,
	SCRIPTS,
} from './project-files.ts';
import { refuseOwnParent, type Starter } from './starter-choice.ts';
import { starterFiles } from './starter.ts';

/** What `init` will do in a folder. */
export interface Setup {
	files: Record<string, Buffer | string>;
	/** What it found, and the commands to run next. */
	found: string[];
	next: string[];
}

/** The theme that a folder already has: the folder itself, or its theme/. */
export const existingTheme = (root: string): string | undefined =>
	[path.join(root, 'theme'), root].find((folder) => isFile(path.join(folder, 'style.css')));

/** The command that adds what a project's own package.json lacks. */
function installStep(root: string, spec: string): string {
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
	return { files, found: [], next: [...install, 'npx gulp dev'] };
}

async function isWpRig(root: string): Promise<boolean> {
	const file = path.join(root, 'config/config.default.json');
	return isFile(file) && isWpRigDefaults(await parseJson(readText(file), file));
}

function describeTheme(theme: string, wpRig: boolean): string {
	const header = readText(path.join(theme, 'style.css'));
	const parent = headerField(header, 'Template');
	const isBlockTheme = ['templates', 'block-templates'].some((folder) =>
		isFile(path.join(theme, folder, 'index.html')),
	);
	const kind = wpRig ? 'WP Rig' : parent ? 'child' : isBlockTheme ? 'block' : 'classic';
	return `A ${kind} theme, "${headerField(header, 'Theme Name') ?? path.basename(theme)}"${parent ? `, whose parent is ${parent}` : ''}.`;
}

export async function adoptTheme(root: string, theme: string, given: GivenNames): Promise<Setup> {
	if (given.name ?? given.slug) await deriveNames(given);
	const wpRig = await isWpRig(root);
	const { found, paths } = recogniseLayout(root, theme);
	const names = withoutBlanks(given);
	const files: Setup['files'] = {};
	// WP Rig's config files are read as they are.
	if (!wpRig || Object.keys(names).length > 0)
		files[CONFIG_FILE] = configText({ theme: names, paths: wpRig ? undefined : paths });

	const entry = wpRig ? 'themewright/wp-rig' : 'themewright';
	const gulpfile = readdirSync(root).find((name) => /^gulpfile\./i.test(name));
	if (!gulpfile) files[GULPFILE] = gulpfileText(entry);
	if (!gulpfile && !readdirSync(root).some((name) => name.startsWith('.gulp.'))) Object.assign(files, GULP_SETTINGS);
	const isOurs =
		!gulpfile || (isFile(path.join(root, gulpfile)) && readText(path.join(root, gulpfile)).includes('themewright'));
	if (!isOurs)
		found.push(
			`Its own ${gulpfile}. To run Themewright through Gulp, replace that with a ${GULPFILE} that holds: ${gulpfileText(entry).trim()}`,
		);

	const dependency = await ownDependency(root);
	return {
		files: { ...files, ...dependency.files },
		found: [describeTheme(theme, wpRig), ...found],
		next: [installStep(root, dependency.spec), `npx ${isOurs ? 'gulp' : 'themewright'} bundle --prod`],
	};
}

/** Writes the files that are not there yet, and returns the names of those that were. */
export function writeNewFiles(root: string, files: Setup['files']): string[] {
	const kept = Object.keys(files).filter((name) => lstatSync(path.join(root, name), { throwIfNoEntry: false }));
	// The theme's style.css goes last, so that an interrupted `init` is finished by the next one.
	const names = Object.keys(files).sort((a, b) => Number(a === 'theme/style.css') - Number(b === 'theme/style.css'));
	for (const name of names.filter((candidate) => !kept.includes(candidate))) {
		mkdirSync(path.dirname(path.join(root, name)), { recursive: true });
		writeFileSync(path.join(root, name), files[name] ?? '', { flag: 'wx' });
	}
	return kept;
}
