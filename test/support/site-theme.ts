import { HEADER } from './checks.ts';
import { devConfig } from './dev.ts';
import { makeProject } from './project.ts';

export const STYLES = `body { margin: 0 1rem; background: #fff; color: #222; overflow-wrap: anywhere; }
img { max-width: 100%; height: auto; }
a { display: inline-block; padding: 0.4em 0; color: #04c; }
`;

export const page = (body) => `<?php get_header(); ?>
<main>
${body}
</main>
<?php get_footer();
`;

/** A small classic theme that a browser finds nothing wrong with. It is released as Blue Heron. */
export function siteTheme(files = {}, config = {}) {
	return makeProject({
		'config/config.json': {
			theme: { name: 'Blue Heron' },
			check: { profile: 'client' },
			verify: { browser: true },
			...config,
		},
		...devConfig(),
		'style.css': HEADER,
		'assets/css/src/main.css': STYLES,
		'functions.php': `<?php
add_theme_support( 'title-tag' );
add_action( 'wp_enqueue_scripts', fn() => wp_enqueue_style( 'wp-rig', get_theme_file_uri( 'assets/css/main.min.css' ) ) );
foreach ( glob( __DIR__ . '/inc/*.php' ) as $file ) {
	require $file;
}
`,
		'header.php':
			'<!doctype html><html <?php language_attributes(); ?>><head><meta charset="utf-8"><?php wp_head(); ?></head><body>\n',
		'footer.php': '<?php wp_footer(); ?></body></html>\n',
		'index.php': page("<h1><?php bloginfo( 'name' ); ?></h1>"),
		...files,
	});
}

export const reportOf = (project, name) => JSON.parse(project.read(`.themewright/report/${name}.json`));

/** Such as `inc/a.php:3`, for the one line of a project's file that has some words. */
export function lineWith(project, file, words) {
	const lines = project
		.read(file)
		.split('\n')
		.flatMap((line, index) => (line.includes(words) ? index + 1 : []));
	if (lines.length !== 1) throw new Error(`${lines.length} lines of ${file} have "${words}".`);
	return `${file}:${lines[0]}`;
}
