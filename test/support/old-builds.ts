// Small themes as their old build tools leave them, for the recipes about moving in.
import { HEADER } from './checks.ts';

const theme = (sheet, script) => ({
	'style.css': HEADER.replace('Theme Name: WP Rig', 'Theme Name: Blue Heron').replace('wp-rig', 'blue-heron'),
	'index.php': '<?php wp_head(); wp_footer();\n',
	'functions.php': `<?php
add_action( 'wp_enqueue_scripts', function () {
	wp_enqueue_style( 'blue-heron', get_theme_file_uri( '${sheet}' ) );
	wp_enqueue_script( 'blue-heron', get_theme_file_uri( '${script}' ) );
} );
`,
});

const SASS = '$gap: 4px;\n.menu {\n\t.item { padding: $gap; }\n}\n';
const CSS = '.menu .item{padding:4px}\n';

export const ofWpScripts = {
	...theme('build/index.css', 'build/index.js'),
	'package.json': { scripts: { build: 'wp-scripts build' }, devDependencies: { '@wordpress/scripts': '^30.0.0' } },
	'src/index.js':
		"import domReady from '@wordpress/dom-ready';\nimport './main.scss';\ndomReady( () => document.body.classList.add( 'is-ready' ) );\n",
	'src/main.scss': SASS,
	'build/index.js': '(()=>{window.wp.domReady((()=>document.body.classList.add("is-ready")))})();',
	'build/index.asset.php': "<?php return array('dependencies' => array('wp-dom-ready'), 'version' => '1');\n",
	'build/index.css': CSS,
};

export const ofMix = {
	...theme('public/css/app.css', 'public/js/app.js'),
	'package.json': { scripts: { production: 'mix --production' }, devDependencies: { 'laravel-mix': '^6.0.0' } },
	'webpack.mix.js':
		"const mix = require('laravel-mix');\nmix.js('resources/js/app.js', 'public/js').sass('resources/sass/app.scss', 'public/css');\n",
	'resources/js/app.js': "import { open } from './menu';\nopen();\n",
	'resources/js/menu.js': "export const open = () => document.body.classList.add( 'is-open' );\n",
	'resources/sass/app.scss': SASS,
	'public/js/app.js': '(()=>{document.body.classList.add("is-open")})();',
	'public/css/app.css': CSS,
};

export const ofGulp = {
	...theme('css/main.css', 'js/site.min.js'),
	'package.json': { scripts: { build: 'gulp' }, devDependencies: { gulp: '^4.0.2' } },
	'gulpfile.js': `const gulp = require('gulp');
const sass = require('gulp-sass')(require('sass'));
const concat = require('gulp-concat');
const uglify = require('gulp-uglify');
gulp.task('css', () => gulp.src('sass/main.scss').pipe(sass()).pipe(gulp.dest('css')));
gulp.task('js', () => gulp.src(['src/menu.js', 'src/site.js']).pipe(concat('site.min.js')).pipe(uglify()).pipe(gulp.dest('js')));
gulp.task('default', gulp.parallel('css', 'js'));
`,
	'sass/main.scss': SASS,
	'src/menu.js': "function openMenu() {\n\tdocument.body.classList.add( 'is-open' );\n}\n",
	'src/site.js': "document.addEventListener( 'click', openMenu );\n",
	'js/site.min.js':
		'function openMenu(){document.body.classList.add("is-open")}document.addEventListener("click",openMenu);',
	'css/main.css': CSS,
};
