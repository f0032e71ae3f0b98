// Takes the types and the JSX out of a script. What is left is JavaScript, which Babel transforms if a browser needs that.
import { parseJavaScript } from '../../parsers/javascript.ts';
import type { SourceMap } from '../plugins/source-map.ts';
import { isTypeScript, mayHoldJsx } from './source.ts';

export interface Stripped {
	code: string;
	map: SourceMap & { version: 3 };
}

/** The words of comments that something reads: make-pot, webpack, WordPress's dependency plugin, or a lawyer. */
const READ_BY_TOOLS = /\btranslators\b|\bwebpack[A-Z]\w+\s*:|wp:polyfill|@license|@preserve|\/[*/]!/gi;
const countRead = (text: string): number => text.match(READ_BY_TOOLS)?.length ?? 0;

const isJavaScript = (text: string): boolean => parseJavaScript(text, { ecmaVersion: 'latest' }) !== undefined;

/**
 * `name` tells the language, and `file` is where the map leads. There is no result for a script that has neither types
 * nor JSX, or that has to be left to Babel. That depends on the text alone, and so never on the mode.
 */
export async function stripTypesAndJsx(file: string, name: string, text: string): Promise<Stripped | undefined> {
	if (!isTypeScript(name) && (!/<\/|\/>/.test(text) || isJavaScript(text))) return undefined;
	// oxc ignores a pragma such as `@jsx h` that comes after the first statement.
	if (text.includes('@jsx')) return undefined;

	// Its binary is an optional package, which an install may have left out.
	const oxc = await import('oxc-transform').catch(() => undefined);
	if (!oxc) return undefined;
	const { code, map, errors } = oxc.transformSync(name, text, {
		lang: !isTypeScript(name) ? 'jsx' : mayHoldJsx(name) ? 'tsx' : 'ts',
		sourceType: /\.m[jt]s$/i.test(name) ? 'module' : 'unambiguous',
		sourcemap: true,
	});
	// Babel reports a mistake, and syntax that needs a plugin, such as decorators, at the place where it was written.
	if (errors.length > 0 || !map || !isJavaScript(code)) return undefined;
	// oxc drops a comment that follows `=`, `?` or `[`, or is among JSX children.
	if (countRead(code) < countRead(text)) return undefined;
	return {
		code,
		map: { version: 3, sources: [file], sourcesContent: [text], names: map.names, mappings: map.mappings },
	};
}
