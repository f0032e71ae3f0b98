// Works out which of a project's files `rename` changes, and to what. It writes nothing.
import { readFileSync, realpathSync, statSync } from 'node:fs';
import path from 'node:path';
import { sourceTextDomain } from '../../config/header.ts';
import { isOfOtherProject } from '../../config/projects.ts';
import { conventionsOf } from '../../config/wp-rig.ts';
import { type Diagnostic, diagnosticsOf, UserError } from '../../disk/diagnostic.ts';
import { packageFile } from '../../disk/installation.ts';
import { isObject, parseJson } from '../../disk/json.ts';
import { isKnownBinary, LIMITS } from '../../disk/limits.ts';
import { entryAt, isFile, isWithin, relativePath } from '../../disk/paths.ts';
import { readText } from '../../disk/text.ts';
import { isNpmPackage, isThirdParty } from '../../disk/third-party.ts';
import { walk } from '../../disk/walk.ts';
import { hasOurSignature } from '../../engine/ownership.ts';
import type { Run } from '../../engine/run.ts';
import { scriptUses } from '../../i18n/catalogues.ts';
import { themeStrings } from '../../i18n/strings/extract.ts';
import { followScripts, renamedPoText } from '../../release/catalogues.ts';
import { rewriteMap } from '../../release/composer.ts';
import type { Renaming } from '../../release/release-file.ts';
import { releaseNames, type RenameRules } from '../../release/rename/release-names.ts';
import { createRenamer } from '../../release/rename/renamer.ts';
import { type Composer, findComposer, isInstalled } from '../../release/select/composer-packages.ts';
import { isReleaseOutput } from '../../release/select/earlier-releases.ts';
import { EXCLUSIONS, PROJECT_EXCLUSIONS } from '../../release/select/exclusions.ts';
import { inFile, renameJson, renameText } from './text.ts';

export interface Change {
	file: string;
	/** Its new path, which may be the same. */
	to: string;
	/** Its new bytes, if they differ. */
	contents?: Buffer;
}

export interface RenamePlan {
	rules: RenameRules;
	changes: Change[];
	/** Every source, whether it changes or not. */
	sources: Change[];
}

/** The settings of other tools, which spell the theme's prefix, text domain or paths. */
const SETTINGS = new RegExp(
	[
		String.raw`^\.?(phpcs|phpstan|phpunit|phpmd|psalm)[\w.-]*\.(xml|neon|dist)$`,
		String.raw`^\.(eslint|stylelint|prettier|git|dist)(rc(\.\w+)?|ignore|attributes)$`,
		String.raw`^(eslint|stylelint|postcss|tailwind|webpack)\.config\.[cm]?[jt]s$`,
		String.raw`^[jt]sconfig[\w.-]*\.json$`,
	].join('|'),
);

/** The config keys that name the theme's files or code. `theme` and `placeholders` are not among them. */
const CONFIG_KEYS =
	/^(paths\.(?!(theme|dist)$)|pipelines\.[^.]+\.(?!run$|plugins\.\d+\.use$)|dev\.(styles|scripts)\.(?!webpack$)|export\.(exclude|\w*[fF]ilesToCopy)|check\.|verify\.urls)/;

const COMPILED = /\.(p?css|s[ac]ss|less|[cm]?[jt]sx?)$/i;

/** npm packages keep their names, so an import of one must too. */
async function npmPackages(root: string, rules: RenameRules): Promise<string[]> {
	const file = path.join(root, 'package.json');
	const manifest = isFile(file) ? await parseJson(readText(file), file) : undefined;
	const lists = isObject(manifest) ? [manifest.dependencies, manifest.devDependencies].filter(isObject) : [];
	const { value } = createRenamer(rules);
	const isPlaceholder = (name: string): boolean => rules.placeholders.some(({ from }) => from === name);
	return lists.flatMap(Object.keys).filter((name) => value(name) !== name && !isPlaceholder(name));
}

