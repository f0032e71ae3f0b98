// `init`: finds out whether a folder has a theme already, plans the files to add, and writes them.
import { existsSync, readFileSync } from 'node:fs';
import path from 'node:path';
import type { Flags } from '../../config/flags.ts';
import { headerField, isThemeFolder, mainFileIn, THEME_HEADER_FILE } from '../../config/header.ts';
import { projectBeside } from '../../config/projects.ts';
import { writeUserFiles } from '../../disk/all-or-nothing.ts';
import { UserError } from '../../disk/diagnostic.ts';
import { entryAt, isFile, relativePath } from '../../disk/paths.ts';
import { readText } from '../../disk/text.ts';
import { isThirdParty } from '../../disk/third-party.ts';
import { walk } from '../../disk/walk.ts';
import { NEWEST_EDITION } from '../../engine/findings.ts';
import { LINT_CONFIGS } from '../../lint/default-configs.ts';
import { deriveNames, type GivenNames } from '../../release/rename/names.ts';
import { pairNames, sourceNames } from '../../release/rename/release-names.ts';
import { createRenamer } from '../../release/rename/renamer.ts';
import { isReleaseOutput } from '../../release/select/earlier-releases.ts';
import { renameText } from '../rename/text.ts';
import { adoptTheme } from './existing-theme.ts';
import { installStep, ownDependency } from './own-dependency.ts';
import { CONFIG_FILE, configText, NEW_PROJECT, projectFiles, SCRIPTS, type Setup } from './project-files.ts';
import { chooseStarter, refuseOwnParent, type Starter, starterFiles } from './starter.ts';

/** How many folders down a theme is looked for. A site's repository may have it in web/app/themes/x. */
const DEEPEST = 4;

const NEVER_A_THEME = /^(\.|((mu-)?plugins|uploads|wp-admin|wp-includes)$)/;

const THEME_FILES = ['functions.php', 'theme.json', 'templates/index.html', 'block-templates/index.html'];

/** How sure it is that a folder is a theme: 2 with a header, 1 with other files that only a theme has, or 0. */
function certainty(folder: string): number {
	const has = (name: string): boolean => isFile(path.join(folder, name));
	const hasHeader = (name: string): boolean =>
		has(name) && Boolean(headerField(readText(path.join(folder, name)), 'Theme Name'));
	if (hasHeader(THEME_HEADER_FILE)) return 2;
	const hasTemplates = has('index.php') && ['header.php', 'single.php', THEME_HEADER_FILE].some(has);
	return Number(THEME_FILES.some(has) || hasTemplates || ['style.scss', 'style.less'].some(hasHeader));
}

/** Whether theme/ holds only the starter's files, as an interrupted `init` leaves it. The next `init` finishes it. */
function isUnfinished(root: string, flags: Pick<Flags, 'starter' | 'child'>): boolean {
	const ours = starterFiles(chooseStarter(flags));
	let isOurs = true;
	walk(path.join(root, 'theme'), ({ file, relative, kind, name }) => {
		const text = kind === 'file' && !name.startsWith('.themewright-') && readFileSync(file);
		if (text && !ours[`theme/${relative}`]?.subarray(0, text.length).equals(text)) isOurs = false;
		return isOurs;
	});
	return isOurs;
}

/** The theme in or below a folder, even one whose header file is not built yet. A plugin stands for one. */
export function findTheme(root: string, flags: Pick<Flags, 'starter' | 'child'> = {}): string | undefined {
	const usual = path.join(root, 'theme');
	const own = [usual, root].find(isThemeFolder);
	if (own ?? mainFileIn(root)) return own ?? root;
	const found: string[] = certainty(root) ? [root] : [];
	walk(root, ({ file, relative, kind, name }) => {
		if (kind !== 'folder' || NEVER_A_THEME.test(name) || isThirdParty(name)) return false;
		const sure = isReleaseOutput(file) ? 0 : certainty(file);
		if (sure && !(found[0] === root && sure < 2) && !(file === usual && isUnfinished(root, flags))) found.push(file);
		return !sure && found[0] !== root && relative.split('/').length < DEEPEST;
	});
	// A theme that builds its header file may contain an old release of itself.
	if (found[0] === root || found.length < 2) return found[0];
	const names = found.map((folder) => relativePath(root, folder));
	throw new UserError({
		file: root,
		message: `There are ${names.length} themes here: ${names.slice(0, 5).join(', ')}${names.length > 5 ? ' and more' : ''}.`,
		hint: `Name one, or an empty folder for a new theme, as in: themewright init "${names[0]}"`,
	});
}

