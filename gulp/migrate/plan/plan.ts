// Plans the shortest config that builds the files that a theme loads, at the paths that it loads them from.
import { posix } from 'node:path';
import { THEME_HEADER_FILE } from '../../config/header.ts';
import type { UserConfig } from '../../config/schema.ts';
import { isObject } from '../../disk/json.ts';
import { relativePath } from '../../disk/paths.ts';
import { NEWEST_EDITION } from '../../engine/findings.ts';
import { type GivenNames, withoutBlanks } from '../../release/rename/names.ts';
import { type DetectedTheme, isMirror, type TracedFile } from '../detect.ts';
import { commonFolder, isInside, languageOf, leftToRight, stemOf } from '../file-index.ts';
import { withImports } from '../imports.ts';
import type { OtherStep } from './commands.ts';
import { findPostcss, isInstalled, loadPathsOf, missingPackages, scriptSettings } from './compilers.ts';
import { type Copy, findCopies, isCopied } from './copies.ts';
import { type Draft, draftPipelines, isBuiltByDefault, namePipelines } from './pipelines.ts';
import { exportOf, isDistTaken, placeholdersOf, whyNotForDirectory, zipFolderOf } from './release.ts';

export interface Plan {
	config: UserConfig;
	built: TracedFile[];
	copies: Copy[];
	/** Those whose tool is installed are in the config. */
	steps: OtherStep[];
	/** Every file that the pipelines read. */
	sources: string[];
	/** Sentences for the user about what the config does not cover. */
	gaps: string[];
	packages: string[];
}

/** Drops empty values from the config. Values below `depth`, such as a plugin's options, stay as they are. */
function pruned(value: unknown, depth = 3): unknown {
	if (Array.isArray(value)) return value.length > 0 ? value : undefined;
	if (!isObject(value)) return value;
	const entries = Object.entries(value).map(([key, one]) => [key, depth > 0 ? pruned(one, depth - 1) : one] as const);
	const kept = entries.filter(([, one]) => one !== undefined);
	return kept.length > 0 ? Object.fromEntries(kept) : undefined;
}

/** A generated RTL stylesheet would replace one that was written by hand. */
function hasHandWrittenRtl(detected: DetectedTheme, built: TracedFile[]): boolean {
	const { files, read } = detected.fileIndex;
	const isMade = (file: string): boolean => built.some((one) => one.file === file);
	return [...files].some(
		(file) =>
			isMade(leftToRight(file)) &&
			!isMade(file) &&
			!isMirror(detected, file) &&
			!read(file).includes('/* themewright:'),
	);
}

/** Two outputs with the same sources differed for a reason that we cannot see, such as an environment variable. */
function duplicateOutputs({ fileIndex }: DetectedTheme, built: TracedFile[]): string[] {
	const keyOf = ({ sources, file, hasOwnPostcss = false }: TracedFile): string =>
		[sources, languageOf(file), hasOwnPostcss].join();
	return built.flatMap((one) => {
		const first = built.find((other) => keyOf(other) === keyOf(one)) ?? one;
		return posix.basename(stemOf(first.file)) === posix.basename(stemOf(one.file)) || fileIndex.files.has(one.file)
			? []
			: `${one.file} has the sources of ${first.file}. Whatever made the two differ is not carried over.`;
	});
}

