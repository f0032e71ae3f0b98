import * as z from 'zod';
import { PIPELINE_TYPES } from './pipelines.ts';

// The kinds of value that the config is made of.

/** A file may leave out any key, and the defaults under it make the merged config whole. */
export const section = <Shape extends z.ZodRawShape>(shape: Shape) =>
	z.strictObject(shape).partial() as unknown as z.ZodObject<Shape, z.core.$strict>;

export const location = z
	.string()
	.regex(/^[^\0]*$/, 'must be a path')
	.overwrite((path) => path.replaceAll('\\', '/'));

export const flag = (description: string) => z.boolean().describe(description);
export const name = (description: string) => z.string().optional().describe(description);
export const folder = (description: string) => location.describe(description);
export const globs = (description: string) => z.array(location.min(1)).describe(description);
export const oneOrMore = z.union([location.min(1), z.array(location.min(1))]);
export const options = z.record(z.string(), z.unknown());

// The schemas of `paths`' pipelines, of `pipelines`, and of a list of Gulp plugins.

export const folders = (kind: string) => ({
	src: folder(`The folder of the ${kind}sources.`),
	dest: folder(`Where the built ${kind}files go.`),
});
const entries = z
	.union(
		[...oneOrMore.options, z.record(z.string(), oneOrMore)],
		'must be a glob, a list of globs, or a map from names to sources',
	)
	.describe(
		"Globs inside `src` for the files that are built on their own; `!` leaves out. Or a map from an output's name to its source, or to a list that is joined.",
	);
const ending = z.string().regex(/^[^/\\\0]*$/, 'must not hold a slash');
const suffix = z
	.union([ending, z.tuple([ending, ending])], 'must be a text with no slash, or a list of two')
	.describe(
		'Goes before the extension of each built file. Two, such as `["", ".min"]`, give a readable and a minified file.',
	);

const shared = flag('For scripts, modules and blocks: build once the code that several entries import.');

const plugin = z.strictObject({
	use: location.min(1).describe('A package, or a path that starts with `./` from the project.'),
	with: z.array(z.unknown()).optional().describe('Its arguments.'),
	files: oneOrMore.optional().describe('Globs. Other files pass it by.'),
	only: z.enum(['prod', 'dev']).optional().describe('Run it only with `--prod`, or only without.'),
	reads: globs('Globs from the theme for other files that it reads.').optional(),
	timeout: z
		.number()
		.min(0.1)
		.max(86_400)
		.optional()
		.describe('The seconds that it may go without a result. Default: 60.'),
});
const on = z.enum(['output', 'source']).optional().describe('What it sees: compiled files (default), or the entries.');

const pipeline = z
	.strictObject({
		type: z.enum(PIPELINE_TYPES).describe('What it builds. A new pipeline needs this, `src` and `dest`.'),
		...folders(''),
		entries,
		suffix,
		global: z
			.string()
			.regex(/^[a-z_$][\w$]*(\.[a-z_$][\w$]*)*$/i, 'must be a name in JavaScript')
			.describe('For scripts: the global that gets what the entries export.'),
		shared,
		stylesDest: folder('For scripts: where the stylesheets that they import go. Default: `dest`.'),
		splitStyles: flag(
			'For scripts: an imported stylesheet named `style` goes to `style-NAME.css`, as with wp-scripts.',
		),
		run: z
			.string()
			.regex(/^[^\0]*[^\s\0][^\0]*$/, 'must be a command line')
			.describe('For a [command](extending.md#a-step-of-another-tool): the line that the shell runs in the project.'),
		reads: globs('For a command: globs from the theme for what it reads besides `src`.'),
		plugins: z.array(plugin.extend({ on })).describe('Gulp plugins, in order.'),
	})
	.partial();

export const compiler = (kind: string) => section({ ...folders(kind), entries, suffix });
export const pipelines = z.record(z.string(), pipeline);
export const releasePlugins = z.array(plugin);

const extensionEntry = z.strictObject({
	use: plugin.shape.use,
	with: z.unknown().optional().describe('What its default export is called with.'),
	timeout: plugin.shape.timeout.describe('The seconds that each of its checks and probes may take. Default: 60.'),
});

const bytes = (files: string) =>
	z.int().min(0).optional().describe(`The most gzipped bytes of the theme's ${files} on any one page.`);

const names = section({
	name: name("The display name. Default: the theme's header."),
	slug: name('Folder, zip and text domain. Default: from a configured name, else the Text Domain, else the folder.'),
	author: name("Default: the theme's header."),
	description: name("Default: the theme's header."),
	version: name("Default: the theme's header."),
	theme_uri: name("Default: the theme's header."),
	author_uri: name("Default: the theme's header."),
	PHPNamespace: name('Such as `Blue_Heron\\Blue_Heron`. Default: from the slug.'),
	underscoreCase: name('The prefix of functions and hooks, such as `blue_heron`. Default: from the slug.'),
	constant: name('The prefix of constants, such as `BLUE_HERON`. Default: from the slug.'),
	camelCase: name('Such as `BlueHeron`. Default: from the slug.'),
	camelCaseVar: name('Such as `blueHeron`. Default: from the slug.'),
});

