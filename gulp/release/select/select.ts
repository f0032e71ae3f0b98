// The first half of selecting, by name: all of the theme ships but its sources, its tools and what the user excludes.
import { readFileSync, realpathSync } from 'node:fs';
import path from 'node:path';
import type { Pipeline } from '../../config/pipelines.ts';
import type { Project } from '../../config/project.ts';
import { isOfOtherProject } from '../../config/projects.ts';
import { conventionsOf } from '../../config/wp-rig.ts';
import { exportGlobs } from '../../disk/globs.ts';
import { foldersOf, isFile, isWithin, relativePath } from '../../disk/paths.ts';
import { HIDDEN_TARGET, type SecretJudge, secretJudge } from '../../disk/secrets.ts';
import { type Found, walk } from '../../disk/walk.ts';
import type { Run } from '../../engine/run.ts';
import { isSpeltOut } from '../../engine/secrets.ts';
import { writtenByCommands } from '../../pipelines/command/command.ts';
import { languageTest } from '../../pipelines/entries/entries.ts';
import { destinationOf, isAmongEntries, isOwnOutput, ownersOf } from '../../pipelines/entries/sources.ts';
import { TYPES } from '../../pipelines/pipelines.ts';
import { type Composer, isInstalled } from './composer-packages.ts';
import { isReleaseOutput, leavesDistOut } from './earlier-releases.ts';
import { EXCLUSIONS, HIDDEN, isOnlyByName, LOG, PROJECT_EXCLUSIONS, SOURCE_MAP } from './exclusions.ts';
import { ignoreFileReasons } from './ignore-files.ts';

/** What WordPress reads where it lies, though it lies among sources. */
const READ_IN_PLACE = /\.(php|phtml|twig)$|[\\/](block|theme)\.json$/i;

const CODE = /\.(p?css|s[ac]ss|less|[cm]?[jt]sx?)$/i;

/** The project's own extensions, plugins and webpack config, whether they apply with this run's flags or not. */
function buildCode({ paths, config, extensions }: Project): string[] {
	const lists = [config.export.plugins, ...Object.values(config.pipelines).map(({ plugins = [] }) => plugins)];
	const names = [...lists.flat().map(({ use }) => use), ...Object.keys(config.dev.styles.plugins)];
	const files = [...names.filter((name) => name.startsWith('.')), config.dev.scripts.webpack || []].flat();
	// As in an import, the extension may be left out.
	const endings = ['', ...['', '/index'].flatMap((stem) => ['.js', '.cjs', '.mjs'].map((end) => stem + end))];
	const found = files.flatMap((file) => endings.map((end) => path.resolve(paths.root, file + end)).find(isFile) ?? []);
	return [...extensions.map(({ file }) => file), ...found];
}

/** The test for whether a file is only an input of the build, so that what is built from it ships in its place. */
function sourceTest({ project, record, reads }: Run): (file: string) => boolean {
	const { pipelines, config } = project;
	const written = pipelines.flatMap(({ dest, named = {} }) => [
		dest,
		...Object.keys(named).map((name) => path.dirname(path.join(dest, name))),
	]);
	const holdsOutputs = (src: string): boolean => written.some((folder) => isWithin(src, folder));
	const isBuilt = (pipeline: Pipeline, file: string): boolean => reads.has(file) && isAmongEntries(pipeline, file);

	/** The extensions that a plugin on sources adds to a compiler's own, such as that of Less. */
	const otherLanguages = new Map(
		pipelines
			.filter(({ plugins }) => plugins.some(({ on }) => on === 'source'))
			.map((pipeline) => {
				const isEntry = languageTest(pipeline, TYPES[pipeline.type].names?.source ?? /^$/);
				const entries = [...reads].filter(
					(file) => isWithin(pipeline.src, file) && isEntry(file) && isAmongEntries(pipeline, file),
				);
				return [pipeline, entries.filter((file) => !READ_IN_PLACE.test(file)).map((file) => path.extname(file))];
			}),
	);

	const isSourceOf = (pipeline: Pipeline, file: string): boolean => {
		if (pipeline.type === 'command') {
			if (config.export.sources && CODE.test(file)) return false;
			// With the whole theme for its sources, only what no browser can load stays out.
			if (isWithin(pipeline.src, project.paths.theme)) return CODE.test(file) && !/\.(css|m?js)$/i.test(file);
			return file === pipeline.src || !READ_IN_PLACE.test(file);
		}
		const { names } = TYPES[pipeline.type];
		if (names && config.export.sources) return false;
		const isCode = names && (names.source.test(file) || otherLanguages.get(pipeline)?.includes(path.extname(file)));
		if (!holdsOutputs(pipeline.src)) {
			if (pipeline.type === 'files' || pipeline.type === 'blocks' || isCode) return true;
			return !READ_IN_PLACE.test(file) && (!names || reads.has(file) || /\.md$/i.test(file));
		}
		if (pipeline.type === 'blocks' && pipeline.src !== pipeline.dest && record.has(destinationOf(pipeline, file)))
			return true;
		// This folder is the theme or holds built files, so only what is plainly a source stays out.
		if (!isCode || file === project.header.file) return false;
		if (!names.usable.test(file) || /(^|\/)_/.test(relativePath(pipeline.src, file))) return true;
		return isBuilt(pipeline, file);
	};

	return (file) =>
		!record.has(file) &&
		!pipelines.some((one) => isOwnOutput(one, file)) &&
		ownersOf(project, file).some((pipeline) => isSourceOf(pipeline, file));
}

