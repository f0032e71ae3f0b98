// Rules in the syntax of .gitignore, from files in several folders.
import path from 'node:path';
import type { Ignore } from 'ignore';
import { loadCommonJs } from './packages.ts';
import { isFile, isWithin, relativePath } from './paths.ts';
import { readText } from './text.ts';

/** The pattern that matches just this path. */
export const literalPattern = (relative: string): string => relative.replace(/[\\*?[\]]| $/g, '\\$&');

/** A rule from a folder below the top, as the top would have to write it. */
function rebased(line: string, prefix: string): string {
	const [, not = '', pattern = ''] = /^(!?)(.*)$/s.exec(line) ?? [];
	const isAnchored = pattern.trimEnd().slice(0, -1).includes('/');
	return `${not}/${literalPattern(prefix)}${isAnchored ? pattern.replace(/^\//, '') : `**/${pattern}`}`;
}

/**
 * The test for whether the files of one name, in `top` and below, ignore a path. Each is read when a path in its
 * folder is first asked about. `toRules` turns one's lines into those of a .gitignore.
 */
export function ignoreTest(
	top: string,
	name: string,
	toRules: (lines: string[], folder: string) => string[] = (lines) => lines,
): (file: string, isFolder?: boolean) => boolean {
	const seen = new Set<string>();
	let rules: Ignore | undefined;
	const enter = (folder: string): void => {
		if (seen.has(folder)) return;
		seen.add(folder);
		if (folder !== top) enter(path.dirname(folder));
		const file = path.join(folder, name);
		if (!isFile(file)) return;
		const lines = toRules(readText(file).split(/\r?\n/), folder).filter((line) => !/^(#|!?\s*$)/.test(line));
		if (lines.length === 0) return;
		rules ??= loadCommonJs('ignore')({ ignorecase: false, allowRelativePaths: true });
		rules.add(folder === top ? lines : lines.map((line) => rebased(line, `${relativePath(top, folder)}/`)));
	};
	return (file, isFolder) => {
		if (file === top || !isWithin(top, file)) return false;
		enter(path.dirname(file));
		return rules?.ignores(relativePath(top, file) + (isFolder ? '/' : '')) ?? false;
	};
}