export function planConfig(detected: DetectedTheme, given: GivenNames, steps: OtherStep[] = []): Plan {
	const { root, fileIndex, traced, blocks, onSite } = detected;
	const ofBlocks = [...fileIndex.files].filter(
		(file) => languageOf(file) && blocks.some(({ src }) => isInside(src, file)),
	);
	const sources = withImports(fileIndex, [...traced.flatMap((one) => one.sources), ...ofBlocks]);
	const postcss = findPostcss(
		detected,
		sources.filter((file) => languageOf(file) === 'styles'),
	);
	// Outputs whose PostCSS plugins are not installed are left out, so that the rest builds. `check` still reports them.
	const lacking = postcss.packages.filter((name) => !isInstalled(fileIndex, name));
	const waiting = traced.filter(({ hasOwnPostcss }) => hasOwnPostcss && lacking.length > 0);
	const built = traced.filter((one) => !waiting.includes(one));
	const compiled = built.filter((one) => !isCopied(fileIndex, one));
	const drafts: Draft[] = [
		...draftPipelines(
			fileIndex,
			compiled.filter((one) => !isBuiltByDefault(one)),
		),
		...blocks.map(({ src, dest }) => ({ type: 'blocks' as const, src, dest })),
	];
	const isDefault = ({ src, dest }: Copy): boolean => src === 'assets/images/src' && dest === 'assets/images';
	const commands = steps.filter(({ lacks }) => !lacks);
	const isOfCommand = (folder: string): boolean =>
		commands.some(({ pipeline: { src, dest } }) => isInside(dest, folder) || folder === src);
	const copies = findCopies(detected, drafts).filter(({ src, dest }) => !isOfCommand(src) && !isOfCommand(dest));
	const all = [...drafts, ...copies, ...commands.map(({ pipeline }) => pipeline)];
	const written = all.map(({ dest }) => dest);
	const read = all.map(({ src }) => src).filter((src) => !written.some((dest) => isInside(src, dest)));
	const images = copies.find(({ src }) => /(^|\/)(images|img)(\/src)?$/.test(src));
	const { paths, pipelines } = namePipelines(fileIndex, drafts, compiled.filter(isBuiltByDefault));
	const dev: UserConfig['dev'] = {
		styles: {
			loadPaths: loadPathsOf(detected, sources),
			plugins: Object.fromEntries(postcss.plugins.filter(([, options]) => options !== undefined)),
			precision: detected.precision,
			rtl: hasHandWrittenRtl(detected, built) ? false : undefined,
		},
		scripts: scriptSettings(detected, sources),
	};
	const theme = relativePath(root, fileIndex.theme);
	const config: UserConfig = {
		theme: { slug: given.name ? undefined : zipFolderOf(detected).slug, ...withoutBlanks(given) },
		placeholders: placeholdersOf(detected, withoutBlanks(given)),
		paths: {
			theme: !theme || (theme === 'theme' && fileIndex.files.has(THEME_HEADER_FILE)) ? undefined : theme,
			dist: isDistTaken(detected, written) ? 'release' : undefined,
			...paths,
			images: images && !isDefault(images) ? images : undefined,
			copy: copies.filter((copy) => copy !== images),
		},
		pipelines: {
			...Object.fromEntries(
				commands.map(({ name, pipeline }) => [
					/^(styles|scripts|images|copy)$/.test(name) || pipelines?.[name] ? `old-${name}` : name,
					pipeline,
				]),
			),
			...pipelines,
		},
		dev,
		check: {
			profile: whyNotForDirectory(detected) ? 'client' : undefined,
			edition: NEWEST_EDITION,
			builtOnSite: onSite.length > 0 ? [posix.join(commonFolder(onSite.flatMap((one) => one.sources)), '**')] : [],
		},
		export: exportOf(detected, { drafts, sources, commands, read, written }),
	};
	const gaps = [
		...waiting.map(
			({ file }) =>
				`${file} is made by the theme's PostCSS config, whose plugins are not installed. Install them before init to have it built.`,
		),
		...duplicateOutputs(detected, built),
		...postcss.plugins.flatMap(([name, options]) =>
			options === undefined
				? `The PostCSS plugin ${name} has computed options, so it is left out. It can go in dev.styles.plugins.`
				: [],
		),
	];
	const plugins = drafts.flatMap((draft) => (draft.plugins ?? []).flatMap((plugin) => plugin?.use ?? []));
	return {
		config: pruned(config) ?? {},
		built,
		copies,
		steps,
		sources,
		gaps,
		packages: missingPackages(detected, sources, dev, plugins),
	};
}
