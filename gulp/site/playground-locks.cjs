// Loaded first in every thread of Playground, which takes each of PHP's file locks twice: in a table that its workers
// share, and from the system through fs-ext. One process runs a site, so the table is enough where the other fails:
// - fs-ext has no binary for Node 26 or later, and throws as it loads;
// - on Windows, Playground loses track of a lock that it upgrades, and SQLite's next connection finds the database locked.
const { createRequire } = require('node:module');

const loader = createRequire(process.env.THEMEWRIGHT_PLAYGROUND)('fs-ext-extra-prebuilt/load-prebuilt.js');

if (process.platform === 'win32' || !loader.loadNativeModule()) {
	const grant = () => 0;
	loader.loadNativeModule = () => ({
		constants: {},
		flock: grant,
		fcntl: grant,
		lockFileEx: grant,
		unlockFileEx: grant,
	});
}
