// The rules for a project that has none of its own. `init` writes the same rules into a new project, to be edited there.
import type { Linter } from 'eslint';
import type { Config } from 'stylelint';

export const STYLELINT_PACKAGES = ['stylelint', '@wordpress/stylelint-config', 'stylelint-scss'];
export const ESLINT_PACKAGES = ['eslint', '@wordpress/eslint-plugin'];

/** WordPress's fork, under Prettier's name. Prettier itself cannot put spaces inside parentheses. */
export const WP_PRETTIER = 'prettier@npm:wp-prettier';

/** `locate` turns a config's name into a path, for a project whose folder cannot resolve the packages. */
export const stylelintConfig = (locate = (name: string): string => name): Config => ({
	extends: [locate('@wordpress/stylelint-config')],
	overrides: [{ files: ['**/*.scss'], extends: [locate('@wordpress/stylelint-config/scss')] }],
});

/** What a theme needs on top of the recommended config of @wordpress/eslint-plugin. */
export const ESLINT_ADDITIONS: Linter.Config = {
	files: ['**/*.{js,mjs,cjs,jsx,ts,tsx,es,es6}'],
	languageOptions: { globals: { jQuery: 'readonly' } },
	settings: { react: { version: '18' } },
	rules: {
		// The build reports imports that do not resolve, and knows which of them WordPress provides.
		'import/no-unresolved': 'off',
		'import/no-extraneous-dependencies': 'off',
	},
};

/** This sniff wants names such as class-theme.php, which a PSR-4 autoloader cannot find. */
export const PHPCS_EXCLUDED = 'WordPress.Files.FileName';

/** File names, relative to the project, and their texts. */
export const LINT_CONFIGS: Record<string, string> = {
	'.stylelintrc.json': `${JSON.stringify(stylelintConfig(), null, '\t')}\n`,
	'eslint.config.mjs': `import wordpress from '@wordpress/eslint-plugin';

export default [
	...wordpress.configs.recommended,
	{
		files: [ '**/*.{js,mjs,cjs,jsx,ts,tsx,es,es6}' ],
		languageOptions: { globals: { jQuery: 'readonly' } },
		settings: { react: { version: '18' } },
		rules: {
			// The build reports imports that do not resolve, and knows which of them WordPress provides.
			'import/no-unresolved': 'off',
			'import/no-extraneous-dependencies': 'off',
		},
	},
];
`,
};
