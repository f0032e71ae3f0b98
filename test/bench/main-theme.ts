// The main theme: Bootstrap's Sass with one partial, Swiper in two TypeScript entries, and one entry with Bootstrap's
// scripts, date-fns and 20 modules.
import fs from 'node:fs';
import path from 'node:path';
import { NEW_PROJECT } from '../../gulp/commands/init/project-files.ts';
import { TEST_CORE } from '../support/wordpress.ts';
import { template, times, writeFiles } from './theme.ts';

export const SHEET = 'theme/assets/css/src/main.scss';
export const PARTIAL = 'theme/assets/css/src/_site.scss';
export const COMMON_MODULE = 'theme/assets/js/src/_slides.ts';

export const ENTRIES = {
	main: SHEET,
	...Object.fromEntries(['app', 'gallery', 'slider'].map((name) => [name, `theme/assets/js/src/${name}.ts`])),
};

const card = (n) => `.card-${n} {
	padding: $spacer * ${n + 1} 0 0 $spacer;
	color: shade-color($primary, ${n}%);

	@include media-breakpoint-up(md) {
		float: left;
	}
}
`;

const slider = (name) => `import Swiper from 'swiper';
import { Navigation, Pagination } from 'swiper/modules';
import 'swiper/css';
import { optionsOf } from './_slides';

for ( const root of document.querySelectorAll< HTMLElement >( '.${name}' ) ) {
	new Swiper( root, { modules: [ Navigation, Pagination ], ...optionsOf( root ) } );
}
`;

const part = (n) => `import { addDays, format } from 'date-fns';

interface Options {
	days?: number;
}

export function part${n}( root: HTMLElement, { days = ${n} }: Options = {} ): void {
	for ( const item of root.querySelectorAll< HTMLTimeElement >( 'time.part-${n}' ) ) {
		item.textContent = format( addDays( new Date( item.dateTime ), days ), item.dataset.format ?? 'PP' );
	}
}
`;

const app = `import { Collapse, Dropdown, Modal } from 'bootstrap';
${times(20, (n) => `import { part${n} } from './_parts/part-${n}';\n`).join('')}
Object.assign( window, { Collapse, Dropdown, Modal } );
${times(20, (n) => `part${n}( document.body );\n`).join('')}`;

const FUNCTIONS = `<?php
add_action( 'wp_enqueue_scripts', function () {
	wp_enqueue_style( 'wp-rig', get_theme_file_uri( 'assets/css/main.min.css' ) );
	foreach ( array( 'app', 'gallery', 'slider' ) as $name ) {
		$asset = require get_theme_file_path( "assets/js/$name.min.asset.php" );
		wp_enqueue_script( "wp-rig-$name", get_theme_file_uri( "assets/js/$name.min.js" ), $asset['dependencies'], $asset['version'], true );
	}
} );
`;

/** With the config of a new project, and `shared`. */
export function generateMainTheme(root, { shared = true } = {}) {
	fs.rmSync(root, { recursive: true, force: true });
	writeFiles(root, {
		'package.json': '{ "private": true }',
		'gulpfile.mjs': "export * from 'themewright/tasks';\n",
		'.browserslistrc': fs.readFileSync(new URL('../../.browserslistrc', import.meta.url)),
		'config/config.json': JSON.stringify({
			theme: { name: 'Blue Heron' },
			paths: { scripts: { shared } },
			dev: { ...NEW_PROJECT, wordpress: { core: TEST_CORE } },
		}),
		[SHEET]: '$primary: #246;\n@import "bootstrap/scss/bootstrap";\n@import "site";\n',
		[PARTIAL]: times(20, card).join('\n'),
		[COMMON_MODULE]:
			"export const optionsOf = ( root: HTMLElement ) => ( { loop: 'loop' in root.dataset, navigation: true, pagination: true } );\n",
		[ENTRIES.app]: app,
		[ENTRIES.gallery]: slider('gallery'),
		[ENTRIES.slider]: slider('slider'),
		...Object.fromEntries(times(20, (n) => [`theme/assets/js/src/_parts/part-${n}.ts`, part(n)])),
	});
	writeFiles(path.join(root, 'theme'), {
		'style.css': '/*\nTheme Name: WP Rig\nText Domain: wp-rig\nVersion: 1.0.0\n*/\n',
		'index.php':
			'<!DOCTYPE html><html><head><?php wp_head(); ?></head><body><p>Hello</p><?php wp_footer(); ?></body></html>\n',
		'functions.php': FUNCTIONS,
		...Object.fromEntries(times(20, (n) => [`inc/part-${n}.php`, template(n)])),
	});
	return root;
}
