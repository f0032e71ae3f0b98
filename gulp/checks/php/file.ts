import type { DecodedText } from '../../disk/text.ts';
import type { ThemeInfo } from '../facts.ts';

export const BOM = '\uFEFF';
export const THIRD_PARTY = /(^|\/)(vendor|vendor[-_]prefixed|node_modules)\//;
export const COMPOSER_LOADER = /(^|\/)composer\/autoload_\w+\.php$/;

export const isThirdParty = (file: string): boolean => THIRD_PARTY.test(file) || COMPOSER_LOADER.test(file);

/** All that the facts of a shipped PHP file depend on, where it has no error. */
export interface PhpFile {
	/** Inside the zip. */
	path: string;
	source: string;
	/** With its byte-order mark, which to PHP is output like any other. */
	text: string;
	traits: ThemeInfo;
}

export const phpFileOf = (
	{ path, source }: Pick<PhpFile, 'path' | 'source'>,
	{ text, bom }: DecodedText,
	traits: ThemeInfo,
): PhpFile => ({
	path,
	source,
	text: (bom ? BOM : '') + text,
	traits,
});
