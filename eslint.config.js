import { readdirSync } from 'node:fs';
import js from '@eslint/js';
import wordpress from '@wordpress/eslint-plugin';
import { defineConfig, globalIgnores } from 'eslint/config';
import imports, { createNodeResolver } from 'eslint-plugin-import-x';
import globals from 'globals';
import typescript from 'typescript-eslint';

/** The folders of gulp/, top first. Each imports only from those after it, and none from a file of a folder around it. */
const LAYERS = `tasks extensions api commands dev verify site checks migrate release i18n release/select release/rename lint
	pipelines pipelines/command pipelines/blocks pipelines/scripts pipelines/styles pipelines/images pipelines/files
	pipelines/entries pipelines/plugins parsers
	engine config disk`.split(/\s+/);

const ENTRY_POINTS = ['gulpfile.ts', 'gulp/index.ts', 'gulp/cli.ts', 'gulp/api.ts', 'gulp/wp-rig.ts'];

const WRITES = "The user's files are written with writeUserFiles, which is whole or nothing.";

const hasLayersInside = (folder) => LAYERS.some((layer) => layer.startsWith(`${folder}/`));

const zones = LAYERS.map((layer, index) => ({
	target: `gulp/${layer}/**`,
	from: [
		...ENTRY_POINTS,
		...LAYERS.slice(0, index).map((above) => `gulp/${above}/${hasLayersInside(above) ? '*.ts' : '**'}`),
	].map((glob) => glob.replace(/\.ts$/, '.{ts,js}')),
	message: 'Imports go one way: see LAYERS in eslint.config.js.',
}));

// Our own extensions prove the public API: they import only that, and their own files.
for (const name of readdirSync(`${import.meta.dirname}/gulp/extensions`).filter((entry) => !entry.includes('.'))) {
	zones.push({
		target: `gulp/extensions/${name}`,
		from: 'gulp',
		except: ['./api', `./extensions/${name}`],
		message: 'An extension imports only from gulp/api/, which is what users get.',
	});
}

export default defineConfig(
	globalIgnores(['lib', 'dist', '**/.themewright', 'theme/assets/js/*', '!theme/assets/js/src']),
	{
		files: ['**/*.{js,cjs,mjs,jsx,ts,tsx}'],
		ignores: ['theme/**'],
		extends: [js.configs.recommended, typescript.configs.recommended],
		languageOptions: { globals: { ...globals.node, ...globals.browser } },
	},
	{
		files: ['gulpfile.ts', 'gulp/**/*.ts', 'scripts/**/*.ts'],
		extends: [typescript.configs.recommendedTypeChecked],
		languageOptions: { parserOptions: { projectService: true, tsconfigRootDir: import.meta.dirname } },
		rules: { '@typescript-eslint/explicit-module-boundary-types': 'error' },
	},
	// Gulp's types let a composed task return a promise, which it never does.
	{ files: ['gulpfile.ts', 'gulp/cli.ts', 'gulp/wp-rig.ts', 'gulp/tasks/graph.ts'], rules: { '@typescript-eslint/no-misused-promises': 'off' } },
	{
		files: ['gulpfile.ts', 'gulp/**/*.ts'],
		plugins: { imports },
		settings: {
			'import-x/extensions': ['.ts'],
			'import-x/parsers': { '@typescript-eslint/parser': ['.ts'] },
			'import-x/resolver-next': [createNodeResolver()],
		},
		rules: {
			'imports/no-restricted-paths': ['error', { basePath: import.meta.dirname, zones }],
			'imports/no-cycle': ['error', { ignoreExternal: true }],
			'imports/order': ['error', { groups: ['builtin', 'external', 'parent', 'sibling'], alphabetize: { order: 'asc' } }],
			'@typescript-eslint/no-restricted-imports': [
				'error',
				{
					patterns: [
						{
							regex: '^(?!node:|\\.|gulp$)',
							allowTypeImports: true,
							message: 'Load npm packages with import() where they are used, so that a cached run loads none.',
						},
					],
				},
			],
		},
	},
	{
		files: ['gulp/**/*.ts'],
		// The other two mean a block's style.css.
		ignores: ['gulp/config/header.ts', 'gulp/commands/block/templates.ts', 'gulp/migrate/detect.ts'],
		rules: {
			'no-restricted-syntax': [
				'error',
				{ selector: 'Literal[value="style.css"]', message: 'Use project.header, since a plugin has another header file.' },
			],
		},
	},
	{
		files: ['gulp/commands/**/*.ts', 'gulp/migrate/**/*.ts', 'gulp/lint/{lint,linter,eslint,stylelint}.ts'],
		rules: {
			'no-restricted-imports': [
				'error',
				{
					patterns: [
						{
							regex: '^(node:)?fs(/promises)?$',
							allowImportNamePattern: '^((read|stat|lstat|realpath|exists|access).*|constants|Stats|Dirent)$',
							message: WRITES,
						},
						{ regex: '/disk/write\\.ts$', message: WRITES },
					],
				},
			],
		},
	},
	// These are loaded on demand, and a schema's inferred type is its point.
	{
		files: ['gulp/config/{schema,extension-schema}.ts'],
		rules: { '@typescript-eslint/explicit-module-boundary-types': 'off', '@typescript-eslint/no-restricted-imports': 'off' },
	},
	{ files: ['**/*.cjs'], rules: { '@typescript-eslint/no-require-imports': 'off' } },
	{ files: ['test/fixtures/**'], languageOptions: { globals: { wp: 'readonly', jQuery: 'readonly' } } },
	{ files: ['theme/**/*.js'], extends: [wordpress.configs.recommended] },
);
