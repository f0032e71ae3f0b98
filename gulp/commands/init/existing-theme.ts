// What `init` writes and reports in a folder that has a theme already. migrate/ works out the config.
import { readdirSync } from 'node:fs';
import path from 'node:path';
import { headerField, THEME_HEADER_FILE } from '../../config/header.ts';
import { installCommand } from '../../config/user-code.ts';
import { isWpRigDefaults } from '../../config/wp-rig.ts';
import { parseJson } from '../../disk/json.ts';
import { isFile, relativePath } from '../../disk/paths.ts';
import { readText } from '../../disk/text.ts';
import { hasOurSignature } from '../../engine/ownership.ts';
import { type DetectedTheme, detectTheme } from '../../migrate/detect.ts';
import { isBrowserReady, isInside, isPartial, languageOf, objectOf, readObject } from '../../migrate/file-index.ts';
import { withImports } from '../../migrate/imports.ts';
import { sourcesPathOf } from '../../migrate/kept-tool.ts';
import type { LoadedFile } from '../../migrate/loaded-files.ts';
import { declaredPackages } from '../../migrate/plan/compilers.ts';
import { type Plan, planConfig } from '../../migrate/plan/plan.ts';
import { whyNotForDirectory } from '../../migrate/plan/release.ts';
import { mentions } from '../../parsers/php/loads/named-files.ts';
import { deriveNames, type GivenNames, withoutBlanks } from '../../release/rename/names.ts';
import { installStep, ownDependency } from './own-dependency.ts';
import {
	CONFIG_FILE,
	configText,
	GULP_SETTINGS,
	GULPFILE,
	gulpfileText,
	type Setup,
	shellWord,
} from './project-files.ts';

const lineOf = (at: LoadedFile['at']): string => (at ? `${at.file}:${at.line}` : '');

function describeTheme(detected: DetectedTheme, wpRig: boolean): string {
	const { root, fileIndex, header } = detected;
	if (detected.kind === 'plugin') return `A plugin, "${headerField(header, 'Plugin Name')}".`;
	const parent = headerField(header, 'Template');
	const isBlockTheme = ['templates', 'block-templates'].some((folder) => fileIndex.files.has(`${folder}/index.html`));
	const kind = wpRig ? 'WP Rig' : parent ? 'child' : isBlockTheme ? 'block' : 'classic';
	const name = headerField(header, 'Theme Name') ?? path.basename(fileIndex.theme);
	const where = root === fileIndex.theme ? '' : `, in ${relativePath(root, fileIndex.theme)}`;
	return `A ${kind} theme, "${name}"${where}${parent ? `, whose parent is ${parent}` : ''}.`;
}

function notesOf(detected: DetectedTheme, { config, built, copies }: Plan): string[] {
	const { kept, onSite, blocks } = detected;
	const why = whyNotForDirectory(detected);
	const isIdle = !kept && [built, copies, blocks, onSite].every((list) => list.length === 0);
	return [
		kept &&
			`${kept.name} must stay: the theme finds what is built from ${sourcesPathOf(kept)} through ${kept.manifest}. That output is ${detected.fileIndex.read(kept.manifest) ? 'zipped as it is' : 'missing, and will be zipped as it is once it is there'}.`,
		onSite.length > 0 &&
			`The live site compiles ${onSite.flatMap(({ sources }) => sources).join(', ')} itself, so the sources ship.`,
		isIdle && 'Nothing that it loads has a source, so it ships as it is.',
		config.paths?.dist && `dist/ is part of the theme and ships, so the zip goes to ${config.paths.dist}/.`,
		why && `It is not for the theme directory, since ${why}, so check.profile is "client".`,
	].filter((line) => typeof line === 'string');
}

function tableOf({ fileIndex, blocks }: DetectedTheme, { built, copies }: Plan): string[] {
	const rows = [
		...built.map(({ sources, file, at }) => [
			(sources.find((one) => fileIndex.files.has(one)) ?? '') +
				(sources.length > 1 ? ` and ${sources.length - 1} more` : ''),
			file,
			lineOf(at) || (file === THEME_HEADER_FILE ? '(WordPress)' : '(only the old build names it)'),
		]),
		...blocks.map(({ src, dest, at }) => [`${src}/`, `${dest}/`, lineOf(at)]),
		...copies.map(({ src, dest }) => [`${src}/`, `${dest}/`, '']),
	];
	const all = [['Source', 'Output', 'Loaded at'], ...rows];
	const widths = [0, 1].map((column) => Math.max(...all.map((row) => row[column]?.length ?? 0)));
	return rows.length > 0
		? all.map((row) =>
				row
					.map((cell, at) => cell.padEnd(widths[at] ?? 0))
					.join('  ')
					.trimEnd(),
			)
		: [];
}

/** Sass, Less and TypeScript files that are not a source of anything that the theme loads. */
function unusedSources({ fileIndex, traced, onSite, blocks, old, kept }: DetectedTheme): string[] {
	const used = new Set([
		...withImports(
			fileIndex,
			[...traced, ...onSite].flatMap(({ sources }) => sources),
		),
		...old.tooling,
	]);
	const folders = [
		...[...used].map((file) => path.posix.dirname(file)).filter((one) => one !== '.'),
		...blocks.map(({ src }) => src),
	];
	const isNearUsed = (file: string): boolean =>
		folders.some((folder) => folder !== path.posix.dirname(file) && isInside(folder, file));
	return kept
		? []
		: [...fileIndex.files].filter(
				(file) => languageOf(file) && !isBrowserReady(file) && !isPartial(file) && !used.has(file) && !isNearUsed(file),
			);
}

