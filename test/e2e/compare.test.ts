// `compare` in a real Chromium.
import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { HEADER, picture } from '../support/checks.ts';
import { REPOSITORY } from '../support/project.ts';
import { problemsOfReport } from '../support/reports.ts';
import { requires } from '../support/requires.ts';
import { page, reportOf, siteTheme, STYLES } from '../support/site-theme.ts';

/** All that makes two screenshots of one page differ. */
const RESTLESS = {
	'dot.png': await picture(40, 40),
	'late.woff2': readFileSync(
		`${REPOSITORY}/node_modules/@fontsource/crimson-pro/files/crimson-pro-latin-400-normal.woff2`,
	),
	'late-font.php': `<?php
		usleep( random_int( 0, 1 ) * 500000 );
		readfile( __DIR__ . '/late.woff2' );`,
	'search.php': page(`<h1>Search at <?php echo home_url(); ?></h1>
<input aria-label="Words" autofocus>
<p style="animation: 0.7s infinite alternate drift">Drifting</p>
<style>@keyframes drift { to { translate: 90px } }</style>
<svg width="99" height="20"><circle cy="9" r="8"><animate attributeName="cx" from="9" to="90" dur="1s" repeatCount="indefinite"/></circle></svg>
<p>Chance: <?php echo wp_rand( 1, 9999 ), ' ', rand(); ?></p>
<p>Now: <?php echo microtime(), uniqid(); ?></p>
<p id="clock"></p>
<canvas width="200" height="20"></canvas>
<script>
const [ clock, pen ] = [ document.querySelector( '#clock' ), document.querySelector( 'canvas' ).getContext( '2d' ) ];
setInterval( () => ( clock.textContent = Date.now() + ' ' + Math.random() ), 70 );
requestAnimationFrame( function draw( time ) { pen.fillRect( time / 20, 0, 1, 20 ); requestAnimationFrame( draw ); } );
</script>
<style>@font-face { font-family: Late; font-display: optional; src: url(<?php echo get_theme_file_uri( 'late-font.php' ); ?>) }</style>
<p style="font: 40px Late, monospace">This font often loses its race</p>
<div style="height: 4000px"></div>
<img loading="lazy" alt="" style="outline: 1px solid" src="<?php echo get_theme_file_uri( 'dot.png' ); ?>">`),
};

const sheet = (colour) => `${STYLES}.lost { color: ${colour}; }\n`;

describe('compare', () => {
	let project;
	requires('chromium')(async () => {
		const lost = page('<h1 class="lost">Lost</h1>');
		project = siteTheme({
			...RESTLESS,
			'404.php': lost,
			'assets/css/src/main.css': sheet('#336699'),
			'old.txt': 'Old',
		});
	});

	test('says what to do when there is no earlier zip, or no such version', async () => {
		expect(await project.run(['compare'])).toEqual({
			code: 1,
			output: expect.stringContaining('There is no earlier zip'),
		});
		expect((await project.run(['bundle', '--prod'])).code).toBe(0);
		expect(await project.run(['compare', '--against', '0.9'])).toEqual({
			code: 1,
			output: expect.stringContaining('The kept versions are 1.0.0.'),
		});
	});

	test('refuses a file that is no theme, by its name', async () => {
		const result = await project.run(['compare', '--against', 'old.txt']);
		expect(result).toEqual({
			code: 1,
			output: expect.stringMatching(/^error +old\.txt +WordPress .* refuses the zip/m),
		});
	});

	test('finds no changed pixel between a zip and itself, whatever moves on its pages', async () => {
		const result = await project.run(['compare', '--prod', '--strict']);
		expect(result).toEqual({
			code: 0,
			output: expect.stringMatching(/pages look the same, pixel for pixel\.\nNo file differs\./),
		});
		const { pages } = reportOf(project, 'compare');
		expect(pages.filter(({ changed }) => changed !== 0)).toEqual([]);
		// Only the two clocks are hidden.
		expect(pages.filter(({ url }) => url === '/?s=tide').map(({ width, hidden }) => [width, hidden])).toEqual([
			[360, 2],
			[1280, 2],
		]);
	});

	test('shows the one page that a slight change of colour touches and one that broke, fails --strict, and leaves dist/ alone', async () => {
		const zip = project.bytes('dist/blue-heron.zip');
		project.remove('old.txt');
		project.write({
			'assets/css/src/main.css': sheet('#33669b'),
			'style.css': HEADER.replace('1.0.0', '1.1.0'),
			'<b>new & odd.txt': 'New',
			// An error with no body, which Chromium takes for no page at all.
			'search.php': '<?php status_header( 500 );',
			// It gets a page on both sites, or a list of pages would differ.
			'wide.php': `<?php // Template Name: Wide\nrequire __DIR__ . '/index.php';`,
		});
		const result = await project.run(['compare', '--prod', '--strict', '--against', '1.0.0']);
		expect(result).toEqual({ code: 1, output: expect.stringMatching(/^error +\d of \d+ pages look different\./m) });
		expect(project.bytes('dist/blue-heron.zip').equals(zip)).toBe(true);

		const { pages, files, before, after } = reportOf(project, 'compare');
		expect([before.version, after.version]).toEqual(['1.0.0', '1.1.0']);
		expect(pages.find(({ url }) => url === '/?s=tide').status).toEqual({ before: 200, after: 500 });
		const changed = pages.filter((one) => one.changed > 0 && !one.url.includes('?s='));
		expect(changed.map(({ url, width }) => `${url} ${width}`)).toEqual(['/no-such-page/ 360', '/no-such-page/ 1280']);
		expect(changed[0].changed).toBeLessThan(0.01);
		expect(changed[0].weight.after.css).toBeGreaterThan(100);
		expect(files.map(({ change, path }) => `${change} ${path}`)).toEqual(
			expect.arrayContaining(['added <b>new & odd.txt', 'changed assets/css/main.min.css', 'gone old.txt']),
		);

		const { problems, text } = await problemsOfReport(
			project.path('.themewright/report/compare.html'),
			async (report) => {
				await report.locator('[type=range]').first().fill('20');
				const clip = await report
					.locator('.after')
					.first()
					.evaluate((one) => getComputedStyle(one).clipPath);
				expect(clip).toContain('20%');
				await report.locator('[type=checkbox]').first().uncheck();
				expect(await report.locator('.marks').first().isVisible()).toBe(false);
			},
		);
		expect(problems).toEqual([]);
		expect(text).toContain('<b>new & odd.txt');
	});
});
