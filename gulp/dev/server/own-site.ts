import http from 'node:http';
import https from 'node:https';
import { codeOf, messageOf, UserError } from '../../disk/diagnostic.ts';

const SECONDS_TO_ANSWER = 10;

interface Answer {
	status?: number;
	redirect?: URL | null;
	failure?: string;
}

export function ask(url: URL, signal?: AbortSignal): Promise<Answer> {
	return new Promise((resolve) => {
		// Local sites nearly always have a self-signed certificate.
		const options = {
			method: 'HEAD',
			agent: false,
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
		const { status, redirect, failure } = await ask(url, signal);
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
