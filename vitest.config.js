import { defineConfig } from 'vitest/config';

/** What `npm run test:quick` runs: the cheapest tests of each folder of gulp/, with no browser and no WordPress. */
const QUICK = [
	'e2e/check',
	'unit/reference',
	'unit/{parsers,i18n,release/select}/*',
	'unit/checks/{checks,php,text,theme}',
	'unit/commands/{block,bump,component,existing,starter}',
	'unit/config/{config,extensions,flags}',
	'unit/dev/{changes,folder-watcher,pages,proxy,rewrite}',
	'unit/engine/{cache,diagnostics,outputs,replaced}',
	'unit/extensions/tokens',
	'unit/lint/types',
	'unit/pipelines/{blocks/blocks,entries/settings,files/files,images/svg,plugins/order,scripts/modules,styles/styles}',
	'unit/release/{contents,zip,rename/names,rename/renamer}',
	'unit/site/{trace,user-cache}',
	'unit/verify/findings',
].map((name) => `test/${name}.test.ts`);

/** What runs a second time, on WordPress 6.5. The starters' tests start a 6.5 of their own. */
const FLOOR = ['blocks', 'pull', 'translations', 'verify'].map((name) => `test/e2e/${name}.test.ts`);

const SLOW = { name: 'slow', description: 'Takes a minute or more to try a tested path in another setting.' };

const project = (name, include, env = {}) => ({
	// Generous on purpose: a timeout catches a hang, and the benchmark measures speed.
	test: { name, include, env, tags: [SLOW], testTimeout: 300_000, hookTimeout: 600_000 },
});

export default defineConfig(({ mode }) => ({
	test: {
		projects:
			mode === 'quick'
				? [project('quick', QUICK)]
				: [
						project('main', ['test/{unit,e2e}/**/*.test.ts']),
						project('floor', FLOOR, { THEMEWRIGHT_TEST_WORDPRESS: 'npm' }),
					],
		globalSetup: 'test/support/compile.ts',
		maxWorkers: 2,
	},
}));
