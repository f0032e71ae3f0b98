import { readFileSync } from 'node:fs';
import path from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { launchBrowser } from '../support/browser.ts';
import { notMirrored } from '../support/mirror-image.ts';
import { REPOSITORY } from '../support/project.ts';
import { requires } from '../support/requires.ts';
import { stylesProject } from '../support/styles.ts';
import { startWordPress } from '../support/wordpress.ts';

let browser, page;
requires('chromium')(async () => {
	browser = await launchBrowser();
	page = await browser.newPage();
});
afterAll(() => browser?.close());

const library = (file) => readFileSync(path.join(REPOSITORY, 'node_modules', file), 'utf8');

async function compare(css, html, script = '') {
	const project = stylesProject({ 'a.css': css });
	expect((await project.build()).messages).toBe('');
	return notMirrored(page, { css: project.css('a'), twin: project.css('a-rtl'), html, script });
}

test('what passes through variables is mirrored', async () => {
	const rules = [
		'--pad: 0 10px 0 40px; padding: var(--pad)',
		'--side: left; float: var(--side); margin-right: 9px',
		'--gap: 20px; margin-top: var(--gap); transform: translateX(var(--gap))',
		'--x: -50%; --y: 0; position: relative; left: 50%; translate: var(--x) var(--y)',
		'--one: 1px 2px 3px 44px; --two: var(--one); margin: var(--two)',
		'--move: translate(30px, 2px) rotate(10deg); transform: var(--move)',
		'margin: var(--unset, 0 0 0 25px); transform: translateX(var(--unset, 7px))',
		'--tw: 12px; transform: translate(var(--tw), 3px)',
		'transform: translate(var(--tw), 3px)',
		'transform: translateX(var(--inline))',
		'--dir: 1; transform: translateX(calc(var(--dir) * 15px))',
		'--unit: 4px; height: var(--unit); --tw: var(--unit); transform: translate(var(--tw), 3px)',
		'translate: var(--registered) 2px',
	];
	const css = `@property --registered { syntax: "*"; inherits: false; initial-value: 8px } div { width: 100px; --tw: 0 } p { height: 9px } ${rules.map((rule, n) => `.n${n} { ${rule} }`).join('')} .rtl .n10 { --dir: -1 }`;
	const html = rules.map((_, n) => `<div class="n${n}" style="--inline: 5px"><p></p></div>`).join('');
	expect(await compare(css, html)).toEqual([]);
});

test('Slick and Swiper, moved to their second slide, are the mirror image', async () => {
	const slides = (name) => `<div class="${name}"><p>a</p></div>`.repeat(5);
	const parts = ['pagination', 'button-prev', 'button-next', 'scrollbar'].map(
		(part) => `<div class="swiper-${part}"></div>`,
	);
	const html = `<div class="slick">${slides('slide')}</div>
		<div class="swiper"><div class="swiper-wrapper">${slides('swiper-slide')}</div>${parts.join('')}</div>`;
	const script = `${['jquery/dist/jquery.js', 'slick-carousel/slick/slick.js', 'swiper/swiper-bundle.js'].map(library).join(';\n')};
		jQuery('.slick').slick({ rtl: document.dir === 'rtl', dots: true, slidesToShow: 2, speed: 0 }).slick('slickGoTo', 1, true);
		new Swiper('.swiper', {
			slidesPerView: 2, spaceBetween: 10, pagination: { el: '.swiper-pagination' }, scrollbar: { el: '.swiper-scrollbar' },
			navigation: { nextEl: '.swiper-button-next', prevEl: '.swiper-button-prev' },
		}).slideTo(1, 0);`;
	const sheets = ['slick-carousel/slick/slick.css', 'slick-carousel/slick/slick-theme.css', 'swiper/swiper-bundle.css'];
	const css = `${sheets.map((sheet) => `@import "${sheet}";`).join('')} main { width: 600px; margin-left: 50px }`;
	expect(await compare(css, html, script)).toEqual([]);
});

test("WordPress loads the RTL stylesheet of an editor's sheet and of a block's, inlined or linked", async (context) => {
	const sheet = (name) => `.${name} { margin-left: 7px }`;
	const large = (name) => `${sheet(name)} .filler { content: "${'x'.repeat(41_000)}" }`;
	const project = stylesProject(
		{
			'editor.css': sheet('editor'),
			'blocks/quote.css': sheet('quote'),
			'blocks/code.css': large('code'),
			'card.css': sheet('card'),
			'wide.css': large('wide'),
			'other.css': sheet('other'),
		},
		{
			'card/block.json': {
				name: 'a/card',
				style: ['file:../assets/css/card.min.css', 'file:../assets/css/wide.min.css'],
			},
			'index.php': `<!doctype html><html <?php language_attributes(); ?>><?php
				$blocks = do_blocks( '<!-- wp:quote --><p class="quote">a</p><!-- /wp:quote --><!-- wp:code --><p class="code">a</p><!-- /wp:code -->' );
				$blocks .= do_blocks( '<!-- wp:a/card --><p class="card">a</p><p class="wide">a</p><!-- /wp:a/card -->' );
				wp_head();
				echo $blocks;
				foreach ( get_block_editor_theme_styles() as $style ) echo "<style>{$style['css']}</style>";
				echo '<p class="editor">a</p>';
				wp_footer();`,
			'functions.php': `<?php
				add_theme_support( 'editor-styles' );
				add_filter( 'should_load_separate_core_block_assets', '__return_true' );
				add_action( 'init', function () {
					add_editor_style( 'assets/css/editor.min.css' );
					register_block_type( __DIR__ . '/card' );
					foreach ( array( 'quote', 'code' ) as $name ) {
						$file = "assets/css/blocks/$name.min.css";
						wp_enqueue_block_style( "core/$name", array( 'handle' => "a-$name", 'src' => get_theme_file_uri( $file ), 'path' => get_theme_file_path( $file ) ) );
					}
				} );`,
		},
	);
	expect((await project.build()).messages).toBe('');
	expect(project.list('assets/css').filter((file) => file.endsWith('.min-rtl.css'))).toEqual(
		['blocks/code', 'blocks/quote', 'card', 'editor', 'wide'].map((name) => `${name}.min-rtl.css`),
	);
	const site = await startWordPress();
	context.onTestFinished(() => site.stop());
	await site.mountTheme(project.root);
	const margins = async () => {
		await page.goto(site.url);
		return page.$$eval('p[class]', (all) =>
			all.map((element) => `${getComputedStyle(element).marginLeft} ${getComputedStyle(element).marginRight}`),
		);
	};
	expect(await margins()).toEqual(Array(5).fill('7px 0px'));
	site.addMustUsePlugin(
		'rtl',
		`add_filter( 'gettext_with_context', fn ( $text, $source, $context ) => 'text direction' === $context ? 'rtl' : $text, 10, 3 );`,
	);
	expect(await margins()).toEqual(Array(5).fill('0px 7px'));
});
