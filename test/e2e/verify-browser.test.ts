// `verify` in a real Chromium, on themes with planted faults.
import { once } from 'node:events';
import fs from 'node:fs';
import { createServer } from 'node:http';
import path from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';
import { canInspectProcesses, devConfig, eventually } from '../support/dev.ts';
import { scratchFolder } from '../support/project.ts';
import { problemsOfReport } from '../support/reports.ts';
import { onPath, requires } from '../support/requires.ts';
import { lineWith, page, reportOf, siteTheme, STYLES } from '../support/site-theme.ts';

const foundIn = (project) =>
	reportOf(project, 'verify').findings.map(({ rule, file, line, message }) => `${rule} ${file}:${line} ${message}`);

/** Each as its rule, file, words on the line, and a pattern for the message. */
function expectFindings(project, rule, expected) {
	const found = foundIn(project).filter((line) => line.startsWith(`${rule} `));
	const places = expected.map(([file, words]) => `${rule} ${lineWith(project, file, words)}`);
	expect(found.map((line) => line.split(' ', 2).join(' ')).sort(), found.join('\n')).toEqual(places.toSorted());
	for (const [index, [, , message = /./]] of expected.entries())
		expect(found.find((line) => line.startsWith(`${places[index]} `))).toMatch(message);
}

/** Linux only. */
const processesWith = (variable) =>
	(canInspectProcesses ? fs.readdirSync('/proc') : []).filter((pid) => {
		try {
			return /^\d+$/.test(pid) && fs.readFileSync(`/proc/${pid}/environ`, 'utf8').split('\0').includes(variable);
		} catch {
			return false;
		}
	});

function pathWithoutBrowsers() {
	const folder = scratchFolder();
	for (const name of ['php', 'node', 'npm']) if (onPath(name)) fs.symlinkSync(onPath(name), path.join(folder, name));
	return folder;
}

const script = (name, when = 'true', dependencies = '') =>
	`${when} && wp_enqueue_script( 'wp-rig-${name}', get_theme_file_uri( 'assets/js/${name}.min.js' ), array(${dependencies}), null, true );`;

const block = (name, code, more = {}) => ({
	[`src/blocks/${name}/block.json`]: {
		apiVersion: 3,
		name: `wp-rig/${name}`,
		title: name,
		editorScript: 'file:./index.js',
		...more,
	},
	[`src/blocks/${name}/index.js`]: `import { registerBlockType } from '@wordpress/blocks';
import { useBlockProps } from '@wordpress/block-editor';

registerBlockType( 'wp-rig/${name}', {
${code}
} );
`,
});

const pattern = (name, markup) => ({
	[`patterns/${name}.php`]: `<?php\n/**\n * Title: ${name}\n * Slug: wp-rig/${name}\n */\n?>\n${markup}\n`,
});