/** The files of a new project as `rename` would leave them. */
async function withRealNames(files: Setup['files'], given: GivenNames, starter: Starter): Promise<Setup['files']> {
	const placeholders = pairNames(sourceNames({}, undefined), await deriveNames(given));
	const renamer = createRenamer({ placeholders, parent: starter.kind === 'child' ? starter.parent : undefined });
	const renaming = { renamer, given, header: THEME_HEADER_FILE };
	return Object.fromEntries(
		Object.entries(files).map(([name, contents]) =>
			/^(theme\/|phpcs)/.test(name) || name in LINT_CONFIGS
				? [renamer.path(name), renameText(name.replace(/^theme\//, ''), Buffer.from(contents), renaming)]
				: [name, contents],
		),
	);
}

async function newProject(root: string, given: GivenNames, starter: Starter, renames: boolean): Promise<Setup> {
	const { slug, name = slug } = await deriveNames(given);
	refuseOwnParent(starter, slug);
	const dependency = await ownDependency(root);
	// Without an author, the header would go out with the placeholder.
	const theme = { name, slug, author: given.author?.trim() || `The ${name} Contributors` };
	const files = {
		...starterFiles(starter),
		...projectFiles(slug, dependency.spec),
		...LINT_CONFIGS,
		...dependency.files,
		[CONFIG_FILE]: configText({
			theme,
			dev: NEW_PROJECT,
			check: { edition: NEWEST_EDITION },
		}),
	};
	const scripts = Object.entries(SCRIPTS).map(([script, command]) => `"scripts.${script}=${command}"`);
	const install = existsSync(path.join(root, 'package.json'))
		? [installStep(root, dependency.spec), `npm pkg set ${scripts.join(' ')}`]
		: ['npm install'];
	return {
		files: renames ? await withRealNames(files, theme, starter) : files,
		sections: dependency.sections,
		next: [...install, 'npx gulp dev'],
	};
}

function writeFiles(root: string, files: Setup['files'], names: string[]): void {
	// The header file goes last, so that an interrupted `init` is finished by the next one.
	const isHeader = (name: string): number => Number(name === `theme/${THEME_HEADER_FILE}`);
	const ordered = names.toSorted((a, b) => isHeader(a) - isHeader(b));
	writeUserFiles(ordered.map((name) => [path.join(root, name), files[name] ?? '']));
}

/** Whether a file holds only the start of what belongs in it, as earlier releases left one on a full disk. */
function isCutShort(file: string, contents: Buffer | string): boolean {
	const [entry, whole] = [entryAt(file), Buffer.from(contents)];
	if (!entry?.isFile() || entry.size >= whole.length) return false;
	return whole.subarray(0, entry.size).equals(readFileSync(file));
}

interface InitPlan extends Setup {
	root: string;
	hasTheme: boolean;
}

/** Works out what `init` will do in a folder, and writes nothing. The questions are for a new theme, where no flag answers them. */
export async function planSetup(
	root: string,
	flags: Flags,
	askNames: (given: GivenNames) => Promise<GivenNames>,
	askToRename = (): Promise<boolean> => Promise.resolve(false),
): Promise<InitPlan> {
	if (isFile(root)) throw new UserError({ file: root, message: 'This is a file, not a folder.' });
	// A site knows the parent by the folder that its zip unpacks to.
	const wanted = { ...flags, child: flags.child && (projectBeside(root, flags.child)?.slug ?? flags.child) };
	const theme = findTheme(root, wanted);
	const starter = chooseStarter(wanted, theme);
	const given = { name: flags.name, slug: flags.slug, author: flags.author };
	if (theme && flags.rename)
		throw new UserError({
			file: theme,
			message: 'There is a theme here already, and init changes none of its files.',
			hint: 'Run init without --rename, and then: themewright rename',
		});
	const setup = theme
		? await adoptTheme(root, theme, given)
		: await newProject(
				root,
				given.name ? given : await askNames(given),
				starter,
				flags.rename ?? (await askToRename()),
			);
	return { ...setup, root, hasTheme: Boolean(theme) };
}

/** Writes the planned files that are not there yet. Returns what to tell the user about it, as lines under headings. */
export function applySetup({ root, hasTheme, files }: InitPlan, isDryRun = false): Setup['sections'] {
	const isToWrite = (name: string): boolean => {
		const file = path.join(root, name);
		return !entryAt(file) || (!hasTheme && name.startsWith('theme/') && isCutShort(file, files[name] ?? ''));
	};
	const kept = Object.keys(files).filter((name) => !isToWrite(name));
	const added = Object.keys(files).filter((name) => !kept.includes(name));
	const [config, configFile] = [String(files[CONFIG_FILE] ?? ''), path.join(root, CONFIG_FILE)];
	const hasOtherConfig = kept.includes(CONFIG_FILE) && isFile(configFile) && readText(configFile) !== config;
	const showsConfig = isDryRun || (hasTheme && hasOtherConfig && config !== configText({}));
	if (!isDryRun) writeFiles(root, files, added);
	return {
		[hasOtherConfig ? `To take over into your ${CONFIG_FILE}` : CONFIG_FILE]:
			showsConfig && config ? config.trimEnd().replaceAll('\t', '  ').split('\n') : [],
		[isDryRun ? 'Would write' : 'Wrote']: [
			...new Set(added.map((file) => file.replace(/^theme\/.*/, 'theme/'))),
		].sort(),
		'Left as they were': kept,
	};
}
