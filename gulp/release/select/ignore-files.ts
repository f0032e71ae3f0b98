// What the project tells git and other packagers to leave out, each in its own syntax. A file that git ignores still
// ships, with a warning: it is in the author's zip and not in a clone's, and may never have been meant for others.
import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import path from 'node:path';
import type { Paths } from '../../config/paths.ts';
import type { Project } from '../../config/project.ts';
import { exportGlobs, globMatcher } from '../../disk/globs.ts';
import { ignoreTest } from '../../disk/ignore-rules.ts';
import { isObject } from '../../disk/json.ts';
import { foldersOf, isFile, isFolder, isWithin, relativePath } from '../../disk/paths.ts';
import { counted } from '../../disk/terminal.ts';
import { readText } from '../../disk/text.ts';
import { isNpmPackage } from '../../disk/third-party.ts';
import type { Run } from '../../engine/run.ts';
import { isWrittenBy } from '../../pipelines/entries/sources.ts';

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

/** On a Mac with no developer tools, merely starting git opens a dialog. */
const isInRepository = (folder: string): boolean =>
	existsSync(path.join(folder, '.git')) || (path.dirname(folder) !== folder && isInRepository(path.dirname(folder)));

/** Git also knows what is committed in spite of a rule, and the user's own rules. Nothing, where it cannot answer. */
function askGit({ paths, env }: Project, files: string[]): string[] | undefined {
	if (!isInRepository(paths.theme)) return undefined;
	const { status, stdout } = spawnSync('git', ['check-ignore', '--stdin', '-z'], {
		cwd: paths.theme,
		env,
		// With "./", a name that starts with a colon is not taken for an instruction.
		input: files.map((file) => `./${file}\0`).join(''),
		encoding: 'utf8',
		maxBuffer: Infinity,
		windowsHide: true,
	});
	return status === 0 || status === 1 ? stdout.split('\0').flatMap((name) => name.slice(2) || []) : undefined;
}

function ignoredAmong(project: Project, files: string[]): Set<string> {
	const { paths } = project;
	const answer = askGit(project, files);
	// A repository around the project may ignore it whole, as one of a site does with its themes.
	if (answer && answer.length < files.length) return new Set(answer);
	const test = ignoreTest(topOf(paths), '.gitignore');
	const isIgnored = test(paths.theme, true) ? ignoreTest(paths.theme, '.gitignore') : test;
	return new Set(files.filter((file) => isIgnored(path.join(paths.theme, file))));
}

/** The user's file that a shipped one stands for: itself, or what it was built from. */
function originalOf(run: Run, file: string): string | undefined {
	const { root, theme } = run.project.paths;
	if (run.project.pipelines.some((one) => one.dest !== theme && isWrittenBy(one, file))) return undefined;
	const recorded = run.record.get(file);
	const original = recorded ? recorded.source && path.resolve(root, recorded.source) : file;
	if (!original || !isWithin(theme, original) || run.record.has(original)) return undefined;
	// The manifest of blocks is made from no one file.
	if (recorded && isFolder(original)) return undefined;
	const relative = relativePath(theme, original);
	return isNpmPackage(relative) ? undefined : relative;
}

/** Warns, once for each folder, of the git-ignored files among those that ship, or that a shipped one is built from. */
export function warnOfIgnored(run: Run, shipped: string[]): void {
	const { paths, config } = run.project;
	const forced = exportGlobs(config.export.filesToCopy);
	const shipsAs = new Map(shipped.map((file) => [originalOf(run, file) ?? '', relativePath(paths.theme, file)]));
	shipsAs.delete('');
	const files = [...shipsAs.keys()].sort();
	const ignored = ignoredAmong(run.project, files);
	const mixed = new Set(files.filter((file) => !ignored.has(file)).flatMap(foldersOf));
	const groups = new Map<string, string[]>();
	for (const file of files.filter((one) => ignored.has(one) && !forced.covers(shipsAs.get(one) ?? one))) {
		const folder = foldersOf(file).find((one) => !mixed.has(one)) ?? `${path.posix.dirname(file)}/`;
		groups.set(folder, [...(groups.get(folder) ?? []), file]);
	}
	for (const [folder, [first = '', ...others]] of groups) {
		const more = others.length > 0 ? ` and ${counted(others.length, 'other')} in ${folder}` : '';
		const output = shipsAs.get(first) ?? first;
		const glob = output === first && folder !== './' && !mixed.has(folder) ? folder.slice(0, -1) : output;
		run.diagnostics.push({
			severity: 'warning',
			file: path.join(paths.theme, first),
			message: `Git ignores this file${more}, yet ${more ? 'they ship' : 'it ships'}, so a clone would give another zip.`,
			hint: `List "${glob}" in export.exclude to leave it out, or in export.filesToCopy if it is meant to ship.`,
		});
	}
}
