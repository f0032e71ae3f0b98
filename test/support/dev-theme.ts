// A small theme for tests of dev, and what a user does with it in a browser.
import { afterAll, expect, onTestFinished } from 'vitest';
import { runPhp } from '../../gulp/site/run-php.ts';
import { closePage, launchBrowser } from './browser.ts';
import { eventually, markDocument, openPage, styleOf } from './dev.ts';

export const PART = 'assets/css/src/_part.css';
export const SCRIPT = 'assets/js/src/app.js';
export const template = (heading) =>
	`<!doctype html><?php wp_head(); ?><body><h1>${heading}</h1><?php wp_footer(); ?></body>`;

export const THEME = {
	'index.php': template('First'),
	'functions.php': `<?php
		add_action( 'wp_enqueue_scripts', function () {
			wp_enqueue_style( 'plugin', plugins_url( 'shop/style.css' ), array(), '1' );
			wp_enqueue_style( 'root', get_stylesheet_uri(), array(), '1' );
			wp_enqueue_style( 'main', get_theme_file_uri( 'assets/css/main.min.css' ), array(), '1' );
			wp_enqueue_style( 'inlined', get_theme_file_uri( 'assets/css/inlined.min.css' ) );
			wp_style_add_data( 'inlined', 'path', get_theme_file_path( 'assets/css/inlined.min.css' ) );
			wp_enqueue_script( 'app', get_theme_file_uri( 'assets/js/app.min.js' ), array(), '1', true );
		} );`,
	'assets/css/src/main.css': '@import "_part.css";\n',
	'assets/css/src/inlined.css': 'h1 { bottom: 1px }\n',
	[PART]: 'h1 { top: 1px }\n',
	[SCRIPT]: 'document.title = "First";\n',
};

let launched;
export const browser = () => (launched ??= launchBrowser());
afterAll(async () => (await launched)?.close());

export async function open(url) {
	const page = await openPage(await browser(), url);
	onTestFinished(() => closePage(page));
	return page;
}

export async function swapsStyles(project, page, top) {
	const isSameDocument = await markDocument(page);
	project.write({ [PART]: `h1 { top: ${top} }\n` });
	await eventually(async () => expect(await styleOf(page, 'h1', 'top')).toBe(top));
	expect(await isSameDocument()).toBe(true);
}

export async function logIn(page, url, password) {
	await page.goto(`${url}wp-admin/`);
	expect(page.url()).toContain(`${url}wp-login.php`);
	// The login page moves the focus by a timer, which could catch typed text.
	await page.locator('#loginform').evaluate((form, typed) => {
		form.log.value = 'admin';
		form.pwd.value = typed;
	}, password);
	await page.click('#wp-submit');
	await page.waitForURL(`${url}wp-admin/`);
}

/** Opens a post in the block editor, adds a link to the page that the browser is on, and saves it. */
export async function savePost(page, url, id) {
	await page.goto(`${url}wp-admin/post.php?post=${id}&action=edit`);
	await page.waitForFunction(
		() =>
			window.wp?.data?.select('core/editor').getCurrentPostId() &&
			document.querySelector('.editor-post-publish-button'),
	);
	const saved = await page.evaluate(async (home) => {
		const content = `${wp.data.select('core/editor').getEditedPostContent()}<!-- wp:paragraph --><p><a href="${home}added/">Added</a></p><!-- /wp:paragraph -->`;
		wp.data.dispatch('core/editor').editPost({ content });
		await wp.data.dispatch('core/editor').savePost();
		return wp.data.select('core/editor').didPostSaveRequestSucceed();
	}, url);
	expect(saved).toBe(true);
}

/** The same through the REST API alone: the editor makes dozens of requests, which takes WebAssembly PHP a minute. */
export async function savePostPlainly(page, url, id) {
	const headers = {
		'x-wp-nonce': await (await page.request.get(`${url}wp-admin/admin-ajax.php?action=rest-nonce`)).text(),
	};
	const address = `${url}wp-json/wp/v2/posts/${id}?context=edit`;
	const { content } = await (await page.request.get(address, { headers })).json();
	await page.request.post(address, { headers, data: { content: `${content.raw}<a href="${url}added/">Added</a>` } });
}

export const rowsWith = (site, text) =>
	runPhp(
		site,
		`<?php foreach ( array( 'posts' => 'CONCAT(guid, post_content)', 'postmeta' => 'meta_value', 'options' => 'option_value', 'usermeta' => 'meta_value' ) as $table => $column ) {
			$found[] = $wpdb->get_col( $wpdb->prepare( "SELECT $column FROM wp_$table WHERE $column LIKE %s", "%$input%" ) );
		}
		return array_merge( ...$found );`,
		{ input: text },
	);
