// A slash as it appears in HTML, in JSON, in JSON inside JSON, and in any of those inside a query string or form.
const SLASH = String.raw`(?:\\{0,7}/|(?:%(?:25){0,2}5C){0,7}%(?:25){0,2}2F)`;
const COLON = '(?::|%(?:25){0,2}3A)';

/**
 * Changes every address on one origin's host to another origin, in the escaping in which it was written. A bare host
 * name in a sentence or an e-mail address is not an address, and stays.
 */
export function moveAddresses(text: string, from: URL, to: URL): string {
	const host = from.hostname.replace(/[.[\]]/g, '\\$&') + (from.port ? COLON + from.port : '');
	const address = new RegExp(
		String.raw`(?:(https?)(${COLON})|(?<!${COLON}\\*))(${SLASH}{2})${host}(?![\w-]|\.\w|${COLON}\d)`,
		'gi',
	);
	return text.replace(address, (_, scheme: string | undefined, colon: string, slashes: string) => {
		const percent = /%(?:25)*(?=2F$)/i.exec(slashes)?.[0];
		const start = scheme ? to.protocol.slice(0, -1) + colon : '';
		return start + slashes + (percent ? to.host.replaceAll(':', `${percent}3A`) : to.host);
	});
}
