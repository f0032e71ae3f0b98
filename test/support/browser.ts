import { setTimeout as sleep } from 'node:timers/promises';
import { chromium } from 'playwright-core';
import { chromiumPath } from './requires.ts';

/**
 * A headless Chromium that can reach this machine and no other. The test must `requires('chromium')`, and close it.
 * `browser.newPage({ ignoreHTTPSErrors: true })` accepts a self-signed certificate.
 */
export function launchBrowser() {
	return chromium.launch({
		executablePath: chromiumPath(),
		args: [
			'--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE localhost, EXCLUDE 127.0.0.1',
			'--no-proxy-server',
			'--disable-background-networking',
			'--disable-component-update',
			'--disable-gpu',
			'--disable-quic',
			'--disable-sync',
		],
	});
}

/** A list that fills with what goes wrong on a page: uncaught errors, console errors and failed local requests. */
export function problemsOn(page) {
	const problems: string[] = [];
	const isLocal = (url) => ['localhost', '127.0.0.1'].includes(URL.parse(url)?.hostname ?? '');
	page.on('pageerror', (error) => problems.push(error.message));
	page.on('console', (message) => {
		// Chromium logs each failed request without naming it; the response listener names it.
		if (message.type() === 'error' && !message.text().startsWith('Failed to load')) problems.push(message.text());
	});
	page.on('response', (response) => {
		if (response.status() >= 400 && isLocal(response.url())) problems.push(`${response.status()} ${response.url()}`);
	});
	return problems;
}

/** Chromium may never answer for a page that is closed just as it reloads. Such a page goes with its browser. */
export const closePage = (page) => Promise.race([page.close(), sleep(10_000, undefined, { ref: false })]);
