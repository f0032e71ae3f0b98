import path from 'node:path';
import { sourceTextDomain } from '../../config/header.ts';
import { walk } from '../../disk/walk.ts';
import type { Run } from '../../engine/run.ts';
import { releaseSlug } from '../../release/rename/release-names.ts';

export interface PoSource {
	file: string;
	/** Its name without the extension. */
	stem: string;
	/** Missing where the name does not make it a translation of this theme, as with `woocommerce-de_DE.po`. */
	locale?: string;
}

/** WordPress's locales: `ja`, `de_DE`, `de_DE_formal`, `pt_PT_ao90`, `es_419`. */
const NAME = /^(?:(.+)-)?([a-z]{2,3}(?:_(?:[A-Z]{2}|\d{3}))?(?:_[a-z\d]+)?)$/;

/** The .po files in the languages folder. A translator may put either text domain, the sources' or the release's, in front. */
export async function findPoSources(run: Run): Promise<PoSource[]> {
	const { project } = run;
	const files: string[] = [];
	walk(project.paths.languages, ({ file, name, kind }) => {
		if (kind === 'file' && /^[^.].*\.po$/i.test(name)) files.push(file);
	});
	// A slug that cannot be released is for `bundle` to refuse.
	const shippedDomain = (): Promise<string | undefined> => releaseSlug(run).catch(() => undefined);
	const sources: PoSource[] = [];
	for (const file of files) {
		const stem = path.parse(file).name;
		const [, prefix, locale] = NAME.exec(stem) ?? [];
		const isOurs = !prefix || prefix === sourceTextDomain(project) || prefix === (await shippedDomain());
		sources.push({ file, stem, locale: isOurs ? locale : undefined });
	}
	return sources;
}
