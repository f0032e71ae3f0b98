// Whether two stylesheets, or two scripts, can be versions of each other. It goes by the names that a compiler and a
// minifier leave as they are, so it needs no parser, and works between a source and a built file too.

/** A quote in a regular expression can put this out of step, so "//" never takes the rest of a minified line. */
const COMMENT = /("(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'|url\((?!\s*["'])[^)]*\))|\/\*[^]*?\*\/|\/\/.{0,400}$/gm;
const STRING = /"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'|`[^`]*`/g;

export const withoutComments = (code: string): string => code.replace(COMMENT, (_, kept?: string) => kept ?? ' ');

/** Below this share of a file's names, another file is not a later version of it. */
export const RESEMBLES = 0.4;

/** A sheet's classes, ids and variables. A script's property names, and the words in its strings. */
export function namesIn(text: string, isSheet: boolean): Set<string> {
	const code = withoutComments(text);
	if (!isSheet)
		return new Set(
			[...(code.match(STRING) ?? []), ...(code.match(/\.[a-z_]\w+/gi) ?? [])].join(' ').match(/[a-z_]\w{2,}/gi),
		);
	const bare = code.replace(/url\((?!\s*["'])[^)]*\)/g, '').replace(STRING, '');
	return new Set(bare.match(/(?:\.|#(?![\da-f]{3,8}\b)|(?<![\w&-])--)[a-z_][\w-]*/gi) ?? bare.match(/[a-z][\w-]*/gi));
}

/** How much of the first set is in the second, from 0 to 1. */
export const shareOf = (these: ReadonlySet<string>, others: { has: (name: string) => boolean }): number =>
	these.size === 0 ? 1 : [...these].filter((name) => others.has(name)).length / these.size;

/** Another bundler may have put far more of its own code, or polyfills, around the same script. */
export const isLaterScript = (before: ReadonlySet<string>, after: ReadonlySet<string>): boolean =>
	shareOf(before, after) >= RESEMBLES || (after.size > 2 && shareOf(after, before) >= 2 * RESEMBLES);

/** Whether a stylesheet or script keeps enough of the file that it replaces. */
export function resembles(file: string, old: string, replacement: string): boolean {
	const isSheet = /\.css$/i.test(file);
	const [before, after] = [namesIn(old, isSheet), namesIn(replacement, isSheet)];
	return isSheet ? shareOf(before, after) >= RESEMBLES : isLaterScript(before, after);
}
