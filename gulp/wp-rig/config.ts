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
	// Version 3, which has this key, makes WebP twins unasked, and its templates may count on them.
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
