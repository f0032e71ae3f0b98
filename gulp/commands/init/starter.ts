// Chooses a starter theme, and gathers its files. Halyard is in theme/. Each other starter is a folder in starters/,
// which is laid over the files that it shares with Halyard.
import { readFileSync } from 'node:fs';
import type { Flags } from '../../config/flags.ts';
import { THEME_HEADER_FILE } from '../../config/header.ts';
import { UserError } from '../../disk/diagnostic.ts';
import { packageFile } from '../../disk/installation.ts';
import { isObject } from '../../disk/json.ts';
import { walk } from '../../disk/walk.ts';

export type Starter = { kind: 'classic' | 'block' } | { kind: 'child'; parent: string };

const FOLDER_NAME = /^[\p{L}\p{N}_]([\p{L}\p{N}_. -]*[\p{L}\p{N}_])?$/u;

/** The starter that `--starter` or `--child` asks for. `theme` is the one that the folder has already, if any. */
export function chooseStarter({ starter, child }: Pick<Flags, 'starter' | 'child'>, theme?: string): Starter {
	if (theme && (starter ?? child))
		throw new UserError({
			file: theme,
			message: `There is a theme here already, and --${child ? 'child' : 'starter'} makes a new one.`,
			hint: 'Name an empty folder, as in: themewright init my-theme',
		});
	if (starter && child)
		throw new UserError({
			message: '--starter and --child cannot be used together.',
			hint: 'A child is a block theme or a classic one as its parent is, so --child is enough.',
		});
	if (child) {
		if (FOLDER_NAME.test(child)) return { kind: 'child', parent: child };
		throw new UserError({
			message: `--child takes the name of the parent's folder, but got "${child}".`,
			hint: 'Give it without a path, as in: --child twentytwentyfive',
		});
	}
	const kind = starter ?? 'classic';
	if (kind === 'classic' || kind === 'block') return { kind };
	throw new UserError({ message: `There is no starter "${kind}".`, hint: 'The starters are classic and block.' });
}

/** WordPress refuses a theme that is its own parent. */
export function refuseOwnParent(starter: Starter, slug: string): void {
	if (starter.kind !== 'child' || starter.parent.toLowerCase() !== slug.toLowerCase()) return;
	throw new UserError({
		message: `The child would have the folder of its parent, "${starter.parent}".`,
		hint: 'Choose another --name or --slug.',
	});
}

type Files = Record<string, Buffer>;

/** In a clone, theme/ also holds what was built there. */
const BUILT = /^(assets\/(css|js|images)\/(?!src(\/|$))|languages\/.*\.(pot|mo|json|php)$)/;

const FRAMEWORK = /^(LICENSE|inc\/(autoload|functions|Theme|Template_Tags|\w+_Interface)\.php)$/;

const SHARED = {
	child: [FRAMEWORK],
	block: [
		FRAMEWORK,
		/^(functions\.php|font-license\.txt|inc\/(Design|back-compat)\.php|patterns\/|assets\/pictures\/)/,
		/^inc\/(Localization|Base_Support|Editor|Block_Styles|Fonts|AMP|Logo_Contrast|Styles)\//,
		/^assets\/css\/src\/_(base|custom-\w+|fonts|typography|elements|surfaces|forms)\.css$/,
		/^assets\/css\/src\/_(branding|buttons|alignments|media|print|blocks\/.*)\.css$/,
	],
};

function filesIn(folder: string): Files {
	const files: Files = {};
	walk(packageFile(folder), ({ file, relative, kind, name }) => {
		if (name.startsWith('.') || BUILT.test(relative)) return false;
		if (kind === 'file') files[relative] = readFileSync(file);
		return true;
	});
	return files;
}

function edit(files: Files, name: string, change: (text: string) => string): void {
	files[name] = Buffer.from(change(String(files[name])));
}

/** A JSON merge patch, as in RFC 7396: objects merge, and null removes a key. */
function patched(base: unknown, patch: unknown): unknown {
	if (!isObject(base) || !isObject(patch)) return patch;
	const changed = Object.entries(patch).map(([key, value]) => [key, patched(base[key], value) ?? undefined]);
	return { ...base, ...Object.fromEntries(changed) };
}

/** Rewrites the list of components, and the documented template tags, to match the components that this starter has. */
function listOwnComponents(files: Files): void {
	const components = Object.keys(files).flatMap((name) => /^inc\/(\w+)\/Component\.php$/.exec(name)?.[1] ?? []);
	const code = components.map((name) => String(files[`inc/${name}/Component.php`])).join('');
	edit(files, 'inc/Theme.php', (text) =>
		text.replace(/(?:\t+new \w+\\Component\(\),\n)+/, () =>
			components.map((name) => `\t\t\tnew ${name}\\Component(),\n`).join(''),
		),
	);
	edit(files, 'inc/Template_Tags.php', (text) =>
		text
			.replace(/ \* @method \w+ +(\w+).*\n/g, (line, tag: string) => (code.includes(`'${tag}'`) ? line : ''))
			.replace(' *\n */', ' */'),
	);
}

function layOver(kind: keyof typeof SHARED, halyard: Files): Files {
	const shared = Object.entries(halyard)
		.filter(([name]) => SHARED[kind].some((pattern) => pattern.test(name)))
		// Halyard imports these partials into one sheet. In a block theme each is a sheet of its own.
		.map(([name, contents]) => [name.replace('/_blocks/', '/blocks/'), contents] as const);
	const files = { ...Object.fromEntries(shared), ...filesIn(`starters/${kind}`) };
	listOwnComponents(files);
	return files;
}

function blockTheme(halyard: Files): Files {
	const files = layOver('block', halyard);
	const design: unknown = JSON.parse(String(halyard['theme.json']));
	edit(files, 'theme.json', (patch) => `${JSON.stringify(patched(design, JSON.parse(patch)), null, '\t')}\n`);
	return files;
}

function childTheme(halyard: Files, parent: string): Files {
	const files = layOver('child', halyard);
	edit(files, THEME_HEADER_FILE, (header) => header.replace('PARENT', () => parent));
	// The parent may come from a starter too, and would then use the same placeholder namespace until it is bundled.
	for (const name of Object.keys(files).filter((file) => file.endsWith('.php')))
		edit(files, name, (code) => code.replaceAll('WP_Rig\\WP_Rig', '$&\\Child'));
	edit(files, 'inc/functions.php', (code) => code.replace('get_template_directory', 'get_stylesheet_directory'));
	return files;
}

/** A starter theme's sources, by their path in a new project. */
export function starterFiles(starter: Starter = { kind: 'classic' }): Files {
	let files = filesIn('theme');
	if (starter.kind === 'block') files = blockTheme(files);
	if (starter.kind === 'child') files = childTheme(files, starter.parent);
	return Object.fromEntries(Object.entries(files).map(([name, contents]) => [`theme/${name}`, contents]));
}