/** The user's own files in the theme, and the links among them. Tests and spare templates count, though they do not ship. */
function themeSources({ project, record }: Run, composer: Composer | undefined): { files: string[]; links: string[] } {
	const { paths, configFiles } = project;
	const tools = [
		...EXCLUSIONS,
		...(paths.theme === paths.root ? PROJECT_EXCLUSIONS : []),
		...conventionsOf(project).exclusions,
	].filter(([, reason]) => !/^tests$|spare templates$/.test(reason));
	const [files, links]: [string[], string[]] = [[], []];
	walk(paths.theme, ({ file, relative, kind, linksTo }) => {
		const label = kind === 'folder' ? `${relative}/` : relative;
		const isTools = tools.some(([pattern]) => pattern.test(label)) && label !== 'wp-cli/';
		if (isTools || isInstalled(composer, label) || configFiles.includes(file) || isReleaseOutput(file)) return false;
		if (isOfOtherProject(project, file)) return false;
		if (linksTo) links.push(file);
		else if (kind === 'file' && !record.has(file) && !hasOurSignature(file)) files.push(file);
		return !linksTo;
	});
	return { files, links };
}

/** Sources beside the theme: those in a pipeline's folder, and the stylesheets and scripts that the build has read. */
function outerSources({ project: { paths, pipelines, extensions }, reads }: Run): string[] {
	const files = [...reads].filter((file) => COMPILED.test(file) && path.dirname(file) !== paths.root);
	for (const { src } of pipelines.filter(({ src }) => !isWithin(paths.theme, src) && !isWithin(src, paths.theme)))
		walk(src, ({ file, name }) => !name.startsWith('.') && !isNpmPackage(name) && files.push(file) > 0);
	const isOwn = (file: string): boolean =>
		isWithin(paths.root, file) &&
		![paths.theme, paths.state].some((folder) => isWithin(folder, file)) &&
		!isThirdParty(relativePath(paths.root, file)) &&
		!extensions.some((extension) => extension.file === file);
	return [...new Set(files)].filter((file) => isOwn(file) && isFile(file) && realpathSync(file) === file);
}

function clashes({ project: { paths } }: Run, changes: Change[]): Diagnostic[] {
	const taken = new Set<string>();
	return changes.flatMap(({ file, to }): Diagnostic[] => {
		if (to === file) return [];
		// On macOS and Windows, a name in another letter case is the same file.
		const isFree = !taken.has(to) && (!entryAt(to) || entryAt(to)?.ino === entryAt(file)?.ino);
		taken.add(to);
		const message = `This file would become ${relativePath(paths.root, to)}, and that name is taken.`;
		return isFree ? [] : [{ severity: 'error', file, message, hint: 'Rename or delete one of the two.' }];
	});
}

/** The config, the settings of other tools, and Composer's maps. Their contents change, and never their paths. */
function settingsOf(
	run: Run,
	rules: RenameRules,
	composer?: Composer,
): Map<string, (bytes: Buffer) => Promise<Buffer>> {
	const { paths, configFiles, config } = run.project;
	// The theme's own folder stays where it is, whatever it is called.
	const folder = relativePath(paths.root, paths.theme);
	const kept = folder ? [`${folder}/`, `>${folder}<`] : [];
	const renamer = createRenamer({ ...rules, packages: [...(rules.packages ?? []), ...kept] });
	const settings = new Map<string, (bytes: Buffer) => Promise<Buffer>>();
	const add = (file: string, rename: (text: string) => string | Promise<string>): void =>
		void settings.set(file, async (bytes) => {
			const text = readText(file);
			const renamed = await rename(text);
			return renamed === text ? bytes : Buffer.from(renamed);
		});
	const addWhole = (file: string): void =>
		void settings.set(file, (bytes) =>
			Promise.resolve(renameText(path.basename(file), bytes, { renamer, given: {}, header: '' })),
		);
	for (const top of new Set([paths.root, paths.theme])) {
		// In a clone of Themewright, only the settings for PHP are the theme's. The others name its own wp-rig.ts.
		const isClone = path.join(top, 'package.json') === packageFile('package.json');
		walk(top, ({ file, name }) => void (SETTINGS.test(name) && (!isClone || name.includes('php')) && addWhole(file)));
		add(path.join(top, 'composer.json'), (text) => renameJson(text, /^autoload(-dev)?\./, renamer));
	}
	if (config.dev.wordpress.setup) addWhole(path.resolve(paths.root, config.dev.wordpress.setup));
	for (const file of configFiles) add(file, (text) => renameJson(text, CONFIG_KEYS, renamer));
	for (const name of composer ? ['classmap', 'files', 'namespaces', 'psr4', 'static'] : []) {
		const { vendor = '' } = composer ?? {};
		add(path.join(paths.theme, vendor, `composer/autoload_${name}.php`), (code) =>
			renamer.value(code) === code ? code : rewriteMap(code.replaceAll('\r\n', '\n'), vendor, () => true, renamer),
		);
	}
	// Themewright writes the theme's .gitignore, if the theme has a folder of its own.
	if (folder) settings.delete(path.join(paths.theme, '.gitignore'));
	const isOurs = (file: string): boolean => isFile(file) && isWithin(paths.root, realpathSync(file));
	return new Map([...settings].filter(([file]) => isOurs(file)));
}