const FAULTY = (elsewhere) => ({
	'assets/js/src/_menu.ts': `interface Menu { list: HTMLElement }

export function openMenu( menu: Menu ): void {
	menu.list.hidden = false;
}

export function openSubMenu( menu: Menu ): void {
	menu.list.hidden = false; // The second of two like lines.
}
`,
	'assets/js/src/main.ts': `import { openMenu, openSubMenu } from './_menu';

const list = document.querySelector< HTMLElement >( '.wp-rig-menu' )!;
document.querySelector( '.menu-button' )!.addEventListener( 'click', () => openMenu( { list } ) );
document.querySelector( '.sub-button' )!.addEventListener( 'click', () => openSubMenu( {} as never ) );

const wp_rig_banner = document.querySelector( '.wp-rig-banner' );
wp_rig_banner!.classList.add( 'wp-rig-ready' );
`,
	'assets/js/src/search.js': `// A classic script.
jQuery( function ( $ ) {
	$( 'a[' );
} );
Promise.reject( 'No tide table' );
fetch( document.currentScript.src.replace( /js\\/.*/, 'data/tides.json' ) );
fetch( '${elsewhere}/from-the-page' ).catch( () => {} );
`,
	'assets/js/src/slider.js': 'new Swiper( ".slides" );\n',
	'assets/css/src/main.css': `@import "_notes.css";\n${STYLES}`,
	'assets/css/src/_notes.css': `.intro {
	color: #333;
}

.wp-rig-note {
	margin: 0;

	& .faint {
		font-size: 1rem;
		color: #ccc;
	}
}

.tide-chart {
	height: 2rem;
	min-width: 40rem;
}
`,
	'inc/assets.php': `<?php
add_action( 'wp_enqueue_scripts', function () {
	${script('main')}
	${script('search', 'is_search()', "'jquery'")}
	is_404() && wp_enqueue_script( 'swiper', 'https://cdn.example.com/swiper.js' );
	${script('slider', 'is_404()')}
	is_author() && wp_add_inline_script( 'wp-rig-main', 'window.tideTable.refresh();', 'before' );
} );
add_action( 'init', fn() => array_map( 'register_block_type', glob( dirname( __DIR__ ) . '/build/*', GLOB_ONLYDIR ) ) );
`,
	'header.php': `<!doctype html><html <?php language_attributes(); ?>><head><meta charset="utf-8"><?php wp_head(); ?></head><body>
<header>
	<button class="menu-button">Menu</button>
	<ul class="wp-rig-menu" hidden><li><button class="sub-button" style="margin: 1em">More</button></li></ul>
	<p><?php bloginfo( 'name' ); ?></p>
	<button type="button" data-icon="<?php echo 'star'; ?>" style="width: 3em; height: 3em"></button>
</header>
`,
	'index.php': page(
		'<p class="intro">Tides</p><p class="wp-rig-note"><span class="faint">&lt;b&gt;Fine print</span></p>',
	),
	'single.php': page('<?php the_post(); the_content(); ?>'),
	'date.php': page(
		'<h1>A year</h1>\n<div class="tide-chart">Chart</div>\n<script>\nconst year = <?php echo 2024; ?>;\nyear.toUpperCase();\n</script>',
	),
	...block(
		'counter',
		'\tedit: () => <p { ...useBlockProps() }>Count</p>,\n\tsave: () => <div { ...useBlockProps.save() }><button style={ { padding: 20 } }>Count</button></div>,',
		{ viewScript: 'file:./view.js' },
	),
	'src/blocks/counter/view.js': `document.querySelector( '.wp-block-wp-rig-counter button' ).onclick = ( event ) => {\n\tevent.target.counts.push( 1 );\n};\n`,
	...block(
		'hours',
		'\tedit( { attributes } ) {\n\t\treturn <p { ...useBlockProps() }>{ attributes.days.join() }</p>;\n\t},',
	),
	...pattern('sound', '<!-- wp:paragraph -->\n<p>Sound</p>\n<!-- /wp:paragraph -->'),
	...pattern(
		'stale',
		`<!-- wp:heading -->\n<h2 class="wp-block-heading">Sound</h2>\n<!-- /wp:heading -->\n<!-- wp:heading {"level":3} -->\n<p id="stale"><b>Stale</b></p>\n<!-- /wp:heading -->`,
	),
	'.tools/plugin/noisy.php': `<?php // Plugin Name: Noisy
// As if an author had written a link with no text in the classic editor, which is no fault of the theme.
add_filter( 'the_posts', fn( $posts ) => array_map( function ( $post ) {
	$post->post_content .= is_singular() ? '<a href="/about/" style="padding: 1em"></a>' : '';
	return $post;
}, $posts ) );
add_action( 'wp_footer', function () { echo '<img src="data:,"><script>pluginsOwnFault();</script><script src="', plugins_url( 'a.js', __FILE__ ), '"></script>'; } );`,
	'.tools/plugin/a.js': 'null.ofThePlugin;',
	'.tools/house.mjs': `export default { name: 'house', probes: {
		'one-h1': { severity: 'note', async run({ page, report }) {
			if ((await page.locator('.intro').count()) > 0) report({ message: 'No <h1> here.', selector: '.intro' });
		} },
		broken: { run() { throw new Error('Aground'); } },
	} };`,
});

