import { readFileSync } from 'node:fs';
import path from 'node:path';
import { headerField } from '../../../config/header.ts';
import { UserError } from '../../../disk/diagnostic.ts';
import { isFile, relativePath } from '../../../disk/paths.ts';
import { readText } from '../../../disk/text.ts';
import { walk } from '../../../disk/walk.ts';
import { isReleaseOutput } from '../../../release/select/earlier-releases.ts';
import { chooseStarter } from '../../starter-choice.ts';
import { starterFiles } from '../../starter.ts';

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
