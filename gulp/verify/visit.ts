import { messageOf } from '../disk/diagnostic.ts';
import type { Site } from '../site/site.ts';

/** One request to make. php/addresses.php lists them, and php/probe.php acts on their fields. */
export interface Visit {
	address: string;
	/** What is special about this request for the address. */
	as?: string;
	isAdmin?: boolean;
	isRtl?: boolean;
	isFeed?: boolean;
	showsBlocks?: boolean;
	recordsOutput?: boolean;
	isRepeatable?: boolean;
	/** The key of the config that asked for it, and the folder of the project whose config that is. */
	setting?: string;
	about?: string;
}

export interface Page {
	visit: Visit;
	/** Names the visit, in traces and to the user. */
	label: string;
	/** Where its redirects led. */
	url: URL;
	status: number;
	type: string;
	body: string;
	/** Why there is no whole answer. */
	failure?: string;
}

export interface Visitor {
	site: Site;
	cookie: string;
	/** In seconds. */
	timeout: number;
	/** The folders below wp-content/ of what is tried. */
	folders: string[];
}

const MAX_REDIRECTS = 10;

export const isTimeout = (error: unknown): boolean => error instanceof Error && error.name === 'TimeoutError';

export const labelOf = ({ address, as }: Visit): string => (as ? `${address} (${as})` : address);

/** Tells php/probe.php what the request is for. */
export const headerFor = (visit: Visit, timeout: number): Record<string, string> => ({
	'x-themewright-visit': encodeURIComponent(JSON.stringify({ ...visit, label: labelOf(visit), timeout })),
});

/** Whether it is a page that a visitor's browser would show. */
export const isForVisitors = ({ visit, failure, status, type, url }: Page): boolean =>
	!(visit.isAdmin || visit.showsBlocks || failure || url.pathname.endsWith('/wp-login.php')) &&
	/^[24]/.test(String(status)) &&
	type.includes('html');

/** Asks for a page, and follows its redirects for as long as they stay on the site. */
export async function openPage({ site, cookie, timeout }: Visitor, visit: Visit): Promise<Page> {
	const page: Page = {
		visit,
		label: labelOf(visit),
		url: new URL(site.url + visit.address),
		status: 0,
		type: '',
		body: '',
	};
	const headers = { ...headerFor(visit, timeout), ...(visit.isAdmin && { cookie }) };
	const signal = AbortSignal.timeout(timeout * 1000);
	try {
		for (let hops = 0; hops <= MAX_REDIRECTS; hops++) {
			const reply = await fetch(page.url, { headers, signal, redirect: 'manual' });
			Object.assign(page, {
				status: reply.status,
				type: reply.headers.get('content-type') ?? '',
				body: await reply.text(),
			});
			const location = reply.status >= 300 && reply.status < 400 && reply.headers.get('location');
			if (!location || new URL(location, page.url).origin !== site.url) return page;
			page.url = new URL(location, page.url);
		}
		return { ...page, failure: 'redirects without end' };
	} catch (error) {
		const reason = messageOf((error as Error).cause ?? error);
		return {
			...page,
			status: 0,
			failure: isTimeout(error) ? `gave no answer in ${timeout} seconds` : `broke off (${reason})`,
		};
	}
}

/** Opens pages, two at a time where PHP can. It stops after one that got no answer, which may hold up the server. */
export async function openPages(visitor: Visitor, visits: Visit[], onPage: () => void): Promise<Page[]> {
	const pages: Page[] = [];
	const waiting = [...visits];
	async function work(): Promise<void> {
		for (let visit = waiting.shift(); visit; visit = waiting.shift()) {
			const page = await openPage(visitor, visit);
			pages.push(page);
			onPage();
			if (page.status === 0) waiting.length = 0;
		}
	}
	const hasWorkers = visitor.site.runtime === 'native' && process.platform !== 'win32';
	await Promise.all(hasWorkers ? [work(), work()] : [work()]);
	return pages.sort((a, b) => visits.indexOf(a.visit) - visits.indexOf(b.visit));
}