export interface Selection {
	/** Paths inside the theme. */
	files: string[];
	/** A folder that is left out whole is listed once, with a closing slash. */
	leftOut: { path: string; reason: string }[];
}

const SOURCE = 'a source of the build';

/** The function that says why the built-in list leaves something out, if it does. */
function builtInReasons(run: Run, composer: Composer | undefined): (found: Found, label: string) => string | undefined {
	const { paths, flags, config, configFiles } = run.project;
	const exclusions = [
		...EXCLUSIONS,
		...(paths.theme === paths.root ? PROJECT_EXCLUSIONS : []),
		...conventionsOf(run.project).exclusions,
		...(flags.prod ? [SOURCE_MAP] : []),
	];
	const buildFiles = [...configFiles, ...buildCode(run.project)];
	const contentFile = config.dev.wordpress.content && path.resolve(paths.root, config.dev.wordpress.content);
	const content = contentFile ? [contentFile, contentFile.replace(/[^\\/]*\.xml$/i, 'uploads')] : [];
	const isSource = sourceTest(run);
	const isGenerated = (file: string): boolean =>
		run.record.has(file) || /^"X-Generator: Themewright/m.test(readFileSync(file, 'utf8'));
	// What a command writes ships though its name is hidden, as that of Vite's manifest is.
	const written = new Set(writtenByCommands(run.project).flatMap((file) => [file, ...foldersOf(file)]));
	return ({ file, kind }, label) => {
		const applies = (one: (typeof exclusions)[number]): boolean =>
			one[0].test(label) && !(one === HIDDEN && written.has(label));
		const reason = composer?.leftOut.get(label) ?? exclusions.find(applies)?.[1];
		if (content.includes(file)) return 'dev.wordpress.content';
		if (reason || kind !== 'file') return reason;
		if (buildFiles.includes(file)) return 'build config';
		if (!config.export.generatePotFile && file.endsWith('.pot') && isGenerated(file))
			return 'export.generatePotFile is false';
		return isSource(file) ? SOURCE : undefined;
	};
}

function whyLinkStaysOut({ project }: Run, judge: SecretJudge, { file, kind, linksTo }: Found): string | undefined {
	const { paths } = project;
	if (kind === 'other') return 'not a readable file or folder';
	if (!linksTo) return undefined;
	const theme = realpathSync(paths.theme);
	const home = [theme, paths.root].find((folder) => isWithin(folder, linksTo));
	if (!home) return 'a link that leads out of the project';
	if (judge.leadsToHidden(file) && !isSpeltOut(project, file)) return HIDDEN_TARGET;
	const leadsBack = isWithin(linksTo, theme) || linksTo === paths.dist || isReleaseOutput(linksTo);
	return leadsBack ? 'a link to the theme or its release' : undefined;
}

/** Lists a source folder once, where nothing in it ships. */
function byFolder({ files, leftOut }: Selection): Selection['leftOut'] {
	const shipping = new Set(files.flatMap(foldersOf));
	const topOf = (file: string): string => foldersOf(file).find((folder) => !shipping.has(folder)) ?? file;
	const sources = new Set(leftOut.filter(({ reason }) => reason === SOURCE).map((left) => topOf(left.path)));
	const others = leftOut.filter((left) => !sources.has(topOf(left.path)));
	return [...others, ...[...sources].map((top) => ({ path: top, reason: SOURCE }))].sort((a, b) =>
		a.path < b.path ? -1 : 1,
	);
}

/** Whether a file that the theme reads comes back from the built-in list. These are never what a live site should read. */
function mayComeBack({ project }: Run, composer: Composer | undefined, relative: string, reason?: string): boolean {
	if (relative.split('/').includes('.git') || LOG[0].test(relative) || SOURCE_MAP[0].test(relative)) return false;
	if (composer?.packages.some(({ folder, isDev }) => isDev && folder && relative.startsWith(folder))) return false;
	if (conventionsOf(project).liveConfig.length > 0 && /^config\/config\.[\w.]*json$/.test(relative)) return false;
	return reason !== SOURCE || !CODE.test(relative);
}

