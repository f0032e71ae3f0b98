// Visits the site before and after the swap, to learn whether the release has broken a page.
import { randomBytes } from 'node:crypto';
import { forEach } from './folders.ts';

const MOST_PAGES = 10;
const TIMEOUT_MS = 30_000;

export interface Answer {
	/** 0 where there was none. */
	status: number;
	/** Where its redirects led. */
	url: URL;
	body: string;
	/** From .maintenance, to a request with the pass: OPcache's seconds between two looks, or "never". */
	opcache: string | null;
}

export async function visit(address: URL, pass?: string): Promise<Answer> {
	const url = new URL(address);
	// A page cache would answer with the old release's page.
	url.searchParams.set('themewright', randomBytes(6).toString('hex'));
	try {
		const headers = { 'cache-control': 'no-cache', ...(pass && { 'x-themewright-deploy': pass }) };
		const reply = await fetch(url, { headers, signal: AbortSignal.timeout(TIMEOUT_MS) });
		const opcache = reply.headers.get('x-themewright-opcache');
		return { status: reply.status, url: new URL(reply.url), body: await reply.text(), opcache };
	} catch {
		return { status: 0, url, body: '', opcache: null };
	}
}

/** A 404 page is the theme's work too. */
const works = ({ status }: Answer): boolean => status === 200 || status === 404;

/** A fatal error after the first output leaves the status at 200. */
const isWhole = ({ body }: Answer): boolean => /<\/html>/i.test(body) && !/class=["']wp-die-message/.test(body);

/** Pages that the home page links to, one of each shape of address first. A link with a query might do something. */
function linksOn({ body, url: home }: Answer): URL[] {
	const links = [...body.matchAll(/<a\s[^>]*?href=["']([^"'#]+)/gi)].flatMap(
		([, href = '']) => URL.parse(href, home.href) ?? [],
	);
	const isPage = ({ origin, pathname, search }: URL): boolean =>
		origin === home.origin &&
		!/\/wp-|\.\w+$|log-?out|\/feed\b/.test(pathname) &&
		/^(\?(p|page_id|cat|author)=\d+)?$/.test(search);
	const pages = [...new Map(links.filter(isPage).map((url) => [url.href, url])).values()];
	const shapeOf = ({ pathname, search }: URL): string =>
		pathname.replace(/[^/]+\/?$|\d+/g, '*') + search.replace(/\d+/, '');
	const firsts = pages.filter((url) => pages.find((other) => shapeOf(other) === shapeOf(url)) === url);
	return [...firsts, ...pages].filter(({ pathname, search }) => pathname + search !== home.pathname);
}

export type Pages = Map<string, Answer>;

/** The pages that work now: the home page, a search, a missing page, those of `verify.urls`, and some that home links to. */
export async function workingPages(home: URL, addresses: readonly string[]): Promise<Pages> {
	const first = await visit(home);
	const base = new URL(home.href.replace(/\/?(\?.*)?$/, '/'));
	const fixed = ['?s=a', 'no-such-page/', ...addresses.map((address) => `.${address}`)].map(
		(address) => new URL(address, base).href,
	);
	const linked = [...new Set(linksOn(first).map(({ href }) => href))].slice(0, MOST_PAGES - 3);
	const pages: Pages = new Map([[home.href, first]]);
	for (const address of first.status === 0 ? [] : new Set([...fixed, ...linked]))
		pages.set(address, await visit(new URL(address)));
	// A site that answers 404 to everything is not this one.
	const working = [...pages].filter(([, answer]) => works(answer));
	return new Map(working.some(([, { status }]) => status === 200) ? working : []);
}

function whatBroke(before: Answer, after: Answer): string | undefined {
	if (after.status === 0) return 'gives no answer';
	if (!works(after) || after.status > before.status) return `answers with HTTP ${after.status}`;
	return isWhole(before) && !isWhole(after) ? 'is empty or cut short' : undefined;
}

/** A line for each page that worked and now fails twice in a row. */
export async function brokenPages(pages: Pages, pass?: string): Promise<string[]> {
	const broken: string[] = [];
	await forEach(pages, async ([address, before]) => {
		const look = async (): Promise<string | undefined> => whatBroke(before, await visit(new URL(address), pass));
		const reason = (await look()) && (await look());
		if (reason) broken.push(`${address} ${reason}`);
	});
	return broken.sort();
}
