// Plans the release's part of the config: its names, its checks, what ships, and where the zip goes.
import { readdirSync } from 'node:fs';
import path, { posix } from 'node:path';
import { headerField, LABELS, THEME_HEADER_FILE, themeHeaderIn } from '../../config/header.ts';
import { namesIn } from '../../config/paths.ts';
import type { UserConfig } from '../../config/schema.ts';
import { exportGlobs } from '../../disk/globs.ts';
import { foldersOf, isFile, isFolder, relativePath } from '../../disk/paths.ts';
import { readText } from '../../disk/text.ts';
import { namesInPhp } from '../../parsers/php/loads/named-files.ts';
import { type GivenNames, identifiersOf, isSlug } from '../../release/rename/names.ts';
import { isNeverShipped } from '../../release/select/exclusions.ts';
import type { DetectedTheme } from '../detect.ts';
import {
	bareNameOf,
	inSourceFolder,
	isBrowserReady,
	isInside,
	isPartial,
	languageOf,
	leftToRight,
	suffixOf,
	textsOf,
} from '../file-index.ts';
import { coveringPaths } from '../leftovers.ts';
import type { OtherStep } from './commands.ts';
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
	const tools = old.tooling.filter((file) => !file.startsWith('../') && !isNeverShipped(file) && !isOfTheme(file));
	return [...new Set(tools.map((file) => foldersOf(file).find(isAllTools)?.slice(0, -1) ?? file))].sort();
}

