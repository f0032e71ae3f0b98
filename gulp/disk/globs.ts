import { loadCommonJs } from '../project/common-js.ts';

/** A test for relative paths with forward slashes: one of the globs matches, and none of those that start with `!`. */
export function globMatcher(globs: readonly string[]): (relative: string) => boolean {
	if (globs.length === 0) return () => false;
	if (globs.every((glob) => glob === '**/*')) return () => true;
	const picomatch = loadCommonJs('picomatch');
	const isNegated = (glob: string): boolean => /^!(?!\()/.test(glob);
	const wanted = globs.filter((glob) => !isNegated(glob));
	const ignore = globs.filter(isNegated).map((glob) => glob.slice(1));
	const matches = picomatch(wanted.length > 0 ? wanted : '**', { dot: true, ignore });
	return (relative) => matches(relative);
}
