// Finds or downloads the WordPress that `dev.wordpress.core` names.
import { existsSync, readFileSync, statSync } from 'node:fs';
import path from 'node:path';
import { UserError } from '../disk/diagnostic.ts';
import { download, DownloadError, unpackFolder } from './download.ts';
import { hasNpmCore, NEWEST_NPM_CORE, NPM_CORES, type NpmCore, npmCore } from './pinned-packages.ts';
import { cacheName, type Installer, installOnce } from './user-cache.ts';

export interface Core {
	folder: string;
	isFromNpm: boolean;
	/** Why this is not the WordPress that was asked for. */
	warning?: string;
}

const HINT =
	'dev.wordpress.core is "latest", a version such as "6.8", "npm:7.1", "npm", or the folder, zip or URL of a WordPress.';

const versionFile = (folder: string): string => path.join(folder, 'wp-includes', 'version.php');
const isWordPress = (folder: string): boolean =>
	existsSync(versionFile(folder)) && existsSync(path.join(folder, 'wp-settings.php'));

const unpack = (zip: string, scratch: string): Promise<string> => unpackFolder(zip, scratch, 'WordPress', isWordPress);

function fromUrl(url: string, label: string, installer: Installer): Promise<string> {
	return installOnce(cacheName(`wordpress-${label}`, url), installer, (scratch) =>
		download(url, path.join(scratch, 'wordpress.zip'), installer, (zip) => unpack(zip, scratch)),
	);
}

async function fallBack(failure: string, installer: Installer): Promise<Core> {
	const use = async (name: NpmCore): Promise<Core> => ({
		folder: await npmCore(installer, name),
		isFromNpm: true,
		warning: `${failure}, so WordPress ${NPM_CORES[name].version} from npm is used.`,
	});
	return use(NEWEST_NPM_CORE).catch((error) => {
		if (!(error instanceof UserError)) throw error;
		// With no network at all, the older copy may still be in the cache.
		if (hasNpmCore(installer, 'npm')) return use('npm');
		throw new UserError(error.diagnostics.map((one) => ({ ...one, message: `${failure}, and ${one.message}` })));
	});
}

async function fromWordPressOrg(version: string, installer: Installer): Promise<Core> {
	const host = (installer.env.THEMEWRIGHT_WORDPRESS_MIRROR || 'https://wordpress.org').replace(/\/$/, '');
	// The first release of 6.8 is called 6.8, not 6.8.0.
	const file = version === 'latest' ? 'latest.zip' : `wordpress-${version.replace(/^(\d+\.\d+)\.0$/, '$1')}.zip`;
	try {
		return { folder: await fromUrl(`${host}/${file}`, version, installer), isFromNpm: false };
	} catch (error) {
		if (!(error instanceof DownloadError)) throw error;
		if (error.status === 404 && version !== 'latest') {
			throw new UserError({ message: `${host} has no WordPress ${version}.`, hint: HINT });
		}
		return fallBack(`Could not download ${host}/${file} (${error.message})`, installer);
	}
}

async function fromAddress(address: string, root: string, installer: Installer): Promise<string> {
	if (/^https?:\/\//i.test(address)) return fromUrl(address, 'url', installer);
	const file = path.resolve(root, address);
	if (statSync(file, { throwIfNoEntry: false })?.isFile()) {
		return installOnce(cacheName('wordpress-zip', readFileSync(file)), installer, (scratch) => unpack(file, scratch));
	}
	if (isWordPress(file)) return file;
	throw new DownloadError(existsSync(file) ? 'the folder holds no WordPress' : 'there is no such file or folder');
}

export const coreVersion = ({ folder }: Core): string =>
	/\$wp_version\s*=\s*['"]([^'"]+)/.exec(readFileSync(versionFile(folder), 'utf8'))?.[1] ?? '0';

/** WordPress reads "6.8.0" as "6.8". */
export const isAtLeast = (core: Core, version: string): boolean =>
	coreVersion(core).localeCompare(version.replace(/^(\d+\.\d+)\.0$/, '$1'), 'en', { numeric: true }) >= 0;

function requireSqliteSupport(core: Core): Core {
	if (isAtLeast(core, '6.4')) return core;
	throw new UserError({
		message: `WordPress ${coreVersion(core)} cannot run on SQLite, which needs 6.4 or later.`,
		hint: 'Choose a later dev.wordpress.core, or set dev.browserSync.proxyURL to a site of your own.',
	});
}

/** The WordPress that `dev.wordpress.core` names. A path in it is relative to `root`. */
export async function findCore(setting: string, root: string, installer: Installer): Promise<Core> {
	if (Object.hasOwn(NPM_CORES, setting))
		return { folder: await npmCore(installer, setting as NpmCore), isFromNpm: true };
	if (setting.startsWith('npm:')) throw new UserError({ message: `There is no WordPress "${setting}".`, hint: HINT });
	if (/^(latest|\d+(\.\d+){1,2}(-(beta|RC)\d+)?)$/.test(setting))
		return requireSqliteSupport(await fromWordPressOrg(setting, installer));
	try {
		return requireSqliteSupport({ folder: await fromAddress(setting, root, installer), isFromNpm: false });
	} catch (error) {
		if (!(error instanceof DownloadError)) throw error;
		throw new UserError({ message: `Cannot use "${setting}" as WordPress (${error.message}).`, hint: HINT });
	}
}
