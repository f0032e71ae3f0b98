import { defineConfig } from 'vitest/config';

/** What `npm run test:quick` runs: the core and the main path of each compiler, with no browser and no WordPress. */
const QUICK = [
	'test/unit/{i18n,parsers,config,release/rename,checks,engine,release/select}/**/*.test.ts',
	'test/unit/**/{reference,pipelines,styles,scripts,files,contents}.test.ts',
];

export default defineConfig(({ mode }) => ({
	test: {
		include: mode === 'quick' ? QUICK : ['test/{unit,e2e}/**/*.test.ts'],
		globalSetup: 'test/support/compile.ts',
		maxWorkers: 2,
		// Generous on purpose: a timeout catches a hang, and the benchmark measures speed.
		testTimeout: 300_000,
		hookTimeout: 600_000,
	},
}));