describe('a classic theme with faults', () => {
	let project, result;
	const asked = [];
	const server = createServer((request, response) => response.end(String(asked.push(request.url))));
	afterAll(() => void server.close());
	requires('chromium')(async () => {
		await once(server.listen(0, '127.0.0.1'), 'listening');
		project = siteTheme(FAULTY(`http://127.0.0.1:${server.address().port}`), {
			extensions: ['./.tools/house.mjs'],
			pipelines: { blocks: { type: 'blocks', src: 'src/blocks', dest: 'build' } },
			verify: { browser: 'auto', budget: { js: 300, css: 100_000 } },
		});
		const local = JSON.parse(project.read('config/config.local.json'));
		local.dev.wordpress.plugins = ['./.tools/plugin'];
		project.write({ 'config/config.local.json': local });
		result = await project.run(['bundle', '--prod', '--verify'], { GITHUB_STEP_SUMMARY: project.path('.summary.md') });
	});

	test('fails, writes no zip, and says where the report is', () => {
		expect(result).toEqual({
			code: 1,
			output: expect.stringMatching(
				/^In Chrom.* 2 patterns and 2 blocks in the editors\.\nReport: \.themewright\/report\/verify\.html$/m,
			),
		});
		expect(project.exists('dist')).toBe(false);
	});

	test("each of the theme's script errors is one finding at its source line, and a plugin's is none", () =>
		expectFindings(project, 'script-error', [
			[
				'assets/js/src/main.ts',
				'classList',
				/Uncaught TypeError: Cannot read properties of null .* Seen at \/ and \d+ more\.$/,
			],
			['assets/js/src/_menu.ts', 'The second', /Cannot set properties of undefined/],
			['assets/js/src/search.js', "'a['", /Syntax error, unrecognized expression/],
			['assets/js/src/search.js', 'reject', /Uncaught \(in promise\) No tide table/],
			['inc/assets.php', 'tideTable'],
			['date.php', 'toUpperCase'],
			['src/blocks/counter/view.js', 'counts.push'],
		]));

	test('a file that a script asks for in vain is an error, and a library from another host is only a note', () => {
		expectFindings(project, 'failed-request', [
			['assets/js/src/search.js', 'tides.json', /assets\/data\/tides\.json, which the zip lacks/],
		]);
		expectFindings(project, 'outside-host', [['assets/js/src/slider.js', 'Swiper', /cdn\.example\.com/]]);
	});

	test('the browser reaches no other server, even on this machine', () => expect(asked).toEqual([]));

	test('a button with no name is found in its template, and faint text in its partial', () =>
		expectFindings(project, 'accessibility', [
			['header.php', 'data-icon', /Buttons must have discernible text/],
			['assets/css/src/_notes.css', '#ccc', /#cccccc on #ffffff has a contrast of 1\.6:1/],
		]));

	test('a page that scrolls sideways is traced to the rule that widens it', () =>
		expectFindings(project, 'overflow', [
			['assets/css/src/_notes.css', 'min-width', /Seen at \/\d{4}\/, 360 px wide/],
		]));

	test('an invalid block in a pattern, and a block that crashes, are found at their lines', () =>
		expectFindings(project, 'invalid-block', [
			['patterns/stale.php', '"level":3', /"core\/heading" has unexpected or invalid content/],
			['src/blocks/hours/index.js', 'days.join', /"blue-heron\/hours" crashes in the editor: TypeError/],
		]));

	test('only the budget that is passed is reported, at its key', () =>
		expectFindings(project, 'budget', [
			['config/config.json', '"js"', /scripts on a page are over the budget of 300 B/],
		]));

	test("an extension's probe is traced to the element's line, and one that throws is named once", () => {
		expectFindings(project, 'one-h1', [['index.php', 'intro', /No <h1> here\. Seen at \/ and \d+ more/]]);
		expect(result.output.match(/The extension "house" failed in its probe "broken": Aground/g)).toHaveLength(1);
	});

	test("the report keeps the theme's text as text, fits a phone and is clean under axe", async () => {
		const { problems, text } = await problemsOfReport(project.path('.themewright/report/verify.html'));
		expect(problems).toEqual([]);
		expect(text).toContain('No <h1> here.');
		expect(text).toContain('<button type="button" data-icon=');
		expect(project.read('.summary.md')).toMatch(
			/^### Release check\\: Blue Heron 1\\\.0\\\.0\n\n\*\*Failed[^]*No \\<h1\\> here/,
		);
	});
});

describe('a block theme with faults, on the oldest WordPress', () => {
	requires('chromium');

	test('a list of posts that never loads, an invalid part and a nameless button are found at their lines', async () => {
		const project = siteTheme({
			// This WordPress has no default for a query's post type.
			...devConfig({}, { core: 'npm' }),
			'theme.json': { version: 2, styles: { elements: { heading: { color: { text: '#dddddd' } } } } },
			'templates/index.html': `<!-- wp:template-part {"slug":"top"} /-->\n<!-- wp:pattern {"slug":"wp-rig/posts"} /-->\n`,
			'templates/page.html': `<!-- wp:post-title /-->\n`,
			'parts/top.html': `<!-- wp:paragraph -->
<p>Sound</p>
<!-- /wp:paragraph -->
<!-- wp:html -->
<button class="wp-rig-star" style="width: 3em; height: 3em"></button>
<!-- /wp:html -->
<!-- wp:separator -->
<div class="stale"><b>Not a rule</b></div>
<!-- /wp:separator -->
`,
			...pattern(
				'posts',
				`<!-- wp:query {"query":{"inherit":true}} -->\n<div class="wp-block-query">\n<!-- wp:post-template -->\n<!-- wp:post-date /-->\n<!-- /wp:post-template -->\n</div>\n<!-- /wp:query -->`,
			),
		});
		const { output } = await project.run(['verify', '--prod']);
		expect(output).toMatch(/2 templates, 1 part and 1 pattern in the editors/);
		expectFindings(project, 'editor-stuck', [
			['patterns/posts.php', '<!-- wp:post-template', /never finishes loading/],
		]);
		expectFindings(project, 'invalid-block', [['parts/top.html', '<!-- wp:separator']]);
		expectFindings(project, 'accessibility', [
			['parts/top.html', 'wp-rig-star'],
			['theme.json', '#dddddd', /contrast/],
		]);
	});
});

describe('a page that hangs', () => {
	requires('chromium');

	test('is an error at the line of its loop, and leaves no browser behind', async () => {
		const project = siteTheme(
			{
				'assets/js/src/main.js': 'const tide = { height: 1 };\ndebugger;\nwhile ( tide.height > 0 ) tide.height++;\n',
				'inc/assets.php': `<?php
					add_filter( 'use_block_editor_for_post_type', '__return_false' );
					add_action( 'wp_enqueue_scripts', function () { ${script('main')} } );`,
			},
			{ verify: { browser: true, timeout: 15 } },
		);
		// The browser inherits this, so any that is left can be found by it.
		const { code } = await project.run(['verify', '--prod'], { THEMEWRIGHT_TEST_MARK: project.root });
		expect(code).toBe(1);
		expectFindings(project, 'broken-page', [
			['assets/js/src/main.js', 'while', /keeps the browser busy for over 15 seconds/],
		]);
		await eventually(() => expect(processesWith(`THEMEWRIGHT_TEST_MARK=${project.root}`)).toEqual([]));
	});
});

describe('with no browser', () => {
	test.skipIf(process.platform !== 'linux')('"auto" gives one note, and true or --browser an error', async () => {
		const NO_BROWSER = { PATH: pathWithoutBrowsers(), CHROME_PATH: '' };
		const auto = siteTheme({}, { verify: { browser: 'auto' } });
		expect(await auto.run(['verify', '--strict'], NO_BROWSER)).toEqual({
			code: 0,
			output: expect.stringMatching(
				/^note +No browser was found, so scripts, the editors and accessibility were not checked\./m,
			),
		});
		expect(auto.exists('.themewright/report/verify.html')).toBe(false);
		expect(await auto.run(['verify', '--browser'], NO_BROWSER)).toEqual({
			code: 1,
			output: expect.stringContaining('--browser needs a browser'),
		});
		expect(await siteTheme().run(['verify'], NO_BROWSER)).toEqual({
			code: 1,
			output: expect.stringMatching(/config\.json:\d+:\d+ +verify\.browser needs a browser/),
		});
	});

	test('a CHROME_PATH that names no file is an error, and a program that is no browser is a note under "auto"', async () => {
		const project = siteTheme({}, { verify: { browser: 'auto' } });
		expect((await project.run(['verify'], { CHROME_PATH: project.path('none') })).output).toContain(
			'CHROME_PATH names no file',
		);
		expect(await project.run(['verify'], { CHROME_PATH: process.execPath })).toEqual({
			code: 0,
			output: expect.stringMatching(/^note +The browser .* did not start/m),
		});
	});
});
