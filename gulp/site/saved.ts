// Lists what the Site Editor has saved in a site's database.
import { runPhpFile } from './run-php.ts';
import type { Site } from './site.ts';

/** A template, part, pattern or set of global styles that is in the database, and not in the theme. */
export interface Saved {
	id: number;
	kind: 'template' | 'part' | 'pattern' | 'styles';
	slug: string;
	/** Differs after each change. */
	version: string;
}

export const savedInEditor = async (site: Pick<Site, 'folder' | 'url'>, theme: string): Promise<Saved[]> =>
	(await runPhpFile(site, 'saved.php', { input: theme, installing: true })) as Saved[];

export const labelOf = ({ kind, slug }: Saved): string =>
	kind === 'styles' ? 'the global styles' : `the ${kind} "${slug}"`;
