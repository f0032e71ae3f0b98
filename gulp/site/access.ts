// Decides which hosts get an answer and which files stay private. The dev proxy and the site's own server both use it.
import { cpSync, readdirSync, realpathSync, rmSync } from 'node:fs';
import type { IncomingMessage, RequestListener, ServerResponse } from 'node:http';
import { isIP } from 'node:net';
import path from 'node:path';
import { unescape } from 'node:querystring';
import type { Project } from '../config/project.ts';
import { allProjects } from '../config/projects.ts';
import { messageOf } from '../disk/diagnostic.ts';
import { isFolder, isWithin } from '../disk/paths.ts';
import { secretJudge, type SecretKind } from '../disk/secrets.ts';
import { isComposerPackage } from '../disk/third-party.ts';
import { walk } from '../disk/walk.ts';
import { configuredSecrets } from '../engine/secrets.ts';
import { EXCLUSIONS, PROJECT_EXCLUSIONS } from '../release/select/exclusions.ts';
import type { ServerSettings } from './php-server.ts';
import { contentFolder } from './site-files.ts';

/** Plain JSON, so that it can be passed to the PHP server's process. */
export interface Access {
	/** The allowed hosts besides localhost. A name that starts with a dot covers its subdomains too. */
	hosts: string[];
	secrets: [file: string, kind: SecretKind][];
	/**
	 * The project's folder and its release folder. If the theme is the project's root, their files are not the theme's.
	 */
	root?: string;
	dist?: string;
	/** The folders of its `projects`, which may lie inside the theme. */
	projects?: string[];
}

export const NO_PROJECT: Access = { hosts: [], secrets: [] };

export const accessOf = (project: Project): Access => ({
	hosts: project.config.dev.browserSync.allowedHosts,
	secrets: allProjects(project).flatMap(configuredSecrets),
	root: project.paths.root,
	dist: project.paths.dist,
	projects: project.projects.map(({ paths }) => paths.root),
});

/** Guards against DNS rebinding: any web page can point its own host name at this machine, but not an IP address. */
export function isAllowedHost({ hosts }: Access, header = ''): boolean {
	const name = /^([\w.-]+|\[[\da-f:.]+\])(:\d+)?$/.exec(header.toLowerCase())?.[1]?.replace(/^\[|[\].]$/g, '');
	if (!name) return false;
	const covers = (host: string): boolean => (host.startsWith('.') ? `.${name}`.endsWith(host) : name === host);
	return isIP(name) > 0 || ['.localhost', ...hosts].some((host) => covers(host.toLowerCase()));
}

const HIDDEN = /\/(\.(?!well-known\/|pnpm\/)|config\.local\.json)|\0/i;

/** Whether a file in a theme's or plugin's folder must not be served. That folder may be a whole project. */
function isPrivateFile({ secrets }: Access, folder: string, relative: string): boolean {
	try {
		return HIDDEN.test(`/${relative}`) || Boolean(secretJudge(folder, secrets).secretOf(path.join(folder, relative)));
	} catch {
		// A file that cannot be read may be a secret.
		return true;
	}
}

/** The folders on this machine that `themes/heron` or `plugins/shop` in an address may stand for. */
type FoldersOf = (subpath: string) => string[];

function isPrivateAddress(access: Access, url: string, foldersOf: FoldersOf): boolean {
	const address = unescape(url.split(/[?#]/)[0] ?? '').replace(/[\\/]+/g, '/');
	if (!url.startsWith('/') || HIDDEN.test(address)) return true;
	// Every match counts, since a site's rewrite rules may drop the start of an address.
	return [...address.matchAll(/(?=\/((?:themes|plugins)[. ]*\/[^/]+)\/(.+))/gis)].some(
		([, subpath = '', inside = '']) => foldersOf(subpath).some((folder) => isPrivateFile(access, folder, inside)),
	);
}

/** Sends an error to a request that is not allowed. Returns whether it did. */
export function refuse(
	access: Access,
	request: IncomingMessage,
	response: ServerResponse,
	foldersOf: FoldersOf,
): boolean {
	const answer = (status: number, text: string): true => {
		response.writeHead(status, { 'content-type': 'text/plain; charset=utf-8' }).end(`${text}\n`);
		return true;
	};
	if (!isAllowedHost(access, request.headers.host))
		return answer(
			403,
			'Themewright does not answer to this host name. To allow it, add it to dev.browserSync.allowedHosts.',
		);
	return (
		isPrivateAddress(access, request.url ?? '', foldersOf) &&
		answer(404, 'Themewright serves no hidden files, keys, credentials, dumps or backups.')
	);
}

function copyThemeAlone(access: Access, theme: string, copy: string): void {
	const exclusions = [...EXCLUSIONS, ...(theme === access.root ? PROJECT_EXCLUSIONS : [])];
	walk(theme, ({ file, relative, kind, linksTo }) => {
		const label = kind === 'folder' ? `${relative}/` : relative;
		if (access.projects?.includes(file)) return false;
		// WordPress leaves Composer's folder out of an export anyway.
		if (file === access.dist || isComposerPackage(relative) || exclusions.some(([pattern]) => pattern.test(label)))
			return false;
		if ((linksTo && !isWithin(access.root ?? theme, linksTo)) || isPrivateFile(access, theme, relative)) return false;
		if (kind === 'file') cpSync(file, path.join(copy, relative), { dereference: true });
		return true;
	});
}

/**
 * The Site Editor's Export zips a theme's whole folder, and has no filter. So this makes copies without private files,
 * and php/must-use.php points the export at them. Returns the function that removes them.
 */
function prepareExport({ folder, access }: ServerSettings): () => void {
	const [themes, copies] = [path.join(contentFolder(folder), 'themes'), path.join(folder, 'export')];
	const remove = (): void => rmSync(copies, { recursive: true, force: true, maxRetries: 5 });
	remove();
	for (const entry of readdirSync(themes, { withFileTypes: true })) {
		const link = path.join(themes, entry.name);
		if (entry.isSymbolicLink() && isFolder(link))
			copyThemeAlone(access, realpathSync(link), path.join(copies, entry.name));
	}
	return remove;
}

/** Wraps the request handler of either PHP runtime. */
export function withAccessControl(settings: ServerSettings, serve: RequestListener): RequestListener {
	const foldersOf = (subpath: string): string[] => [path.join(contentFolder(settings.folder), subpath)];
	return (request, response) => {
		try {
			if (refuse(settings.access, request, response, foldersOf)) return;
			if (/wp-block-editor\/v1\/export/i.test(unescape(request.url ?? '')))
				response.once('close', prepareExport(settings));
		} catch (error) {
			return void response.writeHead(500, { 'content-type': 'text/plain' }).end(messageOf(error));
		}
		serve(request, response);
	};
}
