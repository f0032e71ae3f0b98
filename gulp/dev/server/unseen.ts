// Why a save may not show on the site.
import { randomUUID } from 'node:crypto';
import { readdirSync, rmSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Project } from '../../config/project.ts';
import type { Diagnostic } from '../../disk/diagnostic.ts';
import { isFile, isFolder, isWithin, relativePath } from '../../disk/paths.ts';
import { readText } from '../../disk/text.ts';
import { mountName } from '../../site/mount.ts';
import { labelOf, type Saved } from '../../site/saved.ts';
import type { Update } from '../watch/rebuilder.ts';
import { ask } from './own-site.ts';

/** Pages load a minified twin of what changed, which nothing has built again. */
export function staleTwins({ project, sources, outputs }: Update, loaded: ReadonlySet<string>): Diagnostic[] {
	const { theme } = project.paths;
	const changed = [...sources, ...outputs];
	const isLoaded = (file: string): boolean =>
		[...loaded].some((address) => address.endsWith(encodeURI(`/${relativePath(theme, file)}`)));
	return changed.flatMap((file): Diagnostic[] => {
		const twin = file.replace(/\.(css|js)$/, '.min.$1');
		if (changed.includes(twin) || !isFile(twin) || !isLoaded(twin) || isLoaded(file)) return [];
		const message = `Pages load ${path.basename(twin)}, which this save did not change. Build that too, or set SCRIPT_DEBUG if the theme goes by it.`;
		return [{ severity: 'warning', file, message, frame: '' }];
	});
}

/** The kind and slug under which the Site Editor would keep its own version of a file. */
export function editorNameOf({ paths }: Project, file: string): Pick<Saved, 'kind' | 'slug'> | undefined {
	const name = relativePath(paths.theme, file);
	if (name === 'theme.json') return { kind: 'styles', slug: '' };
	const [, folder, slug = ''] = /^(templates|parts|block-templates|block-template-parts)\/(.+)\.html$/.exec(name) ?? [];
	return folder ? { kind: folder.endsWith('parts') ? 'part' : 'template', slug } : undefined;
}

export function overridden({ project, sources }: Update, saved: Saved[]): Diagnostic[] {
	return sources.flatMap((file): Diagnostic[] => {
		const name = editorNameOf(project, file);
		const item = saved.find(({ kind, slug }) => kind === name?.kind && (kind === 'styles' || slug === name.slug));
		if (!item) return [];
		const message = `What the Site Editor saved for ${labelOf(item)} wins over this file. Run pull, or reset it there.`;
		return [{ severity: item.kind === 'styles' ? 'note' : 'warning', file, message }];
	});
}

/** Returns the test for saves that WordPress's cache of patterns hides. That holds their list and headers, not their markup. */
export function cachedPatterns({ paths }: Project): (update: Update) => Diagnostic[] {
	const folder = path.join(paths.theme, 'patterns');
	const headerOf = (file: string): string | undefined => (isFile(file) ? readText(file).split('*/')[0] : undefined);
	const isPattern = (file: string): boolean => isWithin(folder, file) && file.endsWith('.php');
	const names = isFolder(folder) ? readdirSync(folder, { recursive: true, encoding: 'utf8' }) : [];
	const headers = new Map(
		names
			.map((name) => path.join(folder, name))
			.filter(isPattern)
			.map((file) => [file, headerOf(file)]),
	);
	const message =
		"WordPress caches the list of patterns and their headers, unless the site's WP_DEVELOPMENT_MODE is 'theme'.";
	return ({ sources }) =>
		sources.filter(isPattern).flatMap((file): Diagnostic[] => {
			const before = headers.get(file);
			headers.set(file, headerOf(file));
			return before === headers.get(file) ? [] : [{ severity: 'note', file, message }];
		});
}

/** Finds out whether the user's own site runs this very folder, by asking it for a file that lies there for a moment. */
export async function runsACopy(project: Project, site: URL, loaded: ReadonlySet<string>): Promise<Diagnostic[]> {
	const { theme, root } = project.paths;
	const inside = theme === root ? '' : `${relativePath(root, theme)}/`;
	const seen = [...loaded].flatMap((address) => /^.*?\/themes\/[^/]+\//.exec(address)?.[0] ?? []);
	const usual = [mountName(project), path.basename(root)].map(
		(name) => `wp-content/themes/${encodeURIComponent(name)}/`,
	);
	const places = [...new Set(seen.length > 0 ? seen : usual)].flatMap((place) => [...new Set([place, place + inside])]);
	const statuses = (name: string): Promise<(number | undefined)[]> =>
		Promise.all(
			places.map(async (place) => (await ask(new URL(site.origin + new URL(place + name, site).pathname))).status),
		);
	const place = places[(await statuses('style.css')).indexOf(200)];
	if (!place) return [];

	const name = `themewright-${randomUUID()}.tmp`;
	writeFileSync(path.join(theme, name), '');
	try {
		// A container's folder may follow a moment late.
		for (const wait of [0, 500, 1500]) {
			await sleep(wait);
			if ((await statuses(name)).some((status) => status !== 404)) return [];
		}
	} finally {
		rmSync(path.join(theme, name), { force: true });
	}
	const message = `The site runs a copy of the theme, at ${place}, so saves here cannot show. Put a link to this folder in its place.`;
	return [{ severity: 'warning', message }];
}
