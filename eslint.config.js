import js from '@eslint/js';
import wordpress from '@wordpress/eslint-plugin';
import { defineConfig, globalIgnores } from 'eslint/config';
import globals from 'globals';
import typescript from 'typescript-eslint';

const SUBJECTS = 'css|js|images|copy|lint|i18n|php|rename|release|review|server|wordpress|scaffold';

/** Keeps imports flowing down the layers, and npm packages out of start-up. */
const importsOf = (files, layersAbove) => ({
	files,
	rules: {
		'@typescript-eslint/no-restricted-imports': [
			'error',
			{
				patterns: [
					{ regex: `^(\\.\\./)+(${layersAbove})/`, message: 'Imports go down: tasks, subjects, build, project.' },
					{
						regex: '^(?!node:|\\.|gulp$)',
						allowTypeImports: true,
						message: 'Load npm packages with import() where they are used, so that a cached run loads none.',
					},
				],
			},
		],
	},
});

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
	{ files: ['gulpfile.ts', 'gulp/cli.ts'], rules: { '@typescript-eslint/no-misused-promises': 'off' } },
	importsOf(['gulp/**/*.ts'], 'gulpfile'),
	importsOf(
		SUBJECTS.split('|').map((subject) => `gulp/${subject}/**/*.ts`),
		'tasks',
	),
	importsOf(['gulp/build/**/*.ts'], `tasks|${SUBJECTS}`),
	importsOf(['gulp/project/**/*.ts'], `tasks|build|${SUBJECTS}`),
	{ files: ['**/*.cjs'], rules: { '@typescript-eslint/no-require-imports': 'off' } },
	{ files: ['test/fixtures/**'], languageOptions: { globals: { wp: 'readonly', jQuery: 'readonly' } } },
	{ files: ['theme/**/*.js'], extends: [wordpress.configs.recommended] },
);
