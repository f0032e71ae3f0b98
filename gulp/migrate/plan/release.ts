// Plans the release's part of the config: its names, its checks, what ships, and where the zip goes.
import { readdirSync } from 'node:fs';
import path from 'node:path';
import { headerField, LABELS, THEME_HEADER_FILE } from '../../config/header.ts';
import type { UserConfig } from '../../config/schema.ts';
import { foldersOf, isFile, isFolder, relativePath } from '../../disk/paths.ts';
import { namesInPhp } from '../../parsers/php/loads/named-files.ts';
import { type GivenNames, identifiersOf } from '../../release/rename/names.ts';
import { EXCLUSIONS, PROJECT_EXCLUSIONS } from '../../release/select/exclusions.ts';
import type { DetectedTheme } from '../detect.ts';
import { commonFolder, isBrowserReady, isInside, languageOf } from '../file-index.ts';
import type { Draft } from './pipelines.ts';

/** The names in the sources, if the release is to be renamed and they are not the built-in placeholders. */
export function placeholdersOf({ kind, header, code }: DetectedTheme, given: GivenNames): GivenNames {
	const [name, slug] = [headerField(header, LABELS[kind].name), headerField(header, 'Text Domain')];
	if (
		!(given.name ?? given.slug) ||
		!slug ||
		/^(wp-rig|_themename)$/.test(slug) ||
		(given.slug ?? given.name) === name ||
		given.slug === slug
	)
		return {};
	// Find how the code spells the slug: twentyten may be twenty_ten or TwentyTen.
	const letters = [...slug.replace(/[^a-z\d]/gi, '')].join('_?');
	const spelt = (before: string, after: string): string | undefined =>
		code.map((text) => new RegExp(`${before}(_?${letters})${after}`, 'im').exec(text)?.[1]).find(Boolean);
	const [derived, prefix] = [identifiersOf(slug), spelt('^\\s*function\\s+', '_')];
	const namespace = spelt('^namespace\\s+', '[\\\\;]');
	return {
		name,
		slug,
		underscoreCase: prefix === derived.underscoreCase ? undefined : prefix,
		PHPNamespace: namespace === derived.PHPNamespace.split('\\')[0] ? undefined : namespace,
	};
}

const registersBlocks = (code: string): boolean =>
	code.includes('register_block_type') &&
	namesInPhp(code).functions.some((name) => name.startsWith('register_block_type'));

/** The theme directory asks for a readme.txt, and refuses a theme with blocks or with updates of its own. */
export function whyNotForDirectory({ kind, fileIndex, header, code }: DetectedTheme): string | undefined {
	if (kind === 'plugin') return undefined;
	const files = [...fileIndex.files];
	if (!files.some((file) => /^readme\.txt$/i.test(file))) return 'it has no readme.txt';
	if (
		headerField(header, 'Update URI') ??
		code.some((text) => /site_transient_update_themes|buildUpdateChecker/.test(text))
	)
		return 'it is updated from elsewhere';
	return code.some(registersBlocks) ? 'it registers blocks' : undefined;
}

/**
 * The old build's files that the built-in exclusions would let ship. A folder that is mostly tools is excluded whole.
 */
function toolsToExclude({ fileIndex, old, loadedFiles }: DetectedTheme, sources: string[]): string[] {
	const rules = [...EXCLUSIONS, ...PROJECT_EXCLUSIONS];
	const isLeftOut = (file: string): boolean =>
		[file, ...foldersOf(file)].some((label) => rules.some(([pattern]) => pattern.test(label)));
	const isOfTheme = (file: string): boolean => sources.includes(file) || loadedFiles.some((one) => one.file === file);
	const isAllTools = (folder: string): boolean => {
		const files = [...fileIndex.files].filter((file) => file.startsWith(folder));
		const others = files.filter((file) => !old.tooling.includes(file));
		return (
			others.length * 2 < files.length &&
			!files.some(isOfTheme) &&
			others.every((file) => /\.([cm]?[jt]s|json|md|sh)$/.test(file))
		);
	};
	const tools = old.tooling.filter((file) => !file.startsWith('../') && !isLeftOut(file) && !isOfTheme(file));
	return [...new Set(tools.map((file) => foldersOf(file).find(isAllTools)?.slice(0, -1) ?? file))].sort();
}

/**
 * Files that must ship although they look like sources: those that the theme loads, as under SCRIPT_DEBUG, and the
 * output of a kept tool.
 */
function filesToKeep(
	{ fileIndex, loadedFiles, traced, kept }: DetectedTheme,
	drafts: Draft[],
	sources: string[],
): string[] {
	if (kept)
		return [
			path.posix.dirname(kept.manifest).replace(/\/\.vite$/, ''),
			...(/\/\./.test(kept.manifest) ? [kept.manifest] : []),
		].filter((one) => one !== '.');
	const isTakenForSource = (file: string): boolean =>
		drafts.some(
			({ src, dest, type }) =>
				type === languageOf(file) && isInside(src, file) && (!isInside(src, dest) || sources.includes(file)),
		);
	const files = loadedFiles
		.map(({ file }) => file)
		.filter(
			(file) =>
				file !== THEME_HEADER_FILE &&
				isBrowserReady(file) &&
				fileIndex.files.has(file) &&
				!traced.some((one) => one.file === file) &&
				isTakenForSource(file),
		);
	const glob = `${commonFolder(files)}/**/*${path.posix.extname(files[0] ?? '')}`;
	return files.length > 3 && !glob.startsWith('.') && new Set(files.map(languageOf)).size === 1 ? [glob] : files;
}

/** The .gitkeep files of empty folders that the PHP names. Without them, the zip would lack those folders. */
function gitkeepFiles({ fileIndex, code }: DetectedTheme): string[] {
	const files = [...fileIndex.files];
	return files.filter((file) => {
		const folder = /^(\w.*)\/\.(git)?keep$/.exec(file)?.[1];
		if (!folder || files.some((other) => other !== file && isInside(folder, other))) return false;
		return code.some((text) => ['', '/'].some((end) => text.includes(`${folder}${end}'`)));
	});
}

export const exportOf = (detected: DetectedTheme, drafts: Draft[], sources: string[]): UserConfig['export'] => ({
	exclude: toolsToExclude(detected, sources),
	filesToCopy: [...filesToKeep(detected, drafts, sources), ...gitkeepFiles(detected)],
});

/** Whether dist/ is part of the theme, so that releases must go to another folder. */
export function isDistTaken({ root, fileIndex, loadedFiles, kept }: DetectedTheme, dests: string[]): boolean {
	const dist = path.join(root, 'dist');
	const used = [...dests, ...loadedFiles.map(({ file }) => file), kept?.manifest ?? ''];
	if (used.some((file) => isInside(relativePath(fileIndex.theme, dist), file)) || fileIndex.theme === dist) return true;
	const names = isFolder(dist) && root === fileIndex.theme ? readdirSync(dist) : [];
	return (
		names.some((name) => !isFile(path.join(dist, name)) || !name.endsWith('.zip')) &&
		!names.some((name) => name.endsWith('.manifest.json'))
	);
}
