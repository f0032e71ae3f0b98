import { existsSync, lstatSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { headerField } from '../../config/header.ts';
import { UserError } from '../../disk/diagnostic.ts';
import { isFile, relativePath } from '../../disk/paths.ts';
import { readText } from '../../disk/text.ts';
import { walk } from '../../disk/walk.ts';
import { LINT_CONFIGS } from '../../lint/default-configs.ts';
import { deriveNames, type GivenNames } from '../../release/rename/names.ts';
import { isReleaseOutput } from '../../release/select/earlier-releases.ts';
import {
	CONFIG_FILE,
	configText,
	installStep,
	NEW_PROJECT,
	ownDependency,
	projectFiles,
	SCRIPTS,
	type Setup,
} from './project-files.ts';
import { chooseStarter, refuseOwnParent, type Starter, starterFiles } from './starter.ts';

/** As deep as web/app/themes/x lies in a site's repository. */
const DEEPEST = 4;

const SIGNS = ['functions.php', 'theme.json', 'templates/index.html', 'block-templates/index.html'];

/** How sure it is that a folder is a theme: 2 with a header, 1 with other files that only a theme has, or 0. */
function certainty(folder: string): number {
	const has = (name: string): boolean => isFile(path.join(folder, name));
	const hasHeader = (name: string): boolean =>
		has(name) && Boolean(headerField(readText(path.join(folder, name)), 'Theme Name'));
	if (hasHeader('style.css')) return 2;
	const hasTemplates = has('index.php') && ['header.php', 'single.php', 'style.css'].some(has);
	return Number(SIGNS.some(has) || hasTemplates || ['style.scss', 'style.less'].some(hasHeader));
}

/** An `init` that was interrupted leaves nothing but files of the starter, and the next one finishes it. */
function isUnfinished(root: string, flags: Parameters<typeof chooseStarter>[0]): boolean {
	const ours = starterFiles(chooseStarter(flags));
	let isOurs = true;
	walk(path.join(root, 'theme'), ({ file, relative, kind }) => {
		const text = kind === 'file' && readFileSync(file);
		if (text && !ours[`theme/${relative}`]?.subarray(0, text.length).equals(text)) isOurs = false;
		return isOurs;
	});
	return isOurs;
}

/** The theme that a folder already has, in whatever state. */
export function findTheme(root: string, flags: Parameters<typeof chooseStarter>[0] = {}): string | undefined {
	const usual = path.join(root, 'theme');
	const own = [usual, root].find((folder) => isFile(path.join(folder, 'style.css')));
	if (own) return own;
	const found: string[] = certainty(root) ? [root] : [];
	walk(root, ({ file, relative, kind, name }) => {
		if (kind !== 'folder' || /^(\.|(node_modules|vendor|(mu-)?plugins|uploads|wp-admin|wp-includes)$)/.test(name))
			return false;
		const sure = isReleaseOutput(file) ? 0 : certainty(file);
		if (sure && !(found[0] === root && sure < 2) && !(file === usual && isUnfinished(root, flags))) found.push(file);
		return !sure && found[0] !== root && relative.split('/').length < DEEPEST;
	});
	// A theme that builds its style.css may have an old release of itself inside.
	if (found[0] === root || found.length < 2) return found[0];
	const names = found.map((folder) => relativePath(root, folder));
	throw new UserError({
		file: root,
		message: `There are ${names.length} themes here: ${names.slice(0, 5).join(', ')}${names.length > 5 ? ' and more' : ''}.`,
		hint: `Name one, or an empty folder for a new theme, as in: themewright init "${names[0]}"`,
	});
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
