// What stands before PHP, on either runtime.
import { cpSync, readdirSync, realpathSync, rmSync } from 'node:fs';
import type { RequestListener } from 'node:http';
import path from 'node:path';
import { unescape } from 'node:querystring';
import { messageOf } from '../disk/diagnostic.ts';
import { isFolder, isWithin } from '../disk/paths.ts';
import { walk } from '../disk/walk.ts';
import { EXCLUSIONS, PROJECT_EXCLUSIONS } from '../release/select/exclusions.ts';
import { type Access, isPrivateFile, refuse } from './access.ts';
import type { ServerSettings } from './php-server.ts';
import { contentFolder } from './site-files.ts';

function copyThemeAlone(access: Access, theme: string, copy: string): void {
	const exclusions = [...EXCLUSIONS, ...(theme === access.root ? PROJECT_EXCLUSIONS : [])];
	walk(theme, ({ file, relative, kind, linksTo }) => {
		const label = kind === 'folder' ? `${relative}/` : relative;
		// WordPress would leave vendor/ out anyway.
		if (file === access.dist || label === 'vendor/' || exclusions.some(([pattern]) => pattern.test(label)))
			return false;
		if ((linksTo && !isWithin(access.root ?? theme, linksTo)) || isPrivateFile(access, theme, relative)) return false;
		if (kind === 'file') cpSync(file, path.join(copy, relative), { dereference: true });
		return true;
	});
}

/** The Site Editor's Export packs a theme's whole folder, with no filter. php/must-use.php points it at these copies. */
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

export function behindGate(settings: ServerSettings, serve: RequestListener): RequestListener {
	const foldersOf = (place: string): string[] => [path.join(contentFolder(settings.folder), place)];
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
