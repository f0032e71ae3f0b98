// What a file's name says about its content.
import { isCompressed } from '../../disk/limits.ts';
import { AS_TYPED, type Language, plainOnly } from './escaping/context.ts';
import { css, sass } from './escaping/css.ts';
import { JSON_STRING } from './escaping/json.ts';
import { php } from './escaping/php.ts';
import { html, json, script, scriptSource, xml } from './escaping/value.ts';

const OTHER_BINARY =
	/\.(ico|cur|bmp|tiff?|psd|ai|eps|pdf|rtf|ttf|ttc|otf|eot|mo|wav|avi|wasm|phar|glb|bin|dat|sqlite|swf)$/i;

/** Files that are never opened. Those with other names are told from text by their bytes. */
export const isKnownBinary = (file: string): boolean => isCompressed(file) || OTHER_BINARY.test(file);

export const isPhp = (file: string): boolean => /\.(php|phtml|inc)$/i.test(file);

const catalogue: Language = (text) => (offset) =>
	/^#(?![~|])/.test(text.slice(text.lastIndexOf('\n', offset) + 1, offset)) ? AS_TYPED : JSON_STRING;

export const prose: Language = () => () => AS_TYPED;

export const unknownLanguage: Language = () => () =>
	plainOnly('Themewright does not know how this kind of file escapes punctuation');

/** The language of a file, if its name tells. `isSource` is for scripts that the build reads, which may hold JSX. */
export function languageOf(file: string, isSource = false): Language | undefined {
	const languages: [RegExp, Language][] = [
		[/\.(blade\.php|twig|mustache|ya?ml|csv)$/i, unknownLanguage],
		[/\.(php|phtml|inc)$/i, php],
		[/\.[cm]?js$/i, isSource ? scriptSource(['jsx']) : script],
		[/\.[cm]?ts$/i, scriptSource(['typescript'])],
		[/\.[jt]sx$/i, scriptSource(['typescript', 'jsx'])],
		[/\.p?css$/i, css],
		[/\.(s[ac]ss|less)$/i, sass],
		[/\.(jsonc?|webmanifest)$/i, json],
		[/\.map$/i, () => () => JSON_STRING],
		[/\.html?$/i, html],
		[/\.(svg|xml|xsl)$/i, xml],
		[/\.pot?$/i, catalogue],
		[/\.(txt|md|markdown)$|(^|\/)(licen[cs]e|readme|copying|changelog|notice|credits)$/i, prose],
	];
	return languages.find(([pattern]) => pattern.test(file))?.[1];
}
