// Composer's folder: run-time packages ship as they are, and development packages never do.
import path from 'node:path';
import { cachedData } from '../build/cached.ts';
import type { Run } from '../build/run.ts';
import { UserError } from '../project/diagnostic.ts';
import { parseJson } from '../project/json.ts';
import { isFile, relativePath } from '../project/paths.ts';
import { readText } from '../project/text.ts';
import type { Renamer } from '../rename/renamer.ts';
import { rewriteLoader } from './composer-loader.ts';
import type { Needs } from './needs.ts';
import type { ReleaseFile } from './release-file.ts';

interface Package {
	name: string;
	/** Inside the theme, with a closing slash. Empty for a package that has no files. */
	folder: string;
	isDev: boolean;
	namespaces: string[];
}

interface Installation {
	/** Inside the theme, with a closing slash. */
	vendor: string;
	packages: Package[];
	/** Packages that composer.json requires and that are not installed. */
	missing: string[];
	/** Whether development packages may be installed without a list that names them. */
	isUnclear: boolean;
}

export interface Composer extends Installation {
	/** Reasons by path. */
	leftOut: Map<string, string>;
}

interface Listed {
	name: string;
	type?: string;
	'install-path'?: string | null;
	autoload?: Record<string, object | undefined>;
	provide?: object;
	replace?: object;
}

type Manifest = Partial<{ require: object; 'require-dev': object; config: { 'vendor-dir'?: string } }>;
type Installed = Listed[] | Partial<{ packages: Listed[]; 'dev-package-names': string[] }>;

const INSTALL = 'Run "composer install --no-dev" in the theme, then bundle again.';

async function readInstallation(theme: string, reads: string[]): Promise<Installation> {
	const read = async <Value>(relative: string): Promise<Value | undefined> => {
		const file = path.join(theme, relative);
		reads.push(file);
		return isFile(file) ? (((await parseJson(readText(file), file)) ?? undefined) as Value) : undefined;
	};
	const manifest = await read<Manifest>('composer.json');
	const vendor = `${relativePath(theme, path.resolve(theme, manifest?.config?.['vendor-dir'] ?? 'vendor'))}/`;
	const installed = await read<Installed>(`${vendor}composer/installed.json`);
	const lock = await read<{ 'packages-dev'?: Listed[] }>('composer.lock');
	// Composer 1 writes a bare list, and names the development packages only in the lock file.
	const { packages: listed = [], 'dev-package-names': named } = Array.isArray(installed)
		? { packages: installed }
		: (installed ?? {});
	const dev = named ?? lock?.['packages-dev']?.map(({ name }) => name);
	const all = listed.length > 0 ? listed : (lock?.['packages-dev'] ?? []);
	const packages = all.map(({ name, type, 'install-path': at = `../${name}`, autoload }) => ({
		name,
		folder: at && type !== 'metapackage' ? path.posix.join(vendor, 'composer', at, '/') : '',
		isDev: dev?.includes(name) ?? false,
		namespaces: Object.keys({ ...autoload?.['psr-4'], ...autoload?.['psr-0'] }),
	}));
	const present = listed.flatMap(({ name, provide, replace }) => [name, ...Object.keys({ ...provide, ...replace })]);
	const packagesIn = (list = {}): string[] => Object.keys(list).filter((name) => name.includes('/'));
	const isThere = (name: string): boolean => present.includes(name.toLowerCase()) && !dev?.includes(name.toLowerCase());
	const missing =
		installed || !isFile(path.join(theme, vendor, 'autoload.php'))
			? packagesIn(manifest?.require).filter((name) => !isThere(name))
			: [];
	const isUnclear = !dev && packagesIn(manifest?.['require-dev']).some((name) => !installed || present.includes(name));
	return { vendor, packages, missing, isUnclear };
}

/** What Composer has installed in the theme, if the theme uses it. */
export async function findComposer(run: Run): Promise<Composer | undefined> {
	const { theme } = run.project.paths;
	if (!['composer.json', 'vendor/autoload.php'].some((file) => isFile(path.join(theme, file)))) return undefined;
	const installation = await cachedData<Installation>(run, 'composer', {
		source: path.join(theme, 'composer.json'),
		async work() {
			const reads = [path.join(theme, 'vendor/autoload.php')];
			return { data: await readInstallation(theme, reads), reads };
		},
	});
	const { vendor, packages } = installation;
	const forDevelopment = [
		`${vendor}bin/`,
		`${vendor}composer/installed.json`,
		...packages.filter(({ isDev }) => isDev).map(({ folder }) => folder),
	];
	return { ...installation, leftOut: new Map(forDevelopment.map((file) => [file, 'installed for development'])) };
}

/** Whether a path is Composer's work, which is never renamed. */
export const isInstalled = (composer: Composer | undefined, relative: string): boolean =>
	composer !== undefined &&
	(relative.startsWith(composer.vendor) ||
		composer.packages.some(({ folder }) => folder && relative.startsWith(folder)));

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
		if (folder && !installed.some((file) => file.path.startsWith(folder))) {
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
	const needsPackages = Boolean(composer?.missing.length) || Boolean(composer?.packages.some(({ isDev }) => !isDev));
	const [loader] = own.find(([, needs]) => needs.composer === 'required' || (needs.composer && needsPackages)) ?? [];
	if (loader && !hasLoader) {
		throw new UserError({
			file: loader.source,
			message: 'This file loads vendor/autoload.php, which is not among the files that ship.',
			hint: INSTALL,
		});
	}
	if (!composer || installed.length === 0) return [];
	// WP Rig loads its classes without Composer where vendor/ is missing.
	const isLoaded = !run.project.wpRig && own.some(([, needs]) => needs.composer);
	const isByHand = !run.project.wpRig && !installed.some((file) => file.path === `${composer.vendor}autoload.php`);
	const isListed = composer.packages.length > 0 || composer.isUnclear;
	if (!loader && !needsPackages && !isLoaded && (isListed || run.project.wpRig) && !(isByHand && !composer.isUnclear))
		return [];
	checkPackages(composer, installed, renamer);
	return rewriteLoader(
		run,
		composer.vendor,
		installed,
		shipped.map((file) => file.path),
		renamer,
		settings,
	);
}
