import { loadCommonJs } from './common-js.ts';

/** Without `posix`, picomatch takes `[!_]` for "!" or "_". */
const OPTIONS = { dot: true, posix: true };

/** `!(a|b)` is a pattern, and leaves nothing out of a list. */
export const isNegated = (glob: string): boolean => /^!(?!\()/.test(glob);

/** Whether it is more than a plain path. */
export const isPattern = (glob: string): boolean => /[*?[{(]/.test(glob);

/**
 * A test for a relative path with forward slashes: one of the globs matches, and none of those that start with `!`.
 * A file that goes by several names is given with them all.
 */
export function globMatcher(globs: readonly string[]): (...names: string[]) => boolean {
	if (globs.length === 0) return () => false;
	if (globs.every((glob) => glob === '**/*')) return () => true;
	const picomatch = loadCommonJs('picomatch');
	const wanted = globs.filter((glob) => !isNegated(glob));
	const isWanted = picomatch(wanted.length > 0 ? wanted : '**', OPTIONS);
	const isLeftOut = picomatch(
		globs.filter(isNegated).map((glob) => glob.slice(1)),
		OPTIONS,
	);
	return (...names) => names.some((name) => isWanted(name)) && !names.some((name) => isLeftOut(name));
}

/** A glob as the plain path that it starts with, and the rest, which is empty where it is all plain. */
export function splitGlob(pattern: string): { base: string; glob: string } {
	return loadCommonJs('picomatch').scan(pattern, { unescape: true, nonegate: true });
}