function untracedOf(detected: DetectedTheme, { gaps, copies }: Plan): string[] {
	const { fileIndex, untraced, php } = detected;
	const isCopied = ({ file }: LoadedFile): boolean =>
		copies.some(({ src, dest }) => isInside(dest, file) && fileIndex.files.has(src + file.slice(dest.length)));
	const lines = untraced
		.filter((one) => !isCopied(one))
		.map(({ file, at, alternatives }) => {
			const cause =
				alternatives.length > 0 ? `could come from ${alternatives.join(' or ')}` : 'has no source that could be found';
			const result = fileIndex.files.has(file) ? 'It ships as it is.' : 'It is missing.';
			return `${file}${at ? `, loaded at ${lineOf(at)},` : ''} ${cause}. ${result}`;
		});
	const unused = unusedSources(detected);
	const more = unused.length > 5 ? ` and ${unused.length - 5} more` : '';
	if (unused.length > 0) lines.push(`Nothing that the theme loads comes from ${unused.slice(0, 5).join(', ')}${more}.`);
	const versions = php.mentions.find(([name]) => name.endsWith('mix-manifest.json'));
	if (versions && !detected.kept)
		lines.push(
			`${versions[1]}:${versions[2]} reads mix-manifest.json, whose versions no longer change with the files.`,
		);
	return [...lines, ...gaps];
}

async function isWpRig(root: string): Promise<boolean> {
	const file = path.join(root, 'config/config.default.json');
	return isFile(file) && isWpRigDefaults(await parseJson(readText(file), file));
}

/** Our gulpfile, unless the theme has one. `isOurs` tells whether `gulp` will run our tasks. */
function gulpFiles(root: string, wpRig: boolean): { files: Setup['files']; notes: string[]; isOurs: boolean } {
	const names = readdirSync(root);
	const gulpfile = names.find((name) => /^gulpfile\./i.test(name));
	if (!gulpfile) {
		const settings = names.some((name) => name.startsWith('.gulp.')) ? {} : GULP_SETTINGS;
		return { files: { [GULPFILE]: gulpfileText(wpRig), ...settings }, notes: [], isOurs: true };
	}
	const isOurs = isFile(path.join(root, gulpfile)) && readText(path.join(root, gulpfile)).includes('themewright');
	const note = `Its own ${gulpfile}. To run Themewright through Gulp, replace that with a ${GULPFILE} that holds: ${gulpfileText(wpRig).trim().replace('\n', ' ')}`;
	return { files: {}, notes: isOurs ? [] : [note], isOurs };
}

/** The commands to run before the theme can be bundled, apart from installing Themewright. */
function preparation(detected: DetectedTheme, { packages }: Plan): string[] {
	const { root, fileIndex, kept } = detected;
	const home = relativePath(root, path.resolve(fileIndex.theme, fileIndex.home));
	const undeclared = packages.filter((name) => !declaredPackages(detected).includes(name));
	const option = (name: string, folder: string): string => folder && ` ${name} ${shellWord(folder)}`;
	const prefix = option('--prefix', home);
	const required = Object.keys(objectOf(readObject(fileIndex, 'composer.json').require)).filter((name) =>
		/^(?!composer\/).*\//.test(name),
	);
	const lacksComposer =
		required.length > 0 &&
		!fileIndex.read('vendor/autoload.php') &&
		detected.code.some((code) => mentions(code, 'vendor/autoload.php'));
	return [
		prefix && (kept ?? undeclared.length < packages.length) && `npm install${prefix}`,
		undeclared.length > 0 && installCommand(...undeclared),
		lacksComposer && `composer install --no-dev${option('--working-dir', relativePath(root, fileIndex.theme))}`,
		kept && kept.command + prefix,
	].filter((line): line is string => Boolean(line));
}

export async function adoptTheme(root: string, theme: string, given: GivenNames): Promise<Setup> {
	if (given.name ?? given.slug) await deriveNames(given);
	const wpRig = await isWpRig(root);
	const detected = detectTheme(root, theme);
	const plan = planConfig(detected, given);
	// WP Rig's config files are read as they are.
	const config = wpRig ? { theme: withoutBlanks(given) } : plan.config;
	const hasConfig = !wpRig || Object.keys(config.theme ?? {}).length > 0;
	const gulp = gulpFiles(root, wpRig);
	const dependency = await ownDependency(root);
	const outputs = [
		...plan.built.map(({ file }) => file),
		...[...plan.copies, ...detected.blocks].map(({ dest }) => dest),
	];
	const isInTheWay = [...detected.fileIndex.files].some(
		(file) => outputs.some((output) => `${file}/`.startsWith(`${output}/`)) && !hasOurSignature(path.join(theme, file)),
	);
	return {
		files: { ...(hasConfig && { [CONFIG_FILE]: configText(config) }), ...gulp.files, ...dependency.files },
		sections: {
			Found: [describeTheme(detected, wpRig), ...(wpRig ? [] : notesOf(detected, plan)), ...gulp.notes],
			Builds: tableOf(detected, plan),
			'Not traced': wpRig ? [] : untracedOf(detected, plan),
			'Packages to install': plan.packages.length > 0 ? [plan.packages.join(', ')] : [],
			...dependency.sections,
		},
		next: [
			installStep(root, dependency.spec),
			...preparation(detected, plan),
			`npx ${gulp.isOurs ? 'gulp' : 'themewright'} bundle --prod${isInTheWay ? ' --adopt' : ''}`,
		],
	};
}
