// Plans the compilers' settings under `dev` (load paths, aliases, externals, PostCSS plugins), and lists the packages
// that they need.
import { existsSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import path from 'node:path';
import type { UserConfig } from '../../config/schema.ts';
import { findPackage, packageFile } from '../../disk/installation.ts';
import { relativePath } from '../../disk/paths.ts';
import { withoutComments } from '../../engine/resemblance.ts';
import type { DetectedTheme } from '../detect.ts';
import {
	type FileIndex,
	isInNodeModules,
	isLibrary,
	languageOf,
	suffixOf,
	objectOf,
	packageOf,
	readObject,
	textsOf,
	toThemePath,
} from '../file-index.ts';
import { importsOf } from '../imports.ts';
import { isRequire, nameOf, propertiesOf, readScript, type Script } from '../old-build/literals.ts';

type Dev = NonNullable<UserConfig['dev']>;

const IN_WORDPRESS = /^(jquery|react|react-dom|lodash|lodash-es|moment)$/;

const externalImportsOf = (fileIndex: FileIndex, files: string[]): string[] => [
	...new Set(files.flatMap((file) => importsOf(fileIndex, file).others)),
];

export const declaredPackages = ({ old: { manifest } }: DetectedTheme): string[] =>
	Object.keys({ ...objectOf(manifest.dependencies), ...objectOf(manifest.devDependencies) });

export const isInstalled = ({ theme }: FileIndex, name: string): boolean => Boolean(findPackage(name, [theme]));

/** Whether a tool is installed in the theme, or along with Themewright. */
const isAvailable = ({ theme }: FileIndex, name: string): boolean => Boolean(findPackage(name, [theme, packageFile()]));

/** The packages that the sources and the config need, and that are not installed. */
export function missingPackages(
	detected: DetectedTheme,
	sources: string[],
	{ styles, scripts }: Dev,
	plugins: string[],
): string[] {
	const { fileIndex } = detected;
	const [declared, externals = {}] = [declaredPackages(detected), scripts?.externals];
	const isProvided = (name: string): boolean =>
		(externals[name] ??
			(IN_WORDPRESS.test(name) || (name.startsWith('@wordpress/') && name !== '@wordpress/icons'))) !== false ||
		Object.keys(scripts?.alias ?? {}).some((alias) => `${name}/`.startsWith(`${alias}/`));
	const imported = sources.flatMap((file) =>
		importsOf(fileIndex, file).others.flatMap((request) => {
			const name = packageOf(request);
			// A stylesheet's import may be a file on a load path, and not a package.
			if (languageOf(file) === 'styles')
				return declared.includes(name) || /^~|node_modules\//.test(request) ? name : [];
			// A copied library may require a name that it defines itself, and anyone may hold that name on npm.
			const definesIt = /\bdefine\s*\(\s*['"]/.test(fileIndex.read(file));
			if (!declared.includes(name) && (definesIt || isLibrary(fileIndex, file) || suffixOf(file))) return [];
			return /^(@[\w.-]+\/)?\w[\w.-]*$/.test(name) && !isProvided(name) && !isBuiltin(name) ? name : [];
		}),
	);
	const inPaths = [...sources, ...textsOf(styles?.loadPaths)].filter((file) => isInNodeModules(file)).map(packageOf);
	const ofTailwind = externalImportsOf(
		fileIndex,
		detected.old.tooling.filter((file) => file.includes('tailwind.config.')),
	)
		.map(packageOf)
		.filter((name) => declared.includes(name));
	const tools = [
		...plugins,
		...Object.keys(styles?.plugins ?? {})
			.filter((name) => !name.startsWith('.'))
			.map(packageOf),
		...(sources.some((file) => /\.s[ac]ss$/.test(file)) ? ['sass-embedded'] : []),
	];
	const missing = [
		...[...imported, ...inPaths, ...ofTailwind].filter((name) => !isInstalled(fileIndex, name)),
		...tools.filter((name) => !isAvailable(fileIndex, name)),
	];
	return [...new Set(missing)].sort();
}

const BABEL_FILES = [
	'.babelrc',
	'.babelrc.json',
	'.babelrc.js',
	'babel.config.json',
	'babel.config.js',
	'babel.config.cjs',
];

const fromRoot = ({ root, fileIndex }: DetectedTheme, file: string): string =>
	relativePath(root, path.resolve(fileIndex.theme, file)) || '.';

export function loadPathsOf(detected: DetectedTheme, sources: string[]): string[] {
	const { fileIndex, old } = detected;
	const sheets = sources.filter((file) => languageOf(file) === 'styles');
	const isUseful = (folder: string): boolean =>
		isInNodeModules(folder) || (!folder.endsWith('node_modules') && existsSync(path.join(fileIndex.theme, folder)));
	return externalImportsOf(fileIndex, sheets).length > 0
		? [...new Set(old.loadPaths)].filter(isUseful).map((one) => fromRoot(detected, one))
		: [];
}

/** A Babel config that only chooses browsers adds nothing to ours, and its presets may be too old to load. */
function hasNeedlessBabel({ fileIndex, old }: DetectedTheme): boolean {
	const own = JSON.stringify(old.manifest.babel) ?? '';
	const extended = textsOf(objectOf(old.manifest.babel).extends);
	const text = own + [...BABEL_FILES, ...extended].map((name) => fileIndex.read(toThemePath(fileIndex, name))).join('');
	return /presets/.test(text) && !/plugins|pragma|importSource/.test(text);
}

function externalsOf(
	detected: DetectedTheme,
	scripts: Script[],
	requests: string[],
): Record<string, { global: string } | false> {
	const merged = (name: RegExp): Record<string, unknown> =>
		Object.fromEntries(
			scripts
				.flatMap((script) => propertiesOf(script, name))
				.flat()
				.flatMap((one) => Object.entries(objectOf(one))),
		);
	const listed = textsOf(scripts.flatMap((script) => propertiesOf(script, /^external$/)));
	const globals = {
		...Object.fromEntries(listed.map((name) => [name, merged(/^globals$/)[name] ?? true])),
		...merged(/^externals$/),
	};
	const declared = declaredPackages(detected);
	// WordPress's copy of a package loads only if the PHP lists it as a dependency, by name or through .asset.php.
	const takesWordPress = (name: string): boolean =>
		name in globals ||
		declared.some((one) => /^(@wordpress\/(scripts|dependency-extraction)|10up-toolkit)/.test(one)) ||
		detected.code.some((code) => code.includes('.asset.php') || code.includes(`'${name}'`));
	return Object.fromEntries(
		[...new Set(requests.map(packageOf))].flatMap((name): [string, { global: string } | false][] => {
			const global = globals[name];
			if (IN_WORDPRESS.test(name)) return declared.includes(name) && !takesWordPress(name) ? [[name, false]] : [];
			return typeof global === 'string' && !name.startsWith('@wordpress/') ? [[name, { global }]] : [];
		}),
	);
}

export function scriptSettings(detected: DetectedTheme, sources: string[]): NonNullable<Dev['scripts']> {
	const { fileIndex, old } = detected;
	const files = sources.filter((file) => languageOf(file) === 'scripts');
	if (files.length === 0) return {};
	const scripts = old.tooling.filter(languageOf).map((file) => readScript(fileIndex, file));
	const requests = externalImportsOf(fileIndex, files);
	const argumentsOf = (callee: string): [string, unknown][] =>
		scripts.flatMap(({ nodes, valueOf }) =>
			nodes.flatMap((node) =>
				(node.type === 'NewExpression' || node.type === 'CallExpression') && nameOf(node) === callee
					? Object.entries(objectOf(valueOf(node.arguments[0])))
					: [],
			),
		);
	const aliases = [
		...scripts.flatMap((script) => propertiesOf(script, /^alias$/)).flatMap((one) => Object.entries(objectOf(one))),
		...argumentsOf('alias'),
	];
	const alias = aliases.flatMap(([name, to]): [string, string][] =>
		typeof to === 'string' && requests.some((one) => `${one}/`.startsWith(`${name.replace(/\$$/, '')}/`))
			? [[name, /^[./]/.test(to) || path.isAbsolute(to) ? `./${fromRoot(detected, toThemePath(fileIndex, to))}` : to]]
			: [],
	);
	const autoloaded = argumentsOf('autoload').flatMap(([module, names]) =>
		textsOf(names).map((name) => [name, module] as const),
	);
	const isUsed = (name: string): boolean => files.some((file) => fileIndex.read(file).includes(name));
	// WordPress's jQuery is a global already, though not as `$`.
	const provide = [...argumentsOf('ProvidePlugin'), ...autoloaded].flatMap(([name, module]): [string, string][] =>
		typeof module === 'string' && !name.endsWith('jQuery') && isUsed(name) ? [[name, module]] : [],
	);
	return {
		alias: Object.fromEntries(alias),
		provide: Object.fromEntries(provide),
		externals: externalsOf(detected, scripts, requests),
		babelConfig: (detected.ignoresBabel ?? hasNeedlessBabel(detected)) ? false : undefined,
	};
}

/** Plugins that Themewright replaces, that only minify or report, or that only serve a webpack loader. */
const NOT_NEEDED =
	/^(autoprefixer|cssnano.*|rtlcss|stylelint|tailwindcss\/nesting|@csstools\/.*|postcss-(import|preset-env|cssnext|nesting|custom-(media|properties|selectors)|calc|csso|clean|minify|rtl(css)?|reporter|url|scss|flexbugs-fixes|discard-.*|merge-.*|move-props-to-bg-image-query))$/;

interface Postcss {
	/** Each plugin with its options, or with `undefined` if the options are computed. */
	plugins: [name: string, options: unknown][];
	/** Every package that the config names. */
	packages: string[];
}

const isLiteral = (value: unknown): boolean =>
	value !== undefined && (typeof value !== 'object' || Object.values(value ?? {}).every(isLiteral));

function pluginsIn({ fileIndex }: DetectedTheme, file: string): Postcss['plugins'] {
	const { nodes, valueOf, packageOf } = readScript(fileIndex, file);
	const key = /postcss[^/]*$/i.test(file) ? /^plugins$/ : /^postcss$/i;
	const lists = nodes.flatMap((node) => {
		if (node.type === 'ObjectProperty' && key.test(nameOf(node.key))) return node.value;
		if (node.type === 'VariableDeclarator' && key.test(nameOf(node.id))) return node.init ?? [];
		return node.type === 'CallExpression' && /^postcss$/i.test(nameOf(node)) ? (node.arguments.at(-1) ?? []) : [];
	});
	return lists.flatMap((list): Postcss['plugins'] => {
		if (list.type === 'ObjectExpression') return key.test('plugins') ? Object.entries(objectOf(valueOf(list))) : [];
		return (list.type === 'ArrayExpression' ? list.elements : []).flatMap((item): Postcss['plugins'] => {
			const [first, second] = item?.type === 'ArrayExpression' ? item.elements : [item];
			const options = first?.type === 'CallExpression' && !isRequire(first) ? first.arguments[0] : second;
			const name = packageOf(first);
			return name ? [[name, options ? valueOf(options) : true]] : [];
		});
	});
}

/** Finds the old build's PostCSS plugins that change what a stylesheet means. `sheets` are all the style sources. */
export function findPostcss(detected: DetectedTheme, sheets: string[]): Postcss {
	const { fileIndex, old, traced } = detected;
	const inJson = [
		old.manifest.postcss,
		...['.postcssrc', '.postcssrc.json'].map((name) => readObject(fileIndex, toThemePath(fileIndex, name))),
	];
	const listed = [
		...old.tooling.flatMap((file) => (/\.[cm]?[jt]s$/.test(file) ? pluginsIn(detected, file) : [])),
		...inJson.flatMap((config) => Object.entries(objectOf(objectOf(config).plugins))),
	].filter(([, options]) => options !== false);
	const packages = [...new Set(listed.map(([name]) => name))].filter((name) => !name.startsWith('.'));
	// A config that makes one stylesheet from another applies to that pipeline alone.
	const plugins = new Map(
		traced.some((one) => one.hasOwnPostcss) ? [] : listed.filter(([name]) => !NOT_NEEDED.test(name)),
	);

	// A toolkit or Tailwind's CLI adds these plugins without naming them in a config, so look for their syntax.
	const text = sheets.map((file) => withoutComments(fileIndex.read(file))).join('\n');
	const plain = sheets.filter((file) => /\.p?css$/.test(file)).map((file) => withoutComments(fileIndex.read(file)));
	const hasTailwind = [...plugins.keys()].some((name) => name.includes('tailwindcss'));
	if (!hasTailwind && /@import\s+['"]tailwindcss(\/\w+\.css)?['"]/.test(text))
		plugins.set('@tailwindcss/postcss', true);
	else if (!hasTailwind && /@tailwind\s|@import\s+['"]tailwindcss\//.test(text)) plugins.set('tailwindcss', true);
	if (plain.some((css) => /@define-mixin\s/.test(css)) && !plugins.has('postcss-mixins'))
		plugins.set('postcss-mixins', true);
	if (plain.some((css) => /&(__|--)\w/.test(css)) && !plugins.has('postcss-nested'))
		plugins.set('postcss-nested', true);
	const tidy = (options: unknown): unknown =>
		!isLiteral(options) ? undefined : JSON.stringify(options) === '{}' || options;
	return { plugins: sheets.length > 0 ? [...plugins].map(([name, options]) => [name, tidy(options)]) : [], packages };
}
