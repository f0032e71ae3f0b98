// The files that `init` writes around a theme: package.json, the gulpfile, the config, and settings for git and
// editors.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import type { UserConfig } from '../../config/schema.ts';
import { packageFile, packageManifest } from '../../disk/installation.ts';
import { isFile, relativePath } from '../../disk/paths.ts';
import { readText } from '../../disk/text.ts';
import { IGNORE_LIST_REQUEST } from '../../engine/record.ts';

const json = (value: unknown): string => `${JSON.stringify(value, null, '\t')}\n`;

export const CONFIG_FILE = 'config/config.json';

/** An .mjs file is a module whatever package.json says, so the theme's own scripts may stay CommonJS. */
export const GULPFILE = 'gulpfile.mjs';

export const SCRIPTS = { dev: 'gulp dev', build: 'gulp build', bundle: 'gulp bundle --prod' };

/** The browsers that a new project targets need no static fallback before each var(). */
export const NEW_PROJECT: UserConfig['dev'] = { styles: { features: { 'custom-properties': false } } };

export const configText = (config: UserConfig): string =>
	json({ $schema: '../node_modules/themewright/config/config.schema.json', ...config });

/** `themewright/wp-rig` adds WP Rig's task names, but never gains a new task, so a WP Rig theme needs both entries. */
export const gulpfileText = (isWpRig = false): string =>
	`export * from 'themewright/tasks';\n${isWpRig ? "export * from 'themewright/wp-rig';\n" : ''}`;

/** Lets `--verify` through Gulp 4, which has a flag of that name. */
export const GULP_SETTINGS = { '.gulp.json': json({ flags: { require: 'themewright/lib/gulp-preload.cjs' } }) };

const GITIGNORE = `node_modules/
/dist/
/config/config.local.json

${IGNORE_LIST_REQUEST}
/theme/.gitignore
`;

const GITATTRIBUTES = `# Git converts no line endings, so that a checkout on any system gives the same zip.
* -text
`;

const EDITORCONFIG = `root = true

[*]
charset = utf-8
end_of_line = lf
indent_style = tab
insert_final_newline = true
trim_trailing_whitespace = true

[*.{yml,md}]
indent_style = space
indent_size = 2
`;

const workflow = (slug: string): string => `name: Bundle

on: [push, pull_request]

permissions:
  contents: read

jobs:
  bundle:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 24
          cache: npm
      - run: npm ci
      - uses: actions/cache@v4
        with:
          path: .themewright/cache
          key: themewright-\${{ github.sha }}
          restore-keys: themewright-
      - run: npx themewright bundle --prod --verify
      - uses: actions/upload-artifact@v4
        with:
          name: ${slug}-release
          path: dist/*.zip
`;

const EDITOR_SETTINGS = {
	// The built-in CSS check does not know custom media.
	'css.lint.unknownAtRules': 'ignore',
	'stylelint.validate': ['css', 'scss'],
	'search.exclude': { dist: true, '.themewright': true, '**/*.min.*': true },
	'files.watcherExclude': { '**/.themewright/**': true },
};

export function projectFiles(slug: string, themewright: string): Record<string, string> {
	const { allowScripts, devDependencies, engines } = packageManifest();
	return {
		'package.json': json({
			name: slug.toLowerCase(),
			private: true,
			license: 'GPL-2.0-or-later',
			engines,
			scripts: SCRIPTS,
			devDependencies: { gulp: `^${devDependencies.gulp}`, themewright },
			allowScripts,
		}),
		[GULPFILE]: gulpfileText(),
		...GULP_SETTINGS,
		'.browserslistrc': readFileSync(packageFile('.browserslistrc'), 'utf8'),
		'phpcs.xml.dist': readFileSync(packageFile('starters/phpcs.xml.dist'), 'utf8'),
		'.gitignore': GITIGNORE,
		'.gitattributes': GITATTRIBUTES,
		'.editorconfig': EDITORCONFIG,
		'.vscode/settings.json': json(EDITOR_SETTINGS),
		'.github/workflows/bundle.yml': workflow(slug),
	};
}

/** What `init` will do in a folder. */
export interface Setup {
	files: Record<string, Buffer | string>;
	/** What `init` found, as lines under headings. */
	sections: Record<string, string[]>;
	/** The commands for the user to run next. */
	next: string[];
}

/** A folder as one word of a command line. */
export const shellWord = (folder: string): string => (/^[\w./-]+$/.test(folder) ? folder : `"${folder}"`);

/** The command that adds what a project's own package.json lacks. */
export function installStep(root: string, spec: string): string {
	const manifest = isFile(path.join(root, 'package.json')) ? readText(path.join(root, 'package.json')) : '';
	const wanted = Object.entries({ gulp: 'gulp@4', themewright: /\s/.test(spec) ? `"${spec}"` : spec });
	const missing = wanted.filter(([name]) => !manifest.includes(`"${name}":`)).map(([, argument]) => argument);
	return missing.length > 0 ? `npm install --save-dev ${missing.join(' ')}` : 'npm install';
}

interface OwnDependency {
	/** The value for package.json. */
	spec: string;
	/** Files that the project needs for that value to resolve. */
	files: Record<string, Buffer>;
}

interface Installer {
	dependencies?: Record<string, string>;
	devDependencies?: Record<string, string>;
	packages?: Record<string, { resolved?: string }>;
}

const readJson = (file: string): Installer =>
	isFile(file) ? (JSON.parse(readFileSync(file, 'utf8')) as Installer) : {};

/**
 * The spec in the package.json that installed Themewright, or else the one that npm recorded. npx has such a
 * package.json too.
 */
function recordedSpec(installer: string): string | undefined {
	const { dependencies, devDependencies } = readJson(path.join(installer, 'package.json'));
	const { packages } = readJson(path.join(installer, 'node_modules/.package-lock.json'));
	return devDependencies?.themewright ?? dependencies?.themewright ?? packages?.['node_modules/themewright']?.resolved;
}

/** A global install keeps no record of where it came from, so the project gets a tarball of it. */
async function repack(): Promise<OwnDependency> {
	const { create } = await import('tar');
	const name = `themewright-${packageManifest().version}.tgz`;
	const contents = readdirSync(packageFile()).filter((entry) => entry !== 'node_modules');
	const tarball = await create(
		{ cwd: packageFile(), prefix: 'package', gzip: true, portable: true },
		contents,
	).concat();
	return { spec: `file:${name}`, files: { [name]: tarball } };
}

/** Themewright is not on the public registry, so a new project depends on it the way that this copy was installed. */
export async function ownDependency(project: string): Promise<OwnDependency> {
	const local = (file: string): OwnDependency => ({ spec: `file:${relativePath(project, file)}`, files: {} });
	const [installer = '', inside] = packageFile().split(`${path.sep}node_modules${path.sep}`);
	if (inside === undefined) return local(packageFile());
	const spec = recordedSpec(installer);
	if (spec && !spec.startsWith('file:')) return { spec, files: {} };
	const file = spec && path.resolve(installer, spec.slice('file:'.length));
	return file && existsSync(file) ? local(file) : repack();
}
