// Everything in a theme is accounted for: a source is read, a built file is made, and a folder that the PHP names ships.
// These rules need not know which file the PHP loads, so they see what that tracing misses.
import path, { posix } from 'node:path';
import { namesIn } from '../../config/paths.ts';
import { positionAt } from '../../disk/diagnostic.ts';
import { exportGlobs } from '../../disk/globs.ts';
import { foldersOf, isWithin, relativePath } from '../../disk/paths.ts';
import { counted } from '../../disk/terminal.ts';
import { isBrowserReady, isInside, leftToRight } from '../../migrate/file-index.ts';
import { coveringPaths, staleOutputs, unreadSources } from '../../migrate/leftovers.ts';
import { isWrittenBy, sourcesRead } from '../../pipelines/entries/sources.ts';
import { isOwnPhp } from '../checked-file.ts';
import type { CoreCheck, CoreContext } from '../core-check.ts';
import { unbuiltIn } from './unbuilt.ts';

const inTheme = ({ project }: CoreContext, files: Iterable<string>): string[] =>
	[...files].map((file) => relativePath(project.paths.theme, file));

/** The test for whether the project says what a path is: left out, shipped as it is, or compiled on the site. */
function declaredIn({ project: { config }, prepared }: CoreContext): (file: string) => boolean {
	const lists = [config.export.exclude, config.export.filesToCopy, config.check.builtOnSite].map(exportGlobs);
	// One that keeps sources out of the zip says nothing of whether they are built.
	const ignored = prepared.leftOut.filter(({ reason }) => /^(build config|WP Rig.*)$/.test(reason));
	return (file) =>
		lists.some(({ covers }) => covers(file)) || ignored.some((one) => isInside(one.path.replace(/\/$/, ''), file));
}

/** One finding for each folder, since the files in one tend to have one cause. */
function byFolder(files: string[]): [first: string, all: string[], others: string][] {
	const groups = new Map<string, string[]>();
	for (const file of files) {
		const top = [...groups.keys()].find((folder) => folder !== '.' && isInside(folder, file)) ?? posix.dirname(file);
		groups.set(top, [...(groups.get(top) ?? []), file]);
	}
	return [...groups].map(([folder, [first = '', ...rest]]) => [
		first,
		[first, ...rest],
		rest.length > 0 ? ` or ${counted(rest.length, 'other')} in ${folder}/` : '',
	]);
}

const byDepth = (a: string, b: string): number => foldersOf(a).length - foldersOf(b).length;

const asJson = (paths: string[]): string => paths.map((one) => JSON.stringify(one)).join(', ');

export const unreadSource: CoreCheck = {
	description: 'A Sass, Less, TypeScript or JSX file that [no pipeline reads](existing-themes.md#what-is-left-over).',
	warnsUnder: { edition: 2 },
	async run(context) {
		const { index, named, kept } = await unbuiltIn(context);
		// A tool that the user runs by hand reads what it likes.
		if (kept && !context.project.pipelines.some(({ type }) => type === 'command')) return;
		const isDeclared = declaredIn(context);
		const unread = unreadSources(index, [
			...inTheme(context, [...sourcesRead(context.run), ...context.run.record.files()]),
			...named,
		]).filter((file) => !isDeclared(file) && !named.some((one) => one.endsWith('/') && file.startsWith(one)));
		for (const [file, all, others] of byFolder(unread.sort(byDepth))) {
			const hint = `Give it a pipeline. If it is not in use, add to export.exclude: ${asJson(coveringPaths(all, index.files))}`;
			context.report({
				file,
				message: `No pipeline reads this file${others}, so a change there never reaches the site.`,
				hint,
			});
		}
	},
};

