// Compiles the package into lib/. It is bundled because Node loads a few files far faster than a few hundred.
import { existsSync, readdirSync, rmSync } from 'node:fs';
import path from 'node:path';
import { build } from 'esbuild';

const children = readdirSync('gulp', { recursive: true, encoding: 'utf8' })
	.filter((file) => file.endsWith('.child.ts'))
	.map((file) => path.join('gulp', file));

for (const file of existsSync('lib') ? readdirSync('lib') : []) {
	if (file.endsWith('.js')) rmSync(path.join('lib', file));
}

await build({
	entryPoints: ['gulpfile.ts', 'gulp/cli.ts', 'gulp/api.ts', 'gulp/wp-rig.ts', ...children].filter(existsSync),
	entryNames: '[name]',
	outdir: 'lib',
	bundle: true,
	splitting: true,
	packages: 'external',
	platform: 'node',
	format: 'esm',
	target: 'node20.19',
	logLevel: 'warning',
});

// Gulp 4 loads this one with require().
await build({ entryPoints: ['gulp/tasks/gulp-preload.ts'], outfile: 'lib/gulp-preload.cjs', format: 'cjs' });
