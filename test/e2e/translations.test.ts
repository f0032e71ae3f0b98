import { afterAll, beforeAll, expect, test } from 'vitest';
import { scriptStrings } from '../../gulp/i18n/strings/scripts.ts';
import { launchBrowser, problemsOn } from '../support/browser.ts';
import { makeProject } from '../support/project.ts';
import { needs } from '../support/requires.ts';
import { poFile } from '../support/translations.ts';
import { startWordPress } from '../support/wordpress.ts';

const GERMAN = `msgid "Made with WP Rig"\nmsgstr "Gemacht mit WP Rig"

msgid "%d loaf"\nmsgid_plural "%d loaves"\nmsgstr[0] "%d Brot"\nmsgstr[1] "%d Brote"

msgctxt "Color name"\nmsgid "Crust"\nmsgstr "Kruste"

#: assets/js/src/wp-rig-menu.ts:3
msgid "Open the WP Rig menu"\nmsgstr "Menü von WP Rig öffnen"

msgid "%d item"\nmsgid_plural "%d items"\nmsgstr[0] "%d Eintrag"\nmsgstr[1] "%d Einträge"`;

const POLISH = `msgid "%d loaf"\nmsgid_plural "%d loaves"\nmsgstr[0] "%d chleb"\nmsgstr[1] "%d chleby"\nmsgstr[2] "%d chlebów"`;

const project = makeProject({
	'config/config.json': { theme: { name: "Baker's Dozen" } },
	'theme.json': { version: 2, settings: { color: { palette: [{ slug: 'crust', color: '#a62', name: 'Crust' }] } } },
	'functions.php': `<?php
		add_action( 'after_setup_theme', fn() => load_theme_textdomain( 'wp-rig', get_template_directory() . '/languages' ) );
		add_action( 'wp_enqueue_scripts', function () {
			wp_enqueue_script( 'menu', get_theme_file_uri( 'assets/js/wp-rig-menu.min.js' ), array( 'wp-i18n' ), '1', true );
			wp_set_script_translations( 'menu', 'wp-rig', get_template_directory() . '/languages' );
		} );`,
	'index.php': `<!DOCTYPE html><html><head><meta charset="utf-8"><?php wp_head(); ?></head><body><button></button><?php
		echo '<p>', __( 'Made with WP Rig', 'wp-rig' ), '</p>';
		foreach ( array( 1, 2, 5 ) as $count ) {
			/* translators: %d: count. */
			printf( '<p>' . _n( '%d loaf', '%d loaves', $count, 'wp-rig' ) . '</p>', $count );
		}
		echo '<p>', wp_get_global_settings()['color']['palette']['theme'][0]['name'], '</p>';
		wp_footer();`,
	'assets/js/src/wp-rig-menu.ts': `import { __ } from '@wordpress/i18n';
		import { count } from './_count';
		const button = document.querySelector( 'button' ) as HTMLElement;
		button.textContent = __( 'Open the WP Rig menu', 'wp-rig' ) + ', ' + count( 3 );`,
	'assets/js/src/_count.ts': `import { _n, sprintf } from '@wordpress/i18n';
		/* translators: %d: count. */
		export const count = ( n: number ): string => sprintf( _n( '%d item', '%d items', n, 'wp-rig' ), n );`,
	'languages/de_DE.po': poFile(GERMAN),
	'languages/wp-rig-pl_PL.po': poFile(POLISH, {
		plurals: 'nplurals=3;plural=(n==1 ? 0 : n%10>=2 && n%10<=4 && (n%100<12 || n%100>14) ? 1 : 2);',
	}),
});

let site;

beforeAll(async () => {
	expect(await project.run(['bundle', '--prod'])).toMatchObject({ code: 0 });
	site = await startWordPress();
	site.addMustUsePlugin(
		'language',
		`add_filter( 'locale', fn() => $_GET['locale'] ?? 'en_US' );
		add_filter( 'translation_file_format', fn() => $_GET['format'] ?? 'php' );`,
	);
	await site.installTheme(project.path('dist/bakers-dozen.zip'));
});

afterAll(() => site?.stop());

async function paragraphs(query) {
	const html = await (await site.fetch(`/?${query}`)).text();
	expect(site.debugLog()).toBe('');
	return [...html.matchAll(/<p>(.*?)<\/p>/g)].map(([, text]) => text);
}

test.each(['php', 'mo'])(
	'WordPress shows a string, plurals and a colour name from the %s catalogue',
	async (format) => {
		expect(await paragraphs(`locale=de_DE&format=${format}`)).toEqual([
			"Gemacht mit Baker's Dozen",
			'1 Brot',
			'2 Brote',
			'5 Brote',
			'Kruste',
		]);
	},
);

test.each(['php', 'mo'])('a .po named after the domain loads as %s too, with its own plural rule', async (format) => {
	expect(await paragraphs(`locale=pl_PL&format=${format}`)).toEqual([
		"Made with Baker's Dozen",
		'1 chleb',
		'2 chleby',
		'5 chlebów',
		'Crust',
	]);
});

test('a renamed, minified TypeScript entry shows its translations in the browser', async (context) => {
	needs(context, 'chromium');
	const browser = await launchBrowser();
	context.onTestFinished(() => browser.close());
	const page = await browser.newPage();
	const problems = problemsOn(page);
	await page.goto(`${site.url}/?locale=de_DE`);
	expect(await page.textContent('button')).toBe("Menü von Baker's Dozen öffnen, 3 Einträge");
	expect(problems).toEqual([]);
});

test('the shipped script still gives up its strings and notes, as wordpress.org needs', async () => {
	const file = 'dist/bakers-dozen/assets/js/bakers-dozen-menu.min.js';
	const found = await scriptStrings(file, project.read(file), 'bakers-dozen');
	expect(Object.fromEntries(found.map(({ text, note }) => [text, note]))).toEqual({
		"Open the Baker's Dozen menu": undefined,
		'%d item': 'translators: %d: count.',
	});
});