/**
 * Sorts the theme's files, by their names, into those that ship, which is the default, and those that do not.
 * `read` are files that the theme's PHP reads. Secrets are still among the result: see secret-scan.ts.
 */
export function selectFiles(
	run: Run,
	composer: Composer | undefined,
	read: ReadonlySet<string> = new Set(),
): Selection {
	const { paths, config } = run.project;
	const [excluded, forced] = [exportGlobs(config.export.exclude), exportGlobs(config.export.filesToCopy)];
	const builtIn = builtInReasons(run, composer);
	const skipsDist = leavesDistOut(run);
	const ignoredBy = ignoreFileReasons(paths, (folder) =>
		isInstalled(composer, `${relativePath(paths.theme, folder)}/`),
	);
	const files: string[] = [];
	const judge = secretJudge(paths.theme, []);
	const leftOut = skipsDist ? [{ path: `${relativePath(paths.theme, paths.dist)}/`, reason: 'earlier releases' }] : [];
	/** Left-out folders that are entered all the same, in search of what `filesToCopy` wants. */
	const searched = new Map<string, string>();

	const isForced = ({ relative, name, kind }: Found, label: string): boolean => {
		if (name === '.git' || composer?.leftOut.has(label) || (isOnlyByName(name) && !forced.spells(name))) return false;
		return kind === 'folder' ? forced.reaches(relative) : forced.covers(relative);
	};

	const isRead = (label: string, reason: string): boolean =>
		label.endsWith('/')
			? [...read].some((one) => one.startsWith(label))
			: read.has(label) && mayComeBack(run, composer, label, reason);

	walk(paths.theme, (found) => {
		const { file, relative, kind } = found;
		if (file === paths.state || (skipsDist && file === paths.dist) || isReleaseOutput(file)) return false;
		const label = kind === 'folder' ? `${relative}/` : relative;
		if ((kind === 'folder' || found.linksTo) && isOfOtherProject(run.project, found.linksTo ?? file)) {
			const message = 'This is a link into another project, so it does not ship.';
			if (found.linksTo) run.diagnostics.push({ severity: 'warning', file, message });
			leftOut.push({ path: label, reason: 'another project' });
			return false;
		}
		const inherited = searched.get(path.dirname(file));
		const isExcluded = excluded.covers(relative) && !(kind === 'folder' && excluded.hasExceptions);
		const ofUser = isExcluded ? 'export.exclude' : ignoredBy(file, kind === 'folder');
		const reason = inherited ?? builtIn(found, label) ?? ofUser;
		const isWanted = !reason || (!ofUser && isRead(label, reason)) || isForced(found, label);
		const badLink = isWanted ? whyLinkStaysOut(run, judge, found) : undefined;
		// A pipeline that copies has judged the link already.
		const isCopied = (): boolean =>
			ownersOf(run.project, file).some(({ type, src }) => /^(files|images)$/.test(type) && src !== paths.theme);
		if (badLink && !(badLink === HIDDEN_TARGET && kind === 'folder' && isCopied()))
			run.diagnostics.push({ severity: 'warning', file, message: `This is ${badLink}, so it does not ship.` });
		const ships = isWanted && !badLink;
		if (ships && kind === 'file') files.push(relative);
		else if (!inherited && (badLink ?? reason)) leftOut.push({ path: label, reason: badLink ?? reason ?? '' });
		if (ships && reason) searched.set(file, reason);
		return ships;
	});
	return { files, leftOut: byFolder({ files, leftOut }) };
}

/** `export.exclude` goes by the paths in the theme, so leaving out a folder that is copied does not leave out its copies. */
export function noteExcludedSources({ project, record, diagnostics }: Run, files: string[]): void {
	const { paths, config } = project;
	if (config.export.exclude.length === 0) return;
	const excluded = exportGlobs(config.export.exclude);
	const copies = new Map<string, string[]>();
	for (const file of files) {
		const { task, source, from, hash } = record.get(path.join(paths.theme, file)) ?? {};
		if (!source || !(task === 'copy' || task === 'images' || from === hash)) continue;
		const original = relativePath(paths.theme, path.resolve(paths.root, source));
		if (!excluded.covers(original)) continue;
		const top = foldersOf(original).find((folder) => excluded.covers(folder.slice(0, -1))) ?? original;
		copies.set(top, (copies.get(top) ?? []).concat(file));
	}
	for (const [top, [first, ...rest]] of copies) {
		const shipping = rest.length > 0 ? `its copies ship: ${first} and ${rest.length} more` : `its copy ${first} ships`;
		diagnostics.push({
			severity: 'note',
			setting: 'export.exclude',
			message: `export.exclude has ${top}, but ${shipping}.`,
			hint: 'Sources stay out anyway. To leave out a copy, list its own path.',
		});
	}
}