export const staleOutput: CoreCheck = {
	description: 'A built file among ours that [nothing makes any more](existing-themes.md#what-is-left-over).',
	warnsUnder: { edition: 2 },
	async run(context) {
		const { run, project, prepared, report } = context;
		const { index, named } = await unbuiltIn(context);
		const compiled = ['styles', 'scripts', 'blocks'].flatMap((task) => inTheme(context, run.record.files(task)));
		const shipping = new Set(
			inTheme(
				context,
				prepared.files.map(({ source }) => source),
			),
		);
		const isDeclared = declaredIn(context);
		const isMade = (file: string): boolean =>
			run.record.has(file) || project.pipelines.some((one) => isWrittenBy(one, file));
		const stale = staleOutputs(index, compiled.filter(isBrowserReady), named).filter(
			(file) =>
				shipping.has(file) &&
				!named.includes(leftToRight(file)) &&
				!isDeclared(file) &&
				!isMade(path.join(project.paths.theme, file)),
		);
		for (const [file, all, others] of byFolder(stale.sort(byDepth))) {
			const hint = `Give it a pipeline, or delete it. To ship it as it is, add to export.filesToCopy: ${asJson(all)}`;
			report({ file, message: `No pipeline makes this built file${others}, so the zip has an old one.`, hint });
		}
	},
};

/** A folder of the theme, spelt out after a function that gives the theme's place. */
const NAMED_FOLDER =
	/^(?![ \t]*(?:\/?\*|\/\/|#)).*?\b(?:get_template_directory(?:_uri)?\(\s*\)\s*\)?\s*\.|get_(?:parent_)?theme_file_(?:path|uri)\(|get_stylesheet_directory(?:_uri)?\(\s*\)\s*\)?\s*\.|(?<constant>\b[A-Z][A-Z_]+\s*\.))\s*['"]\/?(?<folder>\w[\w-]*(?:\/\w[\w-]*)*)(?<end>\/['"{$*]|['"](?!\s*\.))/gm;

/** Code that tests for a file within this many characters of naming its folder does without that folder. */
const NEAR = 1500;

type Named = [folder: string, line: number, isSure: boolean];

export const emptyFolder: CoreCheck<Named[]> = {
	kind: 'theme',
	description: 'A folder that the PHP names, [of which nothing ships](existing-themes.md#what-is-left-over).',
	warnsUnder: { edition: 2 },
	filter: isOwnPhp,
	eachFile({ file }) {
		const code = file.text();
		return [...code.matchAll(NAMED_FOLDER)].flatMap(
			({ 0: text, groups: { folder = '', constant, end = '' } = {}, index }): Named[] => {
				// The code asks whether it is there, makes it, or leaves it to a child theme or to translators.
				if (/\b(is_dir|file_exists|wp_mkdir_p|mkdir|load_\w*textdomain|wp_set_script_translations)\b/.test(text))
					return [];
				if (/get_template_part|locate_template/.test(text) && !end.startsWith('/')) return [];
				const isTested = /\b(file_exists|is_readable|is_file|glob)\(/.test(code.slice(index, index + NEAR));
				return [
					[
						folder,
						positionAt(code, index).line,
						end.startsWith('/') && !constant && !isTested && !text.includes('get_stylesheet'),
					],
				];
			},
		);
	},
	run(context) {
		const { project, prepared, release, results, report } = context;
		const { theme, languages } = project.paths;
		const shipping = new Set(
			[
				...inTheme(
					context,
					prepared.files.map(({ source }) => source),
				),
				...prepared.files.map((one) => one.path),
			].flatMap(foldersOf),
		);
		const isDeclared = declaredIn(context);
		const reported = new Set<string>();
		for (const [file, names] of results) {
			for (const [folder, line, isSure] of names) {
				const place = path.join(theme, folder);
				if (shipping.has(`${folder}/`) || isDeclared(folder) || reported.has(folder) || isWithin(place, languages))
					continue;
				// A constant may stand for any place, a name with no closing slash for a file, and a child leaves folders to its parent.
				if (namesIn(place).every((name) => name.startsWith('.')) && (!isSure || release.parent)) continue;
				reported.add(folder);
				const hint = `Give it a pipeline, or add "${folder}" to export.filesToCopy. If the theme does without it, add it to export.exclude.`;
				report({ file, line, message: `The PHP names ${folder}/, and nothing in it ships.`, hint });
			}
		}
	},
};
