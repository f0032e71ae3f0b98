import { existsSync, readFileSync } from 'node:fs';
import path from 'node:path';

// Reads WP Rig's config files as ours.

const isObject = (value: unknown): value is Record<string, unknown> => value?.constructor === Object;

/** WP Rig's keys that steer parts of its own toolchain, or that its PHP reads at run time. */
const WITHOUT_EFFECT = [
	'theme.themeType',
	'theme.enableBlocks',
	'performance',
	'child',
	'dev.admin',
	'dev.browserSync.devPort',
	'dev.styles.features.mobile-nav-type',
	'dev.debug.styles',
	'export.includeWpCli',
];

/** WP Rig's lists that are ours under another name. */
const ALIASES = { 'dev.styles.preload': 'importFrom', 'export.additionalFilesToCopy': 'filesToCopy' };

/** In WP Rig's defaults these mean "leave the header alone": taken as set, they would reset a theme's version. */
const STOCK_HEADER = {
	name: 'WP Rig',
	author: 'The WP Rig Contributors',
	description: 'A progressive theme development rig for WordPress.',
	version: '1.0.0',
	theme_uri: 'https://github.com/wprig/wprig/',
	author_uri: 'https://wprig.io/',
};

function locate(layer: unknown, dotted: string): [parent: Record<string, unknown>, key: string] | undefined {
	const keys = dotted.split('.');
	const key = keys.pop() ?? '';
	const parent = keys.reduce((value, name) => (isObject(value) ? value[name] : undefined), layer);
	return isObject(parent) && key in parent ? [parent, key] : undefined;
}

/** Whether a project's config.default.json is WP Rig's, which always names the slug and the server's port. */
export const isWpRigDefaults = (layer: unknown): boolean =>
	Boolean(locate(layer, 'theme.slug') && (locate(layer, 'theme.PHPNamespace') ?? locate(layer, 'dev.browserSync')));

/** Rewrites a config file's WP Rig keys as ours, in place, and returns those that have no effect. */
export function translateWpRigKeys(layer: unknown, isDefaults: boolean): string[] {
	for (const [dotted, ours] of Object.entries(ALIASES)) {
		const [parent, key = ''] = locate(layer, dotted) ?? [];
		if (!parent) continue;
		const current = parent[ours] ?? [];
		if (Array.isArray(current)) parent[ours] = current.concat(parent[key]);
		delete parent[key];
	}
	for (const [key, stock] of isDefaults ? Object.entries(STOCK_HEADER) : []) {
		const [theme] = locate(layer, `theme.${key}`) ?? [];
		if (theme?.[key] === stock) delete theme[key];
	}
	// Version 3, which has this key, makes WebP variants unasked, and its templates may count on them.
	const [dev] = (isDefaults && locate(layer, 'theme.themeType') && locate(layer, 'dev.browserSync')) || [];
	if (dev) dev.images ??= { webp: true };
	return WITHOUT_EFFECT.flatMap((dotted) => {
		const [parent, key = ''] = locate(layer, dotted) ?? [];
		if (!parent) return [];
		const value = parent[key];
		delete parent[key];
		return isObject(value) ? Object.keys(value).map((child) => `${dotted}.${child}`) : [dotted];
	});
}

export const withoutEffectNote = (keys: Iterable<string>): string =>
	`These WP Rig keys have no effect on the build: ${[...keys].join(', ')}.`;

// What a WP Rig theme takes for granted, as data. The rest of the code applies it without knowing whose it is.

export interface Conventions {
	/** A folder of blocks, and the sources in each that are built to its build/ folder, named in block.json or not. */
	blocks?: { folder: string; sources: RegExp };
	/** More that does not ship, in the form of select/exclusions.ts. */
	exclusions: [pattern: RegExp, reason: string][];
	/** A folder that PHP between `@<mark>:start` and `@<mark>:end` loads. That PHP is cut unless the folder ships. */
	markedFolders: { mark: string; folder: string }[];
	/** The config files that the theme's PHP may read on the live site. */
	liveConfig: string[];
	/** Whether it loads its classes by itself where vendor/ is missing. */
	loadsWithoutComposer: boolean;
}

const NONE: Conventions = {
	exclusions: [],
	markedFolders: [],
	liveConfig: [],
	loadsWithoutComposer: false,
};

const TOOLCHAIN = "WP Rig's toolchain";

const WP_RIG: Conventions = {
	blocks: { folder: 'assets/blocks', sources: /^((style|editor)\.css|src\/(index|view)\.[jt]sx?)$/ },
	exclusions: [
		[/^(optional|childify_backup)\/$/, "WP Rig's spare templates"],
		[
			/^(BrowserSync|scripts|node|bin|docs|artifacts)\/$|^(build|lint)-[\w-]+\.[cm]?js$|^config\/[^/]*\.[cm]?js$/,
			TOOLCHAIN,
		],
	],
	markedFolders: [],
	liveConfig: ['config/config.default.json', 'config/config.json'],
	loadsWithoutComposer: true,
};

export function conventionsOf({ wpRig, paths }: { wpRig: boolean; paths: { theme: string } }): Conventions {
	if (!wpRig) return NONE;
	const functions = path.join(paths.theme, 'functions.php');
	// Without the marks, the code that loads wp-cli/ stays, and so that folder has to ship.
	if (!existsSync(functions) || !readFileSync(functions).includes('@wp-cli:start')) return WP_RIG;
	return {
		...WP_RIG,
		exclusions: [...WP_RIG.exclusions, [/^wp-cli\/$/, TOOLCHAIN]],
		markedFolders: [{ mark: 'wp-cli', folder: 'wp-cli/' }],
	};
}

/** WP Rig's name for each of our tasks that has another one there. gulp/wp-rig.ts exports them. */
export const TASK_NAMES = {
	buildDev: 'build',
	bundleTheme: 'bundle',
	firstRun: 'dev',
	editorStyles: 'styles',
	translate: 'pot',
	generateCert: 'cert',
} as const;

/** Whether a task was asked for by name, ours or WP Rig's. */
export const isAskedFor = (task: string, words: readonly string[]): boolean =>
	words.some((word) => word === task || (TASK_NAMES as Record<string, string>)[word] === task);
