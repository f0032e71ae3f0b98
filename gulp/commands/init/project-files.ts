// The files that `init` writes around a theme: package.json, the gulpfile, the config, and settings for git and
// editors.
import { readFileSync } from 'node:fs';
import type { UserConfig } from '../../config/schema.ts';
import { packageFile, packageManifest } from '../../disk/installation.ts';
import { IGNORE_LIST_REQUEST } from '../../engine/record.ts';

const json = (value: unknown): string => `${JSON.stringify(value, null, '\t')}\n`;

export const CONFIG_FILE = 'config/config.json';

/** An .mjs file is a module whatever package.json says, so the theme's own scripts may stay CommonJS. */
export const GULPFILE = 'gulpfile.mjs';

export const SCRIPTS = { dev: 'gulp dev', build: 'gulp build', bundle: 'gulp bundle --prod' };

/** The browsers that a new project targets need no static fallback before each var(). */
export const NEW_PROJECT: UserConfig['dev'] = { styles: { features: { 'custom-properties': false } } };

export const configText = (config: UserConfig): string =>
	json({ $schema: '../node_modules/themewright/config/config.schema.json', ...config, verify: { browser: 'auto' } });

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
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v7
        with:
          persist-credentials: false
      - uses: actions/setup-node@v7
        with:
          node-version: 24
          cache: npm
      - run: npm ci
      - name: Cache the build
        uses: actions/cache@v5
        with:
          path: .themewright/cache
          key: themewright-\${{ github.sha }}
          restore-keys: themewright-
      # The key changes each week, so that "latest" stays the latest WordPress.
      - id: date
        run: echo "week=$(date -u +%G-%V)" >> "$GITHUB_OUTPUT"
      - name: Cache WordPress
        uses: actions/cache@v5
        with:
          path: ~/.cache/themewright
          key: wordpress-\${{ steps.date.outputs.week }}-\${{ hashFiles('package-lock.json', 'config/config.json') }}
      - run: npx themewright bundle --prod --verify
      - name: Keep the theme's zip
        uses: actions/upload-artifact@v7
        with:
          path: dist/${slug}.zip
          # WordPress refuses a zip inside a zip.
          archive: false
          if-no-files-found: error
      - name: Keep the report, also of a failed run
        if: \${{ !cancelled() }}
        uses: actions/upload-artifact@v7
        with:
          name: report
          path: .themewright/report/
          include-hidden-files: true
          if-no-files-found: ignore
      - name: Keep the files for the release
        if: startsWith(github.ref, 'refs/tags/v')
        uses: actions/upload-artifact@v7
        with:
          name: release
          path: |
            dist/*.zip
            dist/*.update.json
          if-no-files-found: error

  # A job of its own, so that no package of the build runs with the right to write.
  release:
    if: startsWith(github.ref, 'refs/tags/v')
    needs: bundle
    runs-on: ubuntu-latest
    timeout-minutes: 10
    permissions:
      contents: write
    env:
      GH_TOKEN: \${{ github.token }}
      GH_REPO: \${{ github.repository }}
    steps:
      - uses: actions/download-artifact@v8
        with:
          name: release
          path: files
      # A release that was made on GitHub's own page is there already.
      - run: |
          if gh release view "$GITHUB_REF_NAME" >/dev/null 2>&1; then
            gh release upload "$GITHUB_REF_NAME" files/* --clobber
          else
            gh release create "$GITHUB_REF_NAME" files/* --verify-tag --generate-notes
          fi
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
