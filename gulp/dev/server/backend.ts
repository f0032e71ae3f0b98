// What the dev server needs from the site behind its proxy, and the reasons why a saved file may not show on that site.
import { readdirSync } from 'node:fs';
import path from 'node:path';
import type { Project } from '../../config/project.ts';
import { allProjects } from '../../config/projects.ts';
import type { Diagnostic } from '../../disk/diagnostic.ts';
import { isFile, isFolder, isWithin, relativePath } from '../../disk/paths.ts';
import { readText } from '../../disk/text.ts';
import { labelOf, type Saved } from '../../site/saved.ts';
import type { Update } from '../watch/rebuilder.ts';

export interface Backend {
	url: URL;
	/** The banner's rows about the site. */
	rows: [label: string, value: string][];
	/** Makes the query string of a link that logs in. Only the embedded site has one. */
	login?: () => string;
	/** The reasons why a change will not show on the site. */
	whyNotShown: (update: Update) => Promise<Diagnostic[]>;
	/** Says what the Site Editor has saved. It is called after the banner is printed. */
	announceSaved?: () => Promise<void>;
	stop?: () => Promise<void>;
}

/** Warns when pages load the minified copy of a changed file, and nothing has rebuilt that copy. */
export function staleMinifiedFiles({ project, sources, outputs }: Update, loaded: ReadonlySet<string>): Diagnostic[] {
	const { theme } = project.paths;
	const changed = [...sources, ...outputs];
	const isLoaded = (file: string): boolean =>
		[...loaded].some((address) => address.endsWith(encodeURI(`/${relativePath(theme, file)}`)));
	return changed.flatMap((file): Diagnostic[] => {
		const minified = file.replace(/\.(css|js)$/, '.min.$1');
		if (changed.includes(minified) || !isFile(minified) || !isLoaded(minified) || isLoaded(file)) return [];
		const message = `Pages load ${path.basename(minified)}, which this save did not change. Build that too, or set SCRIPT_DEBUG if the theme goes by it.`;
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

/** Warns about changed files that the Site Editor's saved version overrides. */
export function overridden({ project, sources }: Update, saved: Saved[]): Diagnostic[] {
	return sources.flatMap((file): Diagnostic[] => {
		const name = editorNameOf(project, file);
		const item = saved.find(({ kind, slug }) => kind === name?.kind && (kind === 'styles' || slug === name.slug));
		if (!item) return [];
		const message = `What the Site Editor saved for ${labelOf(item)} wins over this file. Run pull, or reset it there.`;
		return [{ severity: item.kind === 'styles' ? 'note' : 'warning', file, message }];
	});
}

/**
 * Returns a function that notes changes which WordPress's pattern cache hides. It caches the list of patterns and their
 * headers, but not their markup.
 */
export function cachedPatterns(lead: Project): (update: Update) => Diagnostic[] {
	const folders = allProjects(lead).map(({ paths }) => path.join(paths.theme, 'patterns'));
	const headerOf = (file: string): string | undefined => (isFile(file) ? readText(file).split('*/')[0] : undefined);
	const isPattern = (file: string): boolean =>
		folders.some((folder) => isWithin(folder, file)) && file.endsWith('.php');
	const filesIn = (folder: string): string[] =>
		readdirSync(folder, { recursive: true, encoding: 'utf8' }).map((name) => path.join(folder, name));
	const headers = new Map(
		folders
			.filter(isFolder)
			.flatMap(filesIn)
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
