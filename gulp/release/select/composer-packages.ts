// Reads what Composer has installed in the theme.
import path from 'node:path';
import { conventionsOf } from '../../config/wp-rig.ts';
import { parseJson } from '../../disk/json.ts';
import { isFile, relativePath } from '../../disk/paths.ts';
import { readText } from '../../disk/text.ts';
import { runJob } from '../../engine/run-jobs.ts';
import type { Run } from '../../engine/run.ts';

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
	/** Whether the theme has run-time packages. */
	isNeeded: boolean;
	/** Whether there are development packages, and no list of those that they brought with them. */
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
	const packagesIn = (list = {}): string[] =>
		Object.keys(list)
			.map((name) => name.toLowerCase())
			.filter((name) => name.includes('/'));
	const known = named ?? lock?.['packages-dev']?.map(({ name }) => name);
	const dev = known ?? packagesIn(manifest?.['require-dev']);
	const all: Listed[] = installed ? listed : dev.map((name) => ({ name }));
	const packages = all.map(({ name, type, 'install-path': at = `../${name}`, autoload }) => ({
		name,
		folder: at && type !== 'metapackage' ? path.posix.join(vendor, 'composer', at, '/') : '',
		isDev: dev.includes(name),
		namespaces: Object.keys({ ...autoload?.['psr-4'], ...autoload?.['psr-0'] }),
	}));
	const present = listed.flatMap(({ name, provide, replace }) =>
		dev.includes(name) ? [] : [name, ...Object.keys({ ...provide, ...replace })],
	);
	const isThere = (name: string): boolean =>
		installed ? present.includes(name) : isFile(path.join(theme, vendor, 'autoload.php'));
	const required = packagesIn(manifest?.require);
	const missing = required.filter((name) => !isThere(name));
	const isNeeded = required.length > 0 || packages.some(({ isDev }) => !isDev);
	const isUnclear = !known && packages.some(({ isDev }) => isDev);
	return { vendor, packages, missing, isNeeded, isUnclear };
}

/** What Composer has installed in the theme, if the theme uses it. */
export async function findComposer(run: Run): Promise<Composer | undefined> {
	const { theme } = run.project.paths;
	const hasComposer = ['composer.json', 'vendor/autoload.php'].some((file) => isFile(path.join(theme, file)));
	if (!hasComposer && !conventionsOf(run.project).loadsWithoutComposer) return undefined;
	const installation = await runJob<Installation>(run, 'composer', {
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
