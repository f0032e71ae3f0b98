// Lets Gulp load gulpfile.ts in a clone. It loads a bundle, which is kept until one of its sources changes: several
// hundred TypeScript files, one by one, take longer than a build with nothing to do.
const { createHash } = require('node:crypto');
const { readFileSync, statSync } = require('node:fs');
const path = require('node:path');

function isFresh(bundle) {
	try {
		const sources = JSON.parse(readFileSync(`${bundle}.json`, 'utf8'));
		return sources.every(([file, size, changed]) => {
			const stats = statSync(file);
			return stats.size === size && stats.ctimeMs === changed;
		});
	} catch {
		return false;
	}
}

require.extensions['.ts'] = (module, file) => {
	const name = createHash('sha256').update(file).digest('hex').slice(0, 16);
	const bundle = path.join(__dirname, `../node_modules/.cache/themewright/${name}.cjs`);
	if (!isFresh(bundle)) {
		// In a process of its own, because esbuild runs no plugin in a call that waits.
		const args = ['--import', 'tsx', 'bundle-source.ts', file, bundle];
		const { status } = require('node:child_process').spawnSync(process.execPath, args, {
			cwd: __dirname,
			stdio: 'inherit',
		});
		if (status !== 0) process.exit(1);
	}
	module.exports = require(bundle);
};

if (process.argv.some((word) => word.startsWith('--verify'))) require('../gulp/tasks/gulp-preload.ts');
