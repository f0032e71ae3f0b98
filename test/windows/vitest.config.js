import config from '../../vitest.config.js';

export default {
	test: {
		...config({ mode: 'test' }).test,
		include: ['test/windows/*.test.ts'],
		testTimeout: 900_000,
		hookTimeout: 1_800_000,
	},
};
