// The layout of a site's folder, and the steps that fill it: WordPress, its config, and links to themes and plugins.
import { createHash, randomBytes } from 'node:crypto';
import {
	constants,
	cpSync,
	existsSync,
	lstatSync,
	mkdirSync,
	readdirSync,
	readFileSync,
	readlinkSync,
	renameSync,
	rmSync,
	symlinkSync,
	unlinkSync,
	writeFileSync,
} from 'node:fs';
import path from 'node:path';
import { packageFile } from '../disk/installation.ts';
import { phpString } from '../parsers/php/literal.ts';

/** The folder that is served. The database, the log and the password lie beside it, out of a browser's reach. */
export const documentRoot = (site: string): string => path.join(site, 'wordpress');
export const contentFolder = (site: string): string => path.join(documentRoot(site), 'wp-content');
export const uploadsFolder = (site: string): string => path.join(contentFolder(site), 'uploads');
export const databaseFolder = (site: string): string => path.join(site, 'database');
export const databaseFile = (site: string): string => path.join(databaseFolder(site), 'wordpress.sqlite');
/** Says for which settings the site was last started, so that `wp` need not start it again. */
export const readyFile = (site: string): string => path.join(site, 'ready-for-wp');
export const logFile = (site: string): string => path.join(site, 'debug.log');
const loginFile = (site: string): string => path.join(site, 'login-link');
export const tracesFolder = (site: string): string => path.join(site, 'traces');

export const phpFile = (name: string): string => packageFile(`gulp/site/php/${name}`);

// Copies and not links, so that nothing done in one site can reach the cache that all sites share.
const COPY = { recursive: true, dereference: true, mode: constants.COPYFILE_FICLONE };

function replace(source: string, target: string): void {
	rmSync(target, { recursive: true, force: true });
	cpSync(source, target, COPY);
}

/**
 * Copies WordPress into the site, as an update does. wp-content is the user's, so it only gains the bundled themes
 * and translations that it lacks.
 */
export function copyCore(core: string, site: string): void {
	for (const name of readdirSync(core)) {
		const isCore = /^(wp-admin|wp-includes|(index|xmlrpc|wp-(?!config).*)\.php)$/.test(name);
		if (isCore) replace(path.join(core, name), path.join(documentRoot(site), name));
	}
	for (const name of ['themes', 'plugins']) mkdirSync(path.join(contentFolder(site), name), { recursive: true });

	const themes = path.join(core, 'wp-content', 'themes');
	for (const name of lstatSync(themes, { throwIfNoEntry: false }) ? readdirSync(themes) : []) {
		const target = path.join(contentFolder(site), 'themes', name);
		const isWanted = name.startsWith('twenty') && !lstatSync(target, { throwIfNoEntry: false });
		if (isWanted) cpSync(path.join(themes, name), target, COPY);
	}
	const languages = path.join(core, 'wp-content', 'languages');
	if (existsSync(languages)) cpSync(languages, path.join(contentFolder(site), 'languages'), { ...COPY, force: false });
}

export function copySqlite(plugin: string, site: string): void {
	replace(plugin, path.join(contentFolder(site), 'sqlite'));
	const dropIn = readFileSync(path.join(plugin, 'db.copy'), 'utf8')
		.replace(`'{SQLITE_IMPLEMENTATION_FOLDER_PATH}'`, `__DIR__ . '/sqlite'`)
		.replaceAll('{SQLITE_PLUGIN}', 'sqlite-database-integration/load.php');
	writeFileSync(path.join(contentFolder(site), 'db.php'), dropIn);
}

/** Writes wp-config.php and the PHP of ours that every request loads. All are made anew at each start. */
export function configure(site: string, settings: Record<string, unknown>): void {
	const template = readFileSync(phpFile('wp-config.php'), 'utf8');
	const values = `json_decode( ${phpString(JSON.stringify(settings))}, true )`;
	const config = template.replace('$themewright = array();', () => `$themewright = ${values};`);
	writeFileSync(path.join(documentRoot(site), 'wp-config.php'), config, { mode: 0o600 });
	cpSync(phpFile('must-use.php'), path.join(contentFolder(site), 'mu-plugins', 'themewright.php'));
	cpSync(phpFile('before-edit.php'), path.join(contentFolder(site), 'mu-plugins', 'themewright-before-edit.php'));
	cpSync(phpFile('move.php'), path.join(site, 'move.php'));
	for (const file of [loginFile(site), readyFile(site)]) rmSync(file, { force: true });
	rmSync(tracesFolder(site), { recursive: true, force: true });
	if (!settings.trace) return;
	mkdirSync(tracesFolder(site));
	cpSync(phpFile('trace.php'), path.join(site, 'trace.php'));
}

/** Links a folder into the site, and returns the link's path. */
export function linkFolder(link: string, folder: string): string {
	const existing = lstatSync(link, { throwIfNoEntry: false });
	if (existing?.isSymbolicLink()) unlinkSync(link);
	// A real folder of that name came with WordPress or was uploaded. It may hold edits, so it is renamed and kept.
	else if (existing) renameSync(link, `${link}-replaced-${Date.now()}`);
	// A junction needs no privileges on Windows, and is an ordinary link elsewhere.
	symlinkSync(folder, link, 'junction');
	return link;
}

/** Removes links to these folders. A killed run may have left one under a name that the theme no longer has. */
export function unlinkThemes(site: string, folders: string[]): void {
	const themes = path.join(contentFolder(site), 'themes');
	for (const entry of readdirSync(themes, { withFileTypes: true })) {
		const link = path.join(themes, entry.name);
		if (entry.isSymbolicLink() && folders.includes(path.resolve(readlinkSync(link)))) unlinkSync(link);
	}
}

export const linkTheme = (site: string, name: string, folder: string): string =>
	linkFolder(path.join(contentFolder(site), 'themes', name), folder);

export const linkPlugin = (site: string, name: string, folder: string): string =>
	linkFolder(path.join(contentFolder(site), 'plugins', name), folder);

/** The query of a link that logs in once, within ten minutes. php/must-use.php honours it. */
export function loginQuery(site: string): string {
	const token = randomBytes(24).toString('hex');
	writeFileSync(loginFile(site), createHash('sha256').update(token).digest('hex'), { mode: 0o600 });
	return `?themewright-login=${token}`;
}
