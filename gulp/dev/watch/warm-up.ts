/** The packages that take longest to load, by the sources that need them. */
const SLOW_PACKAGES: [sources: RegExp, loaders: (() => Promise<unknown>)[]][] = [
	[
		/\.(p?css|s[ac]ss)$/i,
		[
			() => import('../../pipelines/styles/styles.ts'),
			() => import('postcss-preset-env'),
			() => import('autoprefixer'),
			() => import('gulp-postcss'),
			() => import('postcss-import'),
			() => import('rtlcss'),
		],
	],
	[
		/\.[jt]sx?$/i,
		[() => import('../../pipelines/scripts/scripts.ts'), () => import('webpack'), () => import('@babel/core')],
	],
	[/\.php$/i, [() => import('php-parser')]],
];

/** A first build that came from the cache loaded no compiler, and the first save would wait a second for them. */
export async function warmUp(files: string[]): Promise<void> {
	for (const [sources, loaders] of SLOW_PACKAGES) {
		if (!files.some((file) => sources.test(file))) continue;
		// A package that cannot be loaded is reported by the build that needs it.
		for (const load of loaders) await load().catch(() => undefined);
	}
}
