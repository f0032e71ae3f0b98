import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { localCertificate } from '../../../gulp/dev/server/certificate.ts';
import { findOwnSite } from '../../../gulp/dev/server/own-site.ts';
import { serve } from '../../support/loopback.ts';
import { scratchFolder } from '../../support/project.ts';

const ok = (_, response) => response.end();
const redirectTo = (location) => (_, response) => response.writeHead(301, { location }).end();
const addressOf = async (setting) => (await findOwnSite(setting)).url.href;

async function selfSignedSite() {
	const { key, cert } = await localCertificate(scratchFolder());
	return serve(ok, { tls: { key: readFileSync(key), cert: readFileSync(cert) } });
}

test('proxyURL works with and without a scheme, on HTTP and on self-signed HTTPS', async () => {
	for (const { url, host } of [await serve(ok), await selfSignedSite()]) {
		expect(await addressOf(host)).toBe(`${url}/`);
		expect(await addressOf(`${url}/blog`)).toBe(`${url}/blog/`);
	}
});

test('a site that redirects to HTTPS is proxied there', async () => {
	const secure = await selfSignedSite();
	const { host } = await serve(redirectTo(`${secure.url}/blog/`));
	expect(await addressOf(`${host}/blog/`)).toBe(`${secure.url}/blog/`);
});

test('a site that redirects to another host is a warning that names it', async () => {
	const { url } = await serve(redirectTo('http://heron.test/'));
	expect((await findOwnSite(url)).warning).toContain('redirects to http://heron.test');
});

test('a site that does not answer gives one line with what was tried and what to change', async () => {
	const { host, close } = await serve(ok);
	await close();
	await expect(findOwnSite(host)).rejects.toThrow(
		new RegExp(
			`^No site answers at http://${host}/ \\(ECONNREFUSED\\) or https://${host}/ .*dev.browserSync.proxyURL.*$`,
		),
	);
});

test.for(['ftp://heron.test', 'my site', 'http://'])('"%s" is not an address', async (setting) => {
	await expect(findOwnSite(setting)).rejects.toThrow(`is "${setting}", which is not an address`);
});
