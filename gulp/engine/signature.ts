// A built stylesheet or script carries a comment that holds its own hash. By that we know our untouched work
// without the record of outputs: in a fresh clone with committed builds, or after .themewright/ is deleted.
import path from 'node:path';
import { hashOf } from '../disk/hash.ts';

const MAP_COMMENT = /(\/\*|\/\/)# sourceMappingURL=\S+( \*\/)?\n?$/;
const SIGNATURE = /\/\* themewright:([0-9a-f]{8}) \*\/\n|"x_themewright":"([0-9a-f]{8})",/;

export const canBeSigned = (file: string): boolean =>
	/\.(css|js|map|asset\.php)$|(^|[\\/])(block\.json|blocks-manifest\.php)$/.test(file);

/** The name is part of it, so that a user's copy under another name is theirs. */
const checksum = (file: string, text: string): string => hashOf(`${path.basename(file)}\n${text}`).slice(0, 8);

/** Adds the signature to CSS, JavaScript, JSON, or PHP that does not close its tag. No line moves. */
export function sign(file: string, contents: string): string {
	if (/\.(map|json)$/.test(file)) return `{"x_themewright":"${checksum(file, contents)}",${contents.slice(1)}`;
	const text = contents === '' || contents.endsWith('\n') ? contents : `${contents}\n`;
	const lastLine = text.lastIndexOf('\n', text.length - 2) + 1;
	const at = MAP_COMMENT.exec(text.slice(lastLine))?.index === 0 ? lastLine : text.length;
	return `${text.slice(0, at)}/* themewright:${checksum(file, text)} */\n${text.slice(at)}`;
}

/** The text without its signature, as a release ships it. */
export const withoutSignature = (text: string): string => text.replace(SIGNATURE, '');

export function isSigned(file: string, contents: string): boolean {
	// Git on Windows may have rewritten the line endings of a committed build.
	return [contents, contents.replaceAll('\r\n', '\n')].some((text) => {
		const [, inComment, inMap] = SIGNATURE.exec(text) ?? [];
		return (inComment ?? inMap) === checksum(file, withoutSignature(text));
	});
}
