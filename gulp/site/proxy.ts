// The user's HTTP proxy: downloads go through it, and requests to the embedded site never do.
import { readFileSync } from 'node:fs';
import type { Dispatcher } from 'undici';
import { UserError } from '../disk/diagnostic.ts';
import { isFile } from '../disk/paths.ts';
import { LOOPBACK } from './port.ts';
import type { Installer } from './user-cache.ts';

type Env = Installer['env'];

/** The first of these variables that is set, in either case, with its value. npm writes "false" for no proxy. */
function firstSet(env: Env, names: string[]): [name: string, value: string] {
	const name = names.flatMap((one) => [one, one.toUpperCase()]).find((one) => env[one] && env[one] !== 'false');
	return name ? [name, env[name]?.trim() ?? ''] : ['', ''];
}

/** In npm's order. Its own settings are in the environment of all that `npx` and `npm run` start. */
function proxyFor(url: string, env: Env): string {
	const forPlain = /^https:/i.test(url) ? [] : ['http_proxy'];
	const [name, value] = firstSet(env, ['npm_config_https_proxy', 'npm_config_proxy', 'https_proxy', ...forPlain]);
	const address = !value || value.includes('://') ? value : `http://${value}`;
	if (!address || (URL.canParse(address) && /^(https?|socks5?):/i.test(address))) return address;
	// The value may hold a password.
	throw new UserError({
		message: `${name} is not the address of a proxy.`,
		hint: 'Write it as http://proxy.example.com:8080, or unset it.',
	});
}

/** What carries a download from this address, by the route that npm would take. The caller destroys it. */
export async function dispatcherFor(url: string, env: Env): Promise<Dispatcher> {
	const { EnvHttpProxyAgent } = await import('undici');
	const proxy = proxyFor(url, env);
	const [, noProxy] = firstSet(env, ['npm_config_noproxy', 'no_proxy']);
	const [, cafile] = firstSet(env, ['npm_config_cafile']);
	const tls = isFile(cafile) ? { ca: readFileSync(cafile) } : {};
	return new EnvHttpProxyAgent({
		httpProxy: proxy,
		httpsProxy: proxy,
		noProxy,
		// Proxies commonly allow a tunnel only to port 443.
		proxyTunnel: false,
		connect: tls,
		requestTls: tls,
		proxyTls: tls,
	});
}

/** The variables that exempt these hosts from any proxy, besides those that the user has exempted. */
function withoutProxyFor(hosts: string[], env: Env): Record<string, string> {
	const [, exempt] = firstSet(env, ['no_proxy']);
	const list = exempt === '*' ? exempt : [...new Set([...exempt.split(','), ...hosts])].filter(Boolean).join();
	return { no_proxy: list, NO_PROXY: list };
}

/** For the site's PHP, whose curl obeys http_proxy even when WordPress asks for a page of its own. */
export const noProxyOnLoopback = (env: Env): Record<string, string> => withoutProxyFor([LOOPBACK, 'localhost'], env);

/** Under NODE_USE_ENV_PROXY, Node's own fetch() obeys the proxy too. It reads the exemptions at each request. */
export function reachDirectly(port: number): void {
	Object.assign(process.env, withoutProxyFor([`${LOOPBACK}:${port}`], process.env));
}
