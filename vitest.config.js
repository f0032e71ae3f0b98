import { defineConfig } from 'vitest/config';

export default defineConfig({
	test: {
		include: ['test/{unit,e2e}/**/*.test.ts'],
		globalSetup: 'test/support/compile.ts',
		maxWorkers: 2,
		// Generous on purpose: a timeout catches a hang, and the benchmark measures speed.
		testTimeout: 300_000,
		hookTimeout: 600_000,
	},
});
