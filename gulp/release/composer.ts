// Composer's folder: run-time packages ship as they are, and development packages never do. The maps that Composer
// generates lose those packages, and take the theme's new names.
import { readFileSync } from 'node:fs';
import path from 'node:path';
import type { Paths } from '../config/paths.ts';
import { conventionsOf } from '../config/wp-rig.ts';
import { UserError } from '../disk/diagnostic.ts';
import { hashOf } from '../disk/hash.ts';
import { isObject } from '../disk/json.ts';
import { isFile, relativePath } from '../disk/paths.ts';
import { readText } from '../disk/text.ts';
import { runJobs } from '../engine/run-jobs.ts';
import type { Run } from '../engine/run.ts';
import type { Needs } from './contents.ts';
import type { ReleaseFile } from './release-file.ts';
import type { Renamer } from './rename/renamer.ts';
import type { Composer } from './select/composer-packages.ts';

const MAPS = /^composer\/(autoload_(classmap|files|namespaces|psr4|static)|include_paths|installed)\.php$/;
const STRING = String.raw`'(?:[^'\\]|\\.)*'`;
const LOCATION = new RegExp(String.raw`(\$vendorDir|\$baseDir|__DIR__ \. '[/.]*') \. '(/[^']*)'`, 'g');
const GONE = '\0';

const staticArray = (name: string): RegExp => new RegExp(String.raw`(\$${name} = array \(\n)([^]*?)(^ {4}\);)`, 'm');

function withoutGone(code: string): string {
	return code
		.replace(/\0, (?=\S)|, \0/g, '')
		.replace(/^.*\0.*\n/gm, '')
		.replace(new RegExp(String.raw`^ +${STRING} => ?\n +array \(\n +\),\n`, 'gm'), '');
}

/** The loader looks a class up only if its first letter is listed here, so this table follows the new prefixes. */
function withPrefixLengths(code: string): string {
	const prefixes =
		staticArray('prefixDirsPsr4')
			.exec(code)?.[2]
			?.match(new RegExp(`(?<=^ {8})${STRING}`, 'gm')) ?? [];
	const groups = [...new Set(prefixes.map((prefix) => prefix.charAt(1)))].map((letter) => {
		const rows = prefixes
			.filter((prefix) => prefix.charAt(1) === letter)
			.map((prefix) => `            ${prefix} => ${Buffer.byteLength(prefix.replaceAll('\\\\', '\\')) - 2},\n`);
		return `        '${letter}' => \n        array (\n${rows.join('')}        ),\n`;
	});
	return code.replace(
		staticArray('prefixLengthsPsr4'),
		(_, start: string, _old, end: string) => start + groups.join('') + end,
	);
}

export function rewriteMap(
	code: string,
	vendor: string,
	ships: (relative: string) => boolean,
	renamer: Renamer,
): string {
	const located = code.replace(LOCATION, (_, base: string, to: string) => {
		const from = base === '$baseDir' ? '.' : base === '$vendorDir' ? vendor : `${vendor}composer${base.split("'")[1]}`;
		const relative = path.posix.join(from, to).replace(/\/$/, '');
		if (!ships(relative.replace(/(?<=\.phar)\/.*/, ''))) return GONE;
		return `${base} . '${`${relative}/`.startsWith(vendor) ? to : renamer.path(to)}'`;
	});
	const kept = withoutGone(located);
	const oldStyle =
		staticArray('prefixesPsr0')
			.exec(kept)?.[2]
			?.match(new RegExp(`(?<=^ {12})${STRING}`, 'gm')) ?? [];
	if (oldStyle.some((prefix) => renamer.value(prefix) !== prefix)) {
		throw new UserError({
			message: "The theme's own classes load by PSR-0, whose map cannot be renamed.",
			hint: 'Use "psr-4" or "classmap" in composer.json, and run "composer dump-autoload".',
		});
	}
	// A class in a package keeps its name, whatever that is.
	const key = new RegExp(String.raw`(?<=^ +)${STRING}(?= =>(?! (?:\$vendorDir|__DIR__ \. '/\.\.' )))`, 'gm');
	return withPrefixLengths(kept.replace(key, (name) => renamer.value(name)));
}

const withoutDevVersions = (code: string): string =>
	code
		.replace(/^ {8}'[^']+' => array\(\n(?: {12}.*\n)+ {8}\),\n/gm, (block) =>
			block.includes("'dev_requirement' => true") ? '' : block,
		)
		.replace("'dev' => true", "'dev' => false");

/** Composer's files, with its maps rewritten. `shipped` holds every path that ships, as the sources have it. */
async function rewriteLoader(
	run: Run,
	vendor: string,
	installed: ReleaseFile[],
	shipped: string[],
	renamer: Renamer,
	renaming: unknown,
): Promise<ReleaseFile[]> {
	const settings = [renaming, hashOf(shipped.join('\n'))];
	let known: Set<string> | undefined;
	const withFolders = (file: string): string[] =>
		file === '.' ? [file] : [file, ...withFolders(path.posix.dirname(file))];
	const ships = (relative: string): boolean => (known ??= new Set(shipped.flatMap(withFolders))).has(relative);
	const jobs = installed
		.filter((file) => MAPS.test(file.path.slice(vendor.length)))
		.map(({ source }) => ({
			source,
			settings,
			work() {
				const code = readText(source).replaceAll('\r\n', '\n');
				const contents = source.endsWith('installed.php')
					? withoutDevVersions(code)
					: rewriteMap(code, vendor, ships, renamer);
				return { outputs: [{ path: source, contents }] };
			},
		}));
	const results = await runJobs(run, { name: 'composer' }, jobs);
	return installed.map((file) => {
		const { stored, hash, size } = results.find(({ source }) => source === file.source)?.outputs[0] ?? file;
		return { ...file, stored, hash, size };
	});
}

