// A peer in the benchmark: Themewright's own packages, wired the way that their readmes show.
import fs from 'node:fs';
import globalData from '@csstools/postcss-global-data';
import DependencyExtraction from '@wordpress/dependency-extraction-webpack-plugin';
import browserSync from 'browser-sync';
import cssnano from 'cssnano';
import gulp from 'gulp';
import postcss from 'gulp-postcss';
import postcssImport from 'postcss-import';
import presetEnv from 'postcss-preset-env';
import webpack from 'webpack';
import webpackStream from 'webpack-stream';

const prod = process.argv.includes('--prod');
const server = browserSync.create();

export const styles = () =>
	gulp
		.src('theme/assets/css/src/[!_]*.css', { sourcemaps: !prod })
		.pipe(
			postcss([
				postcssImport(),
				globalData({
					files: ['_custom-media.css', '_custom-properties.css'].map((name) => `theme/assets/css/src/${name}`),
				}),
				presetEnv({
					stage: 3,
					features: { 'custom-media-queries': true, 'custom-properties': true, 'nesting-rules': true },
				}),
				...(prod ? [cssnano()] : []),
			]),
		)
		.on('data', (file) => (file.extname = '.min.css'))
		.pipe(gulp.dest('theme/assets/css', { sourcemaps: '.' }))
		.pipe(server.stream({ match: '**/*.css' }));

export function scripts() {
	const names = fs.readdirSync('theme/assets/js/src').filter((name) => !name.startsWith('_'));
	const config = {
		mode: prod ? 'production' : 'development',
		devtool: prod ? false : 'source-map',
		entry: Object.fromEntries(names.map((name) => [name.split('.')[0], `./theme/assets/js/src/${name}`])),
		output: { filename: '[name].min.js' },
		module: { rules: [{ test: /\.js$/, loader: 'babel-loader', options: { presets: ['@babel/preset-env'] } }] },
		plugins: [new DependencyExtraction()],
	};
	return webpackStream(config, webpack).pipe(gulp.dest('theme/assets/js'));
}

export const build = gulp.parallel(styles, scripts);

export const dev = gulp.series(build, function serve() {
	const { PROXY: proxy, PORT: port } = process.env;
	gulp.watch('theme/assets/css/src/**/*', styles);
	gulp.watch('theme/assets/js/src/**/*', scripts);
	server.init({ proxy, port, listen: '127.0.0.1', open: false, ui: false, online: false }, () =>
		console.log('Watching for changes'),
	);
});
