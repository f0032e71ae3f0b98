// The site behind the proxy: the embedded one, or the user's own.
import type { Project } from '../../config/project.ts';
import type { Diagnostic } from '../../disk/diagnostic.ts';
import type { Update } from '../watch/rebuilder.ts';
import type { Pages } from './pages.ts';
import { cachedPatterns, runsACopy } from './unseen.ts';

export interface Backend {
	url: URL;
	/** What the banner says about it. */
	rows: [label: string, value: string][];
	/** The query that logs in, where we can. */
	login?: () => string;
	/** Why a change cannot show on it. */
	obstacles: (update: Update) => Promise<Diagnostic[]>;
	/** Called once the banner is out. */
	greet?: () => Promise<void>;
	stop?: () => Promise<void>;
}

export function ownBackend(project: Project, url: URL, pages: Pages): Backend {
	const patterns = cachedPatterns(project);
	let knownFiles = -1;
	let hasWarned = false;
	return {
		url,
		rows: [['Proxying', url.href]],
		async obstacles(update) {
			// The first page shows where the site has its theme, so a guess from before that is tried again.
			const isDue = !hasWarned && knownFiles !== Math.sign(pages.themeFiles.size);
			knownFiles = Math.sign(pages.themeFiles.size);
			const copy = isDue ? await runsACopy(update.project, url, pages.themeFiles) : [];
			hasWarned ||= copy.length > 0;
			return [...copy, ...patterns(update)];
		},
	};
}
