// Compiles the package into lib/. It is bundled because Node loads a few files far faster than a few hundred.
import { copyFileSync, existsSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { build, type BuildOptions, type Plugin } from 'esbuild';

const sources = readdirSync('gulp', { recursive: true, encoding: 'utf8' })
	.filter((file) => file.endsWith('.ts'))
	.map((file) => path.resolve('gulp', file))
	.sort();

/** What is loaded on demand comes in four parts, by its folder. A part for each `import()` would make fifty files. */
function partOf(file: string): string {
	const [folder = ''] = path.relative('gulp', file).split(path.sep);
	if (folder === 'config') return 'schema';
	if (/^(pipelines|i18n)$/.test(folder)) return 'compilers';
	return /^(release|checks|extensions)$/.test(folder) ? 'release' : 'commands';
}

const onDemand = sources.flatMap((file) =>
	[...readFileSync(file, 'utf8').matchAll(/\bimport\('(\.[^']+\.ts)'\)/g)].map(([, request = '']) =>
		path.resolve(path.dirname(file), request),
	),
);

const inParts: Plugin = {
	name: 'in-parts',
	setup(plugins) {
		plugins.onResolve({ filter: /^\..*\.ts$/ }, ({ kind, path: request, resolveDir }) =>
			kind === 'dynamic-import' ? { namespace: 'part', path: partOf(path.resolve(resolveDir, request)) } : undefined,
		);
		plugins.onLoad({ filter: /./, namespace: 'part' }, ({ path: part }) => {
			const files = [...new Set(onDemand)].filter((file) => partOf(file) === part);
			return { contents: files.map((file) => `export * from ${JSON.stringify(file)};`).join('\n'), resolveDir: '.' };
		});
	},
};

/** The schema uses a fifth of zod, which as a package is a hundred files. Its licence goes with it. */
const withZod: Plugin = {
	name: 'with-zod',
	setup(plugins) {
		plugins.onResolve({ filter: /^zod$/ }, () => ({
			path: fileURLToPath(import.meta.resolve('zod')),
			sideEffects: false,
		}));
		plugins.onEnd(() => copyFileSync(new URL('LICENSE', import.meta.resolve('zod')), 'lib/LICENSE-zod.txt'));
	},
};

for (const file of existsSync('lib') ? readdirSync('lib') : []) {
	if (file.endsWith('.js')) rmSync(path.join('lib', file));
}

const options: BuildOptions = {
	entryNames: '[name]',
	outdir: 'lib',
	bundle: true,
	packages: 'external',
	platform: 'node',
	format: 'esm',
	target: 'node20.19',
	logLevel: 'warning',
	// Two files of one part must not export one name.
	logOverride: { 'ambiguous-reexport': 'error' },
};

const entryPoints = ['gulpfile.ts', 'gulp/index.ts', 'gulp/cli.ts', 'gulp/api.ts', 'gulp/wp-rig.ts'];
await build({ ...options, entryPoints, splitting: true, plugins: [inParts, withZod] });
await build({ ...options, entryPoints: sources.filter((file) => file.endsWith('.child.ts')) });

// Gulp 4 loads this one with require().
await build({ entryPoints: ['gulp/tasks/gulp-preload.ts'], outfile: 'lib/gulp-preload.cjs', format: 'cjs' });
