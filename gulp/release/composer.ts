// Composer's folder: run-time packages ship as they are, and development packages never do.
import { readFileSync } from 'node:fs';
import { conventionsOf } from '../config/wp-rig.ts';
import { UserError } from '../disk/diagnostic.ts';
import { isObject } from '../disk/json.ts';
import { runJobs } from '../engine/run-jobs.ts';
import type { Run } from '../engine/run.ts';
import { rewriteLoader } from './composer-loader.ts';
import type { Needs } from './contents.ts';
import type { ReleaseFile } from './release-file.ts';
import type { Renamer } from './rename/renamer.ts';
import type { Composer } from './select/composer-packages.ts';

/** Composer's installed.json, for a package that finds others by it. It must not name those that do not ship. */
export async function withoutDevPackages(run: Run, composer: Composer, file: ReleaseFile): Promise<ReleaseFile> {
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
	const [outcome] = await runJobs(run, { name: 'installed' }, [{ source: file.source, settings: dev, work }]);
	const { stored, hash, size } = outcome?.outputs[0] ?? file;
	return { ...file, stored, hash, size };
}

const INSTALL = 'Run "composer install --no-dev" in the theme, then bundle again.';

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
			hint: INSTALL,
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