/** What the old build left out of its zip, as far as we would ship it and the theme can do without it. */
function unpackaged(
	{ fileIndex, old, loadedFiles, php }: DetectedTheme,
	{ sources, written, read }: Planned,
): string[] {
	const needed = [
		...written,
		'vendor/autoload.php',
		...loadedFiles.map(({ file }) => file),
		...php.loads.flatMap(({ paths }) => paths),
	];
	const shipping = [...fileIndex.files].filter((file) => !isNeverShipped(file) && !file.startsWith('../'));
	return old.unpackaged.flatMap((given) => {
		const glob = given.replace(/\/\*\*(\/\*)?$/, '');
		const short = glob.replace(/^\*\*\//, '');
		if (glob.startsWith('!')) return glob;
		if (glob.startsWith('..') || [short, `${short}/`].some(isNeverShipped)) return [];
		const [covered, coveredByShort] = [glob, short].map((one) => shipping.filter(exportGlobs([one]).covers)) as [
			string[],
			string[],
		];
		if (needed.some(exportGlobs([glob]).covers)) return [];
		// Sources stay out anyway, and listing them would say that they are not in use.
		const isSource = (file: string): boolean => sources.includes(file) || read.some((folder) => isInside(folder, file));
		if (covered.some(isSource))
			return coveringPaths(
				covered.filter((file) => !isSource(file) && (isBrowserReady(file) || !languageOf(file))),
				shipping,
			);
		return short.includes('*') || covered.length > coveredByShort.length ? glob : short;
	});
}

interface Planned {
	drafts: Draft[];
	/** Every file that our pipelines read. */
	sources: string[];
	commands: OtherStep[];
	/** The `src` of every pipeline that keeps that folder out of the zip, and the `dest` of every pipeline. */
	read: string[];
	written: string[];
}

/** Files that must ship although they lie among sources, and the output of a tool that the user runs by hand. */
function filesToKeep(
	{ fileIndex, loadedFiles, traced, kept, code, old }: DetectedTheme,
	{ drafts, sources, commands }: Planned,
): string[] {
	const all = [...fileIndex.files].filter((file) => !isNeverShipped(file) && !file.startsWith('../'));
	// A tool may use a picture that the PHP also reads where it is.
	const ofCommands = commands.flatMap(({ pipeline: { src, dest } }) => {
		const isNamed = (file: string): boolean => code.some((text) => text.includes(`${posix.dirname(file)}/`));
		const isData = (file: string): boolean => !languageOf(file) && !/\.(php|twig)$/.test(file) && isNamed(file);
		return src === '.' || !kept
			? []
			: coveringPaths(
					all.filter((file) => isInside(src, file) && !isInside(dest, file) && isData(file)),
					all,
				);
	});
	if (kept && !commands.some(({ pipeline }) => isInside(pipeline.dest, kept.manifest)))
		return [
			posix.dirname(kept.manifest).replace(/\/\.vite$/, ''),
			...(/\/\./.test(kept.manifest) ? [kept.manifest] : []),
		].filter((one) => one !== '.');

	const isTakenForSource = (file: string): boolean =>
		commands.some(({ pipeline: { src, dest } }) => src !== '.' && isInside(src, file) && !isInside(dest, file)) ||
		drafts.some(
			({ src, dest, type }) =>
				type === languageOf(file) && isInside(src, file) && (!isInside(src, dest) || sources.includes(file)),
		);
	// The readable original of a minified file is for SCRIPT_DEBUG, and what nothing builds from may be loaded unseen.
	const isOriginal = (file: string): boolean =>
		traced.some(
			(one) => one.sources.join() === file && suffixOf(one.file) && bareNameOf(one.file) === bareNameOf(file),
		);
	const isWanted = (file: string): boolean =>
		(loadedFiles.some((one) => one.file === file) && !kept?.sources.includes(file)) ||
		(!kept &&
			!inSourceFolder(file) &&
			!isPartial(file) &&
			(isOriginal(file) ||
				(!sources.includes(file) &&
					!old.entries.some((one) => one.sources.includes(file)) &&
					code.some((text) => text.includes(posix.basename(file))))));
	const files = all.filter(
		(file) =>
			file !== THEME_HEADER_FILE &&
			isBrowserReady(file) &&
			!traced.some((one) => one.file === leftToRight(file) || one.file === file) &&
			isTakenForSource(file) &&
			isWanted(file),
	);
	const globs = [...new Set(files.map((file) => posix.extname(file)))].flatMap((ending) => {
		const own = files.filter((file) => file.endsWith(ending));
		const others = all.filter((file) => file.endsWith(ending) && !traced.some((one) => one.file === leftToRight(file)));
		return own.length > 3
			? coveringPaths(own, others).map((one) => (own.includes(one) ? one : `${one}/**/*${ending}`))
			: own;
	});
	return [...ofCommands, ...globs];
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

const outermost = (globs: string[]): string[] =>
	[...new Set(globs)].filter((glob) => !globs.some((other) => glob.startsWith(`${other}/`)));

export const exportOf = (detected: DetectedTheme, planned: Planned): UserConfig['export'] => ({
	exclude: outermost([...toolsToExclude(detected, planned.sources), ...unpackaged(detected, planned)]),
	filesToCopy: [...filesToKeep(detected, planned), ...gitkeepFiles(detected)],
});

/**
 * The folder that live sites have the theme in, and the reason. A zip with another one installs a second theme. `slug`
 * is set where the config has to say so.
 */
export function zipFolderOf({ root, kind, fileIndex: { theme }, header, old }: DetectedTheme): {
	name: string;
	why: string;
	slug?: string;
} {
	const [folder, above] = [path.basename(theme), path.dirname(theme)];
	const domain = headerField(header, 'Text Domain');
	const chosen = (name: string, why: string) => ({ name, why, slug: name === (domain ?? folder) ? undefined : name });
	const isChild = (name: string): boolean => {
		const { file } = themeHeaderIn(path.join(above, name));
		return isFile(file) && headerField(readText(file), 'Template') === folder;
	};
	if (isSlug(folder) && kind === 'theme' && !/^(wp-rig|_themename)$/.test(domain ?? '')) {
		const child = namesIn(above).find(isChild);
		if (child) return chosen(folder, `its child ${child} looks for it there`);
		if (path.basename(above) === 'themes') return chosen(folder, 'that is its folder in themes/');
	}
	if (domain) return chosen(domain, 'that is its Text Domain');
	if (!/^(src|source|theme|app|dist|build|public|trunk)$/.test(folder)) return chosen(folder, 'that is its folder');
	const names = [headerField(header, LABELS[kind].name), old.manifest.name, path.basename(root)];
	const [name = folder] = textsOf(names)
		.map((one) => one.toLowerCase().replace(/\s+/g, '-'))
		.filter(isSlug);
	return chosen(name, `${folder}/ is only where its sources are`);
}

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
