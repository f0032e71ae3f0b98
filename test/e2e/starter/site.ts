import { readFileSync } from 'node:fs';
import path from 'node:path';
import sharp from 'sharp';
import { startWordPress } from '../../support/wordpress.ts';

const fixture = (name) => readFileSync(path.join(import.meta.dirname, '../../fixtures/starter', name), 'utf8');
const PICTURE = path.join(import.meta.dirname, '../../../theme/assets/pictures/sail.svg');

/** An address for each template, with the template that it must use and the sheets that it shows, besides `global`. */
export const PAGES = [
	{ address: '/', template: 'index.php', sheets: ['content', 'sidebar', 'widgets'] },
	{ address: '/?static-front', template: 'front-page.php', sheets: ['content', 'front-page'] },
	{ address: '/everything/', template: 'singular.php', sheets: ['content', 'comments', 'sidebar', 'widgets'] },
	{ address: '/locked/', template: 'singular.php', sheets: ['content', 'sidebar', 'widgets'] },
	{ address: '/single-column/', template: 'single-column.php', sheets: ['content'] },
	{ address: '/landing/', template: 'no-title.php', sheets: ['content', 'front-page'] },
	{ address: '/category/passages/page/2/', template: 'archive.php', sheets: ['content', 'sidebar', 'widgets'] },
	{ address: '/?s=nowhere', template: 'search.php', sheets: ['sidebar', 'widgets'] },
	{ address: '/nowhere/', template: '404.php', sheets: [], status: 404 },
];

/** Lets an address choose a setting of the site, and a reply name its template. */
const SWITCHES = `
	if ( isset( $_GET['static-front'] ) ) {
		add_filter( 'pre_option_show_on_front', fn () => 'page' );
	}
	if ( isset( $_GET['rtl'] ) ) {
		// A locale is right-to-left by its translation of this one string.
		add_filter( 'gettext_with_context', fn ( $text, $source, $context ) => 'text direction' === $context ? 'rtl' : $text, 10, 3 );
	}
	add_filter( 'template_include', function ( $template ) {
		header( 'X-Template: ' . basename( $template ) );
		return $template;
	} );`;

/** A WordPress with the zip installed, and with the posts, menu and widgets of content.php. */
export async function startJournal(zip, options = {}) {
	const site = await startWordPress(options);
	try {
		await site.installTheme(zip);
		await sharp(PICTURE).jpeg({ quality: 95 }).toFile(path.join(site.content, 'picture.jpg'));
		await site.php(fixture('content.php').replace('<?php', ''), fixture('blocks.html'));
		site.addMustUsePlugin('switches', SWITCHES);
		return site;
	} catch (error) {
		await site.stop();
		throw error;
	}
}

export const inRtl = (address) => `${address}${address.includes('?') ? '&' : '?'}rtl`;

/** The addresses of the theme's sheets among a page's links of one kind, in the head and in the body. */
export function linkedSheets(html, rel = 'stylesheet') {
	const [head, body] = html
		.split('</head>')
		.map((part) =>
			[
				...part.matchAll(new RegExp(`<link rel=['"]${rel}['"][^>]* href=['"]([^'"]*/themes/[^'"]*\\.css[^'"]*)`, 'g')),
			].map(([, href]) => href),
		);
	return { head, body };
}

export const sheetName = (address) => /([^/]+)\.min\.css/.exec(address)?.[1];
