// What the project tells other packagers to leave out, each in its own syntax.
import path from 'node:path';
import type { Paths } from '../../config/paths.ts';
import { globMatcher } from '../../disk/globs.ts';
import { ignoreTest } from '../../disk/ignore-rules.ts';
import { isObject } from '../../disk/json.ts';
import { isFile, isWithin, relativePath } from '../../disk/paths.ts';
import { readText } from '../../disk/text.ts';

type Test = (file: string, isFolder?: boolean) => boolean;

/** Rules count from the project down and never above it, so that a clone anywhere gives the same zip. */
export const topOf = ({ root, theme }: Paths): string => (isWithin(root, theme) ? root : theme);

/** Git writes a name with a space as a C string. */
const unquoted = (pattern: string): string =>
	pattern.replace(/^"(.*)"$/, (_, inside: string) =>
		inside.replace(/(?:\\[0-7]{3})+|\\(.)/g, (codes, plain?: string) => {
			const bytes = codes.split('\\').flatMap((code) => (code ? parseInt(code, 8) : []));
			return plain ?? Buffer.from(bytes).toString();
		}),
	);

/** The lines of a .gitattributes that set or unset export-ignore, by name or through a macro, as ignore rules. */
function exportIgnoreRules(lines: string[]): string[] {
	const setters = new Set(['export-ignore']);
	return lines.flatMap((line) => {
		const [, pattern = '', rest = ''] = /^\s*("(?:\\.|[^"\\])*"|[^\s#!]\S*)\s(.*)/.exec(line) ?? [];
		const last = rest.split(/\s+/).findLast((word) => setters.has(word) || /^[-!]?export-ignore(=|$)/.test(word));
		if (!last) return [];
		if (!pattern.startsWith('[attr]')) return (setters.has(last) ? '' : '!') + unquoted(pattern);
		if (setters.has(last)) setters.add(pattern.slice('[attr]'.length));
		return [];
	});
}

function archiveExcludes(file: string): string[] {
	try {
		const manifest: unknown = isFile(file) && JSON.parse(readText(file));
		const rules = isObject(manifest) && isObject(manifest.archive) && manifest.archive.exclude;
		return Array.isArray(rules) ? rules.filter((rule) => typeof rule === 'string') : [];
	} catch {
		return []; // The release reports a broken composer.json, with its position.
	}
}

/** Unlike git, Composer anchors a rule only by a leading slash, and a "!" brings a file back out of a left-out folder. */
function composerTest(folder: string): Test {
	const rules = archiveExcludes(path.join(folder, 'composer.json')).flatMap((rule) => {
		const [, not, anchor, glob] = /^(!?)(\/?)(.*?)\/*$/s.exec(rule) ?? [];
		const whole = `${anchor ? '' : '**/'}${glob?.replace(/[()!+@]/g, '\\$&')}`;
		return glob ? { excludes: !not, matches: globMatcher([whole, `${whole}/**/*`]) } : [];
	});
	return (file, isFolder) => {
		if (rules.length === 0) return false;
		const at = rules.findLastIndex(({ matches }) => matches(relativePath(folder, file)));
		return at >= 0 && rules.slice(at, isFolder ? undefined : at + 1).every(({ excludes }) => excludes);
	};
}

/** The function that names the file whose rules leave something in the theme out, if one does. */
export function ignoreFileReasons(
	paths: Paths,
	isPackage: (folder: string) => boolean,
): (file: string, isFolder: boolean) => string | undefined {
	// Rules that leave the whole theme out are about another archive, so only the theme's own count then.
	const from = (name: string, translate = (lines: string[]) => lines): Test => {
		// A package's own rules were applied when it was published.
		const toRules = (lines: string[], folder: string): string[] => (isPackage(folder) ? [] : translate(lines));
		const test = ignoreTest(topOf(paths), name, toRules);
		return test(paths.theme, true) ? ignoreTest(paths.theme, name, toRules) : test;
	};
	const tests: [string, Test][] = [
		['.distignore', from('.distignore')],
		['export-ignore in .gitattributes', from('.gitattributes', exportIgnoreRules)],
		['archive.exclude in composer.json', composerTest(paths.theme)],
	];
	return (file, isFolder) => tests.find(([, test]) => test(file, isFolder))?.[0];
}