/** Plans the changes. It throws all that stands in their way at once. */
export async function planRename(run: Run): Promise<RenamePlan> {
	const { project } = run;
	const { paths } = project;
	const { given, rules } = await releaseNames(run);
	const composer = await findComposer(run);
	rules.packages = [
		...(composer?.packages.flatMap(({ folder, isDev }) => (folder && !isDev ? folder : [])) ?? []),
		...(await npmPackages(paths.root, rules)),
		'themewright/wp-rig',
	];
	const renamer = createRenamer(rules);
	const textDomain = renamer.value(sourceTextDomain(project));
	const forCatalogues: Renaming = { textDomain, text: renamer.value, path: renamer.path, settings: rules };

	const newPath = (file: string): string => {
		const top = isWithin(paths.theme, file) ? paths.theme : paths.root;
		return path.join(
			top,
			inFile(file, () => renamer.path(relativePath(top, file))),
		);
	};
	const renameSource = (file: string, bytes: Buffer): Buffer => {
		if (!isWithin(paths.languages, file) || !/\.po$/i.test(file))
			return renameText(relativePath(paths.theme, file), bytes, { renamer, given, header: project.header.name });
		const text = renamedPoText(file, forCatalogues);
		if (text && /^#~/m.test(readText(file))) {
			const message = 'The renamed file has no obsolete entries (#~), as in the release. The kept copy has them.';
			run.diagnostics.push({ severity: 'note', file, message });
		}
		return text ? Buffer.from(text) : bytes;
	};

	const { files, links } = themeSources(run, composer);
	const settings = settingsOf(run, rules, composer);
	const problems: Diagnostic[] = [];
	const sources: Change[] = [];
	for (const file of new Set([...files, ...outerSources(run), ...settings.keys()])) {
		try {
			const isText = !isKnownBinary(file) && statSync(file).size <= LIMITS.textBytes;
			const bytes = isText ? readFileSync(file) : Buffer.alloc(0);
			const contents = isText ? await (settings.get(file)?.(bytes) ?? renameSource(file, bytes)) : bytes;
			sources.push({
				file,
				to: settings.has(file) ? file : newPath(file),
				...(!contents.equals(bytes) && { contents }),
			});
		} catch (error) {
			problems.push(...diagnosticsOf(error).map((found) => ({ file, ...found })));
		}
	}

	const ofScripts = sources.filter(({ file }) => isWithin(paths.languages, file) && /[\da-f]{32}\.json$/.test(file));
	const strings = ofScripts.length > 0 ? await themeStrings(run) : undefined;
	const scripts = scriptUses(strings?.files ?? []).scripts.map(([script]) => script);
	for (const source of ofScripts)
		source.to = followScripts([{ path: source.to }], scripts, forCatalogues)[0]?.path ?? '';

	const changes = sources.filter(({ file, to, contents }) => contents ?? to !== file);
	for (const file of links) {
		const target = realpathSync(file);
		if (newPath(file) === file && (!isWithin(paths.theme, target) || newPath(target) === target)) continue;
		const message = 'This link, or what it leads to, would get another name.';
		problems.push({ severity: 'error', file, message, hint: 'Rename it by hand, or replace the link with a copy.' });
	}
	problems.push(...clashes(run, changes));
	if (problems.length > 0) throw new UserError(problems);
	return { rules, changes, sources };
}
