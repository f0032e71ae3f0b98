// The user's own site, named by `proxyURL`, as the dev server's backend.
import { randomUUID } from 'node:crypto';
import { rmSync, writeFileSync } from 'node:fs';
import http from 'node:http';
import https from 'node:https';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Project } from '../../config/project.ts';
import { activeTheme, allProjects } from '../../config/projects.ts';
import { codeOf, type Diagnostic, messageOf, UserError } from '../../disk/diagnostic.ts';
import { relativePath } from '../../disk/paths.ts';
import { mountName } from '../../site/mount.ts';
import { MAX_HEADER_BYTES } from '../../site/port.ts';
import { type Backend, cachedPatterns } from './backend.ts';
import type { Pages } from './pages.ts';

const SECONDS_TO_ANSWER = 10;

interface Answer {
	status?: number;
	redirect?: URL | null;
	failure?: string;
}

function requestHead(url: URL, signal?: AbortSignal): Promise<Answer> {
	return new Promise((resolve) => {
		// Local sites nearly always have a self-signed certificate.
		const options = {
			method: 'HEAD',
			agent: false,
			maxHeaderSize: MAX_HEADER_BYTES,
			rejectUnauthorized: false,
			timeout: SECONDS_TO_ANSWER * 1000,
			signal,
		};
		const request = (url.protocol === 'https:' ? https : http).request(url, options, ({ statusCode, headers }) => {
			resolve({ status: statusCode, redirect: headers.location ? URL.parse(headers.location, url.href) : null });
			request.destroy();
		});
		request.on('timeout', () => request.destroy(new Error(`silent for ${SECONDS_TO_ANSWER} seconds`)));
		request.on('error', (error) => resolve({ failure: codeOf(error) ?? messageOf(error) })).end();
	});
}

function candidatesFor(setting: string): URL[] {
	const addresses = setting.includes('://')
		? [setting]
		: ['http', 'https'].map((scheme) => `${scheme}://${setting.replace(/^\/\//, '')}`);
	return addresses.map((address) => {
		const url = URL.parse(address);
		if (!url || !/^https?:$/.test(url.protocol)) {
			throw new UserError({
				message: `dev.browserSync.proxyURL is "${setting}", which is not an address such as "mysite.test" or "https://localhost:8443/blog".`,
			});
		}
		return new URL(url.pathname.replace(/\/*$/, '/'), url.origin);
	});
}

/** Finds where the site that `proxyURL` names really answers. Its path, which ends in a slash, is WordPress's folder. */
export async function findOwnSite(setting: string, signal?: AbortSignal): Promise<{ url: URL; warning?: string }> {
	const candidates = candidatesFor(setting.trim());
	const tried: string[] = [];
	for (const url of candidates) {
		const { status, redirect, failure } = await requestHead(url, signal);
		signal?.throwIfAborted();
		// 400 is what a port that speaks HTTPS says to plain HTTP.
		if (failure ?? (status === 400 && url !== candidates.at(-1))) {
			tried.push(`${url.href} (${failure ?? 'HTTP 400'})`);
			continue;
		}
		if (!redirect || redirect.origin === url.origin) return { url };
		if (redirect.hostname === url.hostname && redirect.protocol === 'https:')
			return { url: new URL(url.pathname, redirect) };
		const warning = `${url.href} redirects to ${redirect.origin}, which leads out of the proxy. If that is the site's address, put it in dev.browserSync.proxyURL.`;
		return { url, warning };
	}
	throw new UserError({
		message: `No site answers at ${tried.join(' or ')}. Start it, correct dev.browserSync.proxyURL, or remove that setting to use the embedded WordPress.`,
	});
}

/** Warns if the site runs a copy of the theme. It writes a temporary file into the theme, and asks the site for it. */
export async function runsACopy(project: Project, site: URL, loaded: ReadonlySet<string>): Promise<Diagnostic[]> {
	// A plugin's header file is PHP, which a request would run.
	if (project.kind === 'plugin') return [];
	const { theme, root } = project.paths;
	const inside = theme === root ? '' : `${relativePath(root, theme)}/`;
	const seen = [...loaded].flatMap((address) => /^.*?\/themes\/[^/]+\//.exec(address)?.[0] ?? []);
	const usual = [mountName(project), path.basename(root)].map(
		(name) => `wp-content/themes/${encodeURIComponent(name)}/`,
	);
	const themeUrls = [...new Set(seen.length > 0 ? seen : usual)].flatMap((themeUrl) => [
		...new Set([themeUrl, themeUrl + inside]),
	]);
	const statuses = (name: string): Promise<(number | undefined)[]> =>
		Promise.all(
			themeUrls.map(
				async (themeUrl) => (await requestHead(new URL(site.origin + new URL(themeUrl + name, site).pathname))).status,
			),
		);
	const themeUrl = themeUrls[(await statuses(project.header.name)).indexOf(200)];
	if (!themeUrl) return [];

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
	const message = `The site runs a copy of the theme, at ${themeUrl}, so saves here cannot show. Put a link to this folder in its place.`;
	return [{ severity: 'warning', message }];
}

export function ownBackend(project: Project, url: URL, pages: Pages): Backend {
	const patterns = cachedPatterns(project);
	let knownFiles = -1;
	let hasWarned = false;
	return {
		url,
		rows: [['Proxying', url.href]],
		async whyNotShown(update) {
			if (update.project.paths.root !== activeTheme(allProjects(project))?.paths.root) return patterns(update);
			// The first page load shows where the site keeps the theme, so a check from before that is repeated.
			const isDue = !hasWarned && knownFiles !== Math.sign(pages.themeFiles.size);
			knownFiles = Math.sign(pages.themeFiles.size);
			const copy = isDue ? await runsACopy(update.project, url, pages.themeFiles) : [];
			hasWarned ||= copy.length > 0;
			return [...copy, ...patterns(update)];
		},
	};
}
