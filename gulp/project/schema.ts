import type { z as Zod } from 'zod';

/**
 * The schema of one config file. It validates, gives the `Config` type, and generates the JSON schema and the
 * reference page. The defaults are in config/config.default.json alone.
 */
// eslint-disable-next-line @typescript-eslint/explicit-module-boundary-types -- The inferred type is the point.
export function configSchema(z: typeof Zod) {
	// A file may leave out any key, and the defaults under it make the merged config whole.
	const section = <Shape extends Zod.ZodRawShape>(shape: Shape) =>
		z.strictObject(shape).partial() as unknown as Zod.ZodObject<Shape, Zod.core.$strict>;
	const flag = (description: string) => z.boolean().describe(description);
	const name = (description: string) => z.string().optional().describe(description);
	const location = z
		.string()
		.regex(/^[^\0]*$/, 'must be a path')
		.overwrite((path) => path.replaceAll('\\', '/'));
	const folder = (description: string) => location.describe(description);
	const globs = (description: string) => z.array(location.min(1)).describe(description);
	const options = z.record(z.string(), z.unknown());

	const names = section({
		name: name('The display name. Default: the style.css header.'),
		slug: name('Folder, zip and text domain. Default: from a configured name, else the Text Domain, else the folder.'),
		author: name('Default: the style.css header.'),
		description: name('Default: the style.css header.'),
		version: name('Default: the style.css header.'),
		theme_uri: name('Default: the style.css header.'),
		author_uri: name('Default: the style.css header.'),
		PHPNamespace: name('Such as `Blue_Heron\\Blue_Heron`. Default: from the slug.'),
		underscoreCase: name('The prefix of functions and hooks, such as `blue_heron`. Default: from the slug.'),
		constant: name('The prefix of constants, such as `BLUE_HERON`. Default: from the slug.'),
		camelCase: name('Such as `BlueHeron`. Default: from the slug.'),
		camelCaseVar: name('Such as `blueHeron`. Default: from the slug.'),
	});

	const pipeline = (kind: string) => ({
		src: folder(`The folder of the ${kind} sources.`),
		dest: folder(`Where the built ${kind} files go.`),
	});
	const compiler = (kind: string) =>
		section({
			...pipeline(kind),
			entries: z
				.union([location.min(1), z.array(location.min(1))])
				.describe('Globs inside `src` for the files that are built on their own. `!` leaves out.'),
			suffix: z
				.string()
				.regex(/^[^/\\\0]*$/, 'must not hold a slash')
				.describe('Goes before the extension of each built file.'),
		});

	const port = z.int().min(0).max(65535);

	return section({
		$schema: name('Where editors find this schema.'),
		theme: names.describe('The names of the release.'),
		placeholders: names.describe('The names used in the sources, if not the built-in ones. Same keys as `theme`.'),
		paths: section({
			theme: folder('Relative to the project. Default: `theme` if it holds a style.css, else the project.').optional(),
			dist: folder('Where the release goes, relative to the project. The paths below are relative to the theme.'),
			languages: folder('The POT and the translations.'),
			styles: compiler('style'),
			scripts: compiler('script'),
			images: section(pipeline('image')),
			copy: z
				.array(z.strictObject(pipeline('copied')))
				.describe('Folders, each with `src` and `dest`, whose files are copied byte for byte.'),
		}),
		dev: section({
			styles: section({
				stage: z
					.union([z.int().min(0).max(4), z.literal(false)])
					.describe('The postcss-preset-env stage, 0 to 4, or false for only the listed features.'),
				autoprefixer: z.union([options, z.boolean()]).describe('Options for Autoprefixer, or false for none.'),
				importFrom: globs('Files in the styles folder whose custom media and properties every sheet sees.'),
				features: z
					.record(z.string(), z.union([z.boolean(), options, z.tuple([z.unknown(), options])]))
					.describe('postcss-preset-env features, each true, false or its options.'),
				rtl: flag('Write a right-to-left twin of each sheet.'),
				plugins: z
					.record(z.string(), z.unknown())
					.describe('Extra PostCSS plugins: package name or path, then its options, true, or false for off.'),
			}),
			images: section({
				webp: flag('Write a WebP twin of each JPEG and PNG.'),
				avif: flag('Write an AVIF twin of each JPEG and PNG.'),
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
			}),
			wordpress: section({
				core: z
					.string()
					.min(1)
					.describe('The embedded WordPress: "latest", a version, "npm", a folder, a zip or a URL.'),
				runtime: z
					.enum(['auto', 'native', 'wasm'])
					.describe("Its PHP: the machine's own, WebAssembly, or the machine's where that has SQLite."),
				phpVersion: name('The version of WebAssembly PHP, such as "7.4".'),
			}),
			debug: section({
				scripts: flag('Leave scripts unminified, under `--prod` too.'),
				phpcs: flag('Run PHPCS in `lint` where it is installed.'),
			}),
		}),
		check: section({
			rules: z.record(z.string(), z.boolean()).describe('Release checks by name. False switches one off.'),
			acceptPhp: globs('PHP files that are valid although the built-in parser rejects them.'),
		}),
		export: section({
			compress: flag('Write the zip. With false, `bundle` stops at the folder.'),
			generatePotFile: flag('Write the POT in `build` and ship it.'),
			exclude: globs('More files to leave out of the release.'),
			filesToCopy: globs('Files to ship even though a rule leaves them out.'),
			sources: flag('Ship the readable sources of styles and scripts too.'),
		}),
	});
}

/** The config with every layer merged. */
export type Config = Zod.output<ReturnType<typeof configSchema>>;

type Optional<T> = T extends unknown[] ? T : T extends object ? { [Key in keyof T]?: Optional<T[Key]> } : T;

/** What one config file may hold. */
export type UserConfig = Optional<Zod.input<ReturnType<typeof configSchema>>>;