const port = z.int().min(0).max(65535);

/**
 * The schema of one config file. It validates, gives the `Config` type, and generates the JSON schema and the
 * reference page. The defaults are in config/config.default.json alone.
 */
/** A site runs what it downloads from here, so nobody on the way may be able to change it. */
const updatesUrl = z
	.string()
	.regex(
		/^(https:\/\/[a-z\d][a-z\d.-]*|https?:\/\/(localhost|127\.0\.0\.1|\[::1\]))(:\d+)?(\/[\w.~%+@=,/-]*)?$/i,
		'must be the https address of a folder, in plain letters and with no login or query',
	);

export const configSchema = section({
	$schema: name('Where editors find this schema.'),
	theme: names.describe('The names of the release.'),
	placeholders: names.describe('The names used in the sources, if not the built-in ones. Same keys as `theme`.'),
	paths: section({
		theme: folder('Relative to the project. Default: `theme` if it holds a theme, else the project.').optional(),
		dist: folder('Where the release goes, relative to the project. The paths below are relative to the theme.'),
		languages: folder('The POT and the translations.'),
		styles: compiler('style '),
		scripts: compiler('script ').extend({ shared: shared.optional() }),
		images: section(folders('image ')),
		copy: z
			.array(z.strictObject(folders('copied ')))
			.describe('Folders, each with `src` and `dest`, whose files are copied byte for byte.'),
	}),
	pipelines: pipelines.describe(
		'More [pipelines](extending.md) by name, and additions to `styles`, `scripts`, `images` and `copy`.',
	),
	projects: z
		.array(location.min(1))
		.describe(
			'The folders of [other projects](projects.md) to build with this one, such as a parent theme or a plugin.',
		),
	extensions: z
		.array(z.union([location.min(1), extensionEntry], 'must be a path, a package, or an object with "use"'))
		.describe('[Extensions](extensions.md), which add checks and tasks. Each is what `use` would be, or an object.'),
	dev: section({
		styles: section({
			stage: z
				.union([z.int().min(0).max(4), z.literal(false)])
				.describe('The postcss-preset-env stage, 0 to 4, or false for only the listed features.'),
			autoprefixer: z.union([options, z.boolean()]).describe('Options for Autoprefixer, or false for none.'),
			importFrom: globs('Files in the styles folder whose custom media and properties every stylesheet sees.'),
			loadPaths: globs('More folders for Sass and `@import`, relative to the project.'),
			features: z
				.record(z.string(), z.union([z.boolean(), options, z.tuple([z.unknown(), options])]))
				.describe('postcss-preset-env features, each true, false or its options.'),
			precision: z
				.int()
				.min(0)
				.max(10)
				.optional()
				.describe('Round numbers to this many decimals, as node-sass did. `init` sets it where the old build did so.'),
			rtl: flag('Write an RTL stylesheet for each stylesheet.'),
			plugins: z
				.record(z.string(), z.unknown())
				.describe('Extra PostCSS plugins: package name or path, then its options, true, or false for off.'),
		}),
		scripts: section({
			alias: z
				.record(z.string(), z.union([z.string().min(1), z.array(z.string().min(1)), z.literal(false)]))
				.describe(
					'What an import stands for: a package, a path that starts with `./` from the project, or false for nothing.',
				),
			define: options.describe('Names, such as `process.env.MAPS_KEY`, and the values that replace them.'),
			provide: z
				.record(z.string(), z.union([z.string().min(1), z.array(z.string().min(1)).min(1)]))
				.describe('Names that are imported wherever they are used: a module, or a module and its export.'),
			externals: z
				.record(
					z.string(),
					z.union(
						[
							z.strictObject({ global: z.string().min(1), handle: z.string().min(1).optional() }),
							z.literal('module'),
							z.literal(false),
						],
						'must be an object with "global" and "handle", "module", or false',
					),
				)
				.describe(
					'Packages that the page loads, each with its `global` and script `handle`, or `"module"` for a script module. False bundles one that WordPress has.',
				),
			babelConfig: flag("Use the theme's Babel config, if it has one."),
			webpack: folder("A file, relative to the project, whose default export takes webpack's config and returns it."),
		}),
		images: section({
			webp: flag('Write a WebP variant of each JPEG and PNG.'),
			avif: flag('Write an AVIF variant of each JPEG and PNG.'),
		}),
		browserSync: section({
			live: flag('Serve the site in `dev`. With false, it only watches.'),
			proxyURL: z.string().describe('Your own WordPress site. Empty starts the embedded one.'),
			bypassPort: z
				.union([port, z.string().trim().regex(/^\d+$/).transform(Number).pipe(port)], 'must be a port number')
				.describe('The port that `dev` serves on.'),
			https: flag('Serve over HTTPS.'),
			keyPath: folder('Your own HTTPS key. Empty uses the one from `cert`.'),
			certPath: folder('Your own HTTPS certificate.'),
			external: flag('Open the server to the local network, for phones.'),
			allowedHosts: z
				.array(z.string().regex(/^\.?[\w-]+(\.[\w-]+)*$/, 'must be a host name, with no scheme or port'))
				.describe('More host names to answer to, such as that of a tunnel. `.example.test` covers its subdomains.'),
		}),
		wordpress: section({
			core: z
				.string()
				.min(1)
				.describe('The embedded WordPress: "latest", a version, "npm:7.1", "npm" (6.5), a folder, a zip or a URL.'),
			runtime: z
				.enum(['auto', 'native', 'wasm'])
				.describe("Its PHP: the machine's own, WebAssembly, or the machine's where that has SQLite."),
			phpVersion: name('The version of WebAssembly PHP, such as "7.4".'),
			plugins: globs('Its plugins: each a slug, `slug@version`, or a folder or zip relative to the project.'),
			constants: z
				.record(
					z.string().regex(/^[A-Za-z_]\w*$/, 'must be the name of a PHP constant'),
					z.union([z.string(), z.number(), z.boolean(), z.null()], 'must be a string, number, boolean or null'),
				)
				.describe('Constants for its wp-config.php.'),
			setup: folder('A PHP file, relative to the project, that is run once on a new site.'),
			content: folder(
				'A [snapshot or a WordPress export](content.md), relative to the project, that a new site gets in place of the sample content.',
			).optional(),
			locale: z
				.string()
				.regex(/^([a-z]{2,3}(_[A-Z]{2})?(_[a-z\d]+)?)?$/, 'must be a locale of WordPress, such as "de_DE" or "ar"')
				.optional()
				.describe('The language of the site in `dev`, such as "de_DE".'),
			wpCli: name(
				'The WP-CLI that `wp` runs: a PHP file or phar, relative to the project, or "npm". Default: the `wp` on your PATH, or else "npm".',
			),
		}),
		debug: section({
			scripts: flag('Leave scripts unminified, under `--prod` too.'),
			phpcs: flag('Run PHPCS in `lint` where it is installed.'),
		}),
	}),
	check: section({
		profile: z.enum(['directory', 'client']).describe('`client` drops the rules that only the theme directory has.'),
		edition: z
			.int()
			.min(1)
			.describe(
				'Rules from a later [edition](checks.md#editions) give notes in place of warnings. `init` writes the newest.',
			),
		rules: z
			.record(z.string(), z.union([z.boolean(), z.enum(['error', 'warning', 'note'])]))
			.describe(
				'[Rules](rules.md) by name. False switches one off, true switches it on, and a word sets its severity.',
			),
		acceptPhp: globs('PHP files that are valid although the built-in parser rejects them.'),
		builtOnSite: globs('Sources that the live site compiles itself, so that no pipeline has to.'),
	}),
	verify: section({
		browser: z
			.union([z.boolean(), z.literal('auto')], 'must be "auto", true or false')
			.optional()
			.describe(
				'Try the pages [in a browser](verify.md#in-a-browser) too. "auto" uses one if the machine has one, and true requires one.',
			),
		budget: section({
			js: bytes('scripts'),
			css: bytes('stylesheets'),
			total: bytes('files'),
		}),
		urls: z
			.array(z.string().regex(/^\/(?![/\\])\S*$/, 'must be a path on the site, such as "/shop/"'))
			.describe('More addresses to visit, such as `/shop/?orderby=price`.'),
		timeout: z.int().min(1).max(3600).describe('The seconds after which a page counts as hanging.'),
	}),
	deploy: z
		.record(
			z.string().regex(/^\w[\w.-]*$/, 'must have a name of letters, digits and hyphens'),
			z.strictObject({
				to: z.string().min(1).optional().describe("The site's wp-content: a folder, or `user@host:/path` for SSH."),
				url: z
					.string()
					.min(1)
					.optional()
					.describe("The site's address. With it, a release that breaks a page is put back."),
				maintenance: z
					.boolean()
					.optional()
					.describe(
						"False swaps without WordPress's maintenance mode, where the account cannot write beside wp-content.",
					),
			}),
		)
		.describe('The sites that [`deploy`](deploy.md) sends the release to, by name.'),
	export: section({
		compress: flag('Write the zip. With false, `bundle` stops at the folder.'),
		generatePotFile: flag('Write the POT in `build` and ship it.'),
		exclude: globs('More files to leave out of the release.'),
		filesToCopy: globs('Files to ship even though a rule leaves them out.'),
		plugins: releasePlugins.describe(
			'Gulp plugins for the renamed release, with the keys of those of a pipeline but for `on`.',
		),
		updates: z
			.strictObject({ url: updatesUrl.describe('The address of the folder where you publish the zips.') })
			.optional()
			.describe('Has wp-admin [offer new versions](updates.md).'),
		sources: flag('Ship the readable sources of styles and scripts too.'),
	}),
});

/** The config with every layer merged. */
export type Config = z.output<typeof configSchema>;

type Optional<T> = T extends unknown[] ? T : T extends object ? { [Key in keyof T]?: Optional<T[Key]> } : T;

/** What one config file may hold. */
export type UserConfig = Optional<z.input<typeof configSchema>>;
