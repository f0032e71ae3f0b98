import config from '../../vitest.config.js';

export default {
	test: { ...config.test, include: ['test/windows/*.test.ts'], testTimeout: 900_000, hookTimeout: 1_800_000 },
};