/** Composer's installed.json, for a package that finds others by it. It must not name those that do not ship. */
async function withoutDevPackages(run: Run, composer: Composer, file: ReleaseFile): Promise<ReleaseFile> {
	const dev = composer.packages.filter(({ isDev }) => isDev).map(({ name }) => name);
	const shipping = (packages: unknown): unknown[] =>
		[packages].flat().filter((one) => isObject(one) && !dev.includes(String(one.name)));
	const work = () => {
		const list: unknown = JSON.parse(readFileSync(file.source, 'utf8'));
		const kept = isObject(list)
			? { ...list, packages: shipping(list.packages), dev: false, 'dev-package-names': [] }
			: shipping(list);
		return { outputs: [{ path: file.source, contents: `${JSON.stringify(kept, null, 4)}\n` }] };
	};
	const [result] = await runJobs(run, { name: 'installed' }, [{ source: file.source, settings: dev, work }]);
	const { stored, hash, size } = result?.outputs[0] ?? file;
	return { ...file, stored, hash, size };
}

const INSTALL = 'Run "composer install --no-dev" in the theme, then bundle again.';

/** Composer has to run where composer.json is, and only a vendor folder in the theme ships. */
function installHint({ root, theme }: Paths): string {
	if (isFile(path.join(theme, 'composer.json'))) return INSTALL;
	if (!isFile(path.join(root, 'composer.json')))
		return 'The theme has no composer.json. Add one and run "composer install --no-dev" beside it, or do not load that file.';
	const folder = relativePath(root, theme);
	return `composer.json is outside the theme, and so is what it installs. Move it and composer.lock into ${folder}/, run "composer install --no-dev" there, then bundle again.`;
}

function checkPackages(
	{ packages, missing, isUnclear, vendor }: Composer,
	installed: ReleaseFile[],
	renamer: Renamer,
): void {
	const refuse = (message: string, hint = INSTALL): never => {
		throw new UserError({ message, hint });
	};
	if (missing.length > 0) refuse(`composer.json requires ${missing.join(', ')}, which is not installed.`);
	if (isUnclear) refuse(`Nothing in ${vendor} says which of its packages are only for development.`);
	for (const { name, folder, namespaces } of packages.filter(({ isDev }) => !isDev)) {
		if (folder && !folder.startsWith('../') && !installed.some((file) => file.path.startsWith(folder))) {
			const hint = 'Run "composer install --no-dev" with COMPOSER_MIRROR_PATH_REPOS=1, which copies linked packages.';
			refuse(
				`The Composer package ${name} cannot ship: ${folder} is missing, excluded or a link out of the project.`,
				hint,
			);
		}
		const shared = namespaces.find((namespace) => renamer.value(namespace) !== namespace);
		if (shared) {
			const hint = 'Move its code into the theme, or give it a namespace of its own and run "composer update".';
			refuse(
				`The Composer package ${name} ships unrenamed, but the theme's uses of its namespace ${shared} would be renamed.`,
				hint,
			);
		}
	}
}

/** Those of Composer's files that ship. `own` are the theme's files, under their paths in the sources. */
export async function shipComposer(
	run: Run,
	composer: Composer | undefined,
	{ own, installed }: { own: [ReleaseFile, Needs][]; installed: ReleaseFile[] },
	renamer: Renamer,
	settings: unknown,
): Promise<ReleaseFile[]> {
	const shipped = [...own.map(([file]) => file), ...installed];
	const hasLoader = shipped.some((file) => /(^|\/)vendor\/autoload\.php$/.test(file.path));
	const [loader] =
		own.find(([, needs]) => needs.composer === 'required' || (needs.composer && composer?.isNeeded)) ?? [];
	if (loader && !hasLoader) {
		throw new UserError({
			file: loader.source,
			message: 'This file loads vendor/autoload.php, which is not among the files that ship.',
			hint: installHint(run.project.paths),
		});
	}
	if (!composer || installed.length === 0) return [];
	const { loadsWithoutComposer } = conventionsOf(run.project);
	const mayBeUsed =
		!loadsWithoutComposer && (composer.packages.length === 0 || own.some(([, needs]) => needs.composer));
	if (!loader && !composer.isNeeded && !mayBeUsed) return loadsWithoutComposer || hasLoader ? [] : installed;
	checkPackages(composer, installed, renamer);
	const isList = (file: ReleaseFile): boolean => file.path === `${composer.vendor}composer/installed.json`;
	const lists = await Promise.all(installed.filter(isList).map((file) => withoutDevPackages(run, composer, file)));
	return rewriteLoader(
		run,
		composer.vendor,
		[...installed.filter((file) => !isList(file)), ...lists],
		shipped.map((file) => file.path),
		renamer,
		settings,
	);
}
