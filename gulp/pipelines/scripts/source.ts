import { readText } from '../../disk/text.ts';
import type { Language } from '../entries/source.ts';

/** In the order in which an import without an extension tries them. */
export const EXTENSIONS = ['.js', '.jsx', '.ts', '.tsx', '.mjs', '.mts', '.cjs', '.cts', '.es', '.es6'];

/** Any script, apart from TypeScript's declaration files. */
export const SCRIPT_NAME = new RegExp(`^(?!.*\\.d\\.[cm]?ts$).*\\.(${EXTENSIONS.join('|').replaceAll('.', '')})$`, 'i');

export const STYLESHEET_NAME = /\.(css|pcss|postcss|scss|sass|less|styl)$/i;

export const isTypeScript = (file: string): boolean => /\.([cm]?ts|tsx)$/i.test(file);

/** In a `.ts` file, `<Type>value` is a cast. */
export const mayHoldJsx = (file: string): boolean => !/\.[cm]?ts$/i.test(file);

export const isFromPackage = (file: string): boolean => /[\\/]node_modules[\\/]/.test(file);

/** A script's text, the same however it was saved, and without the address of a source map that we do not ship. */
export const readScript = (file: string): string =>
	readText(file)
		.replace(/\r\n?/g, '\n')
		.replace(/^\/\/[#@] sourceMappingURL=[^\s`]+\n*(?![^])/m, '');

export const LANGUAGE: Language = { names: SCRIPT_NAME, extension: '.js', read: readScript };
