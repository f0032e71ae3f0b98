import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import path from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { relativePath } from '../../../gulp/disk/paths.ts';
import { publishRelease } from '../../../gulp/release/zip.ts';
import { verifyRelease } from '../../../gulp/verify/verify.ts';
import { cleanTheme, HEADER, withField } from '../../support/checks.ts';
import { canInspectProcesses, familyOf, stillRunning } from '../../support/dev.ts';
import { requires } from '../../support/requires.ts';
import { TEST_CORE } from '../../support/wordpress.ts';

/** `found` has a line such as `error 404.php:2 PHP Fatal error…` for each diagnostic. */
async function verify(files, { wordpress = {}, ...config } = {}) {
	const dev = { wordpress: { core: TEST_CORE ?? 'npm', ...wordpress } };
	const project = cleanTheme({ ...files, 'config/config.local.json': { dev, ...config } });
	const { diagnostics, summary } = await project.work(verifyRelease);
	const found = diagnostics.map(
		({ severity, file, line, message }) =>
			`${severity} ${file ? relativePath(project.root, file) : ''}:${line ?? ''} ${message}`,
	);
	return { project, found, summary: summary.join() };
}

const page = (code) => `<!doctype html><html><?php wp_head(); ?><body>\n<?php ${code} ?>\n<?php wp_footer(); ?></html>`;

const FAULTY = {
	'style.css': `${HEADER}a { background: url(images/Gone.png) }\n/* url(comment.png) */ b { content: "url(text.png)" }`,
	'images/gone.png': '',
	'functions.php': `<?php
		// @dev-only:start
		function wp_rig_debug() {}
		// @dev-only:end
		require __DIR__ . '/inc/component.php';
		add_action( 'wp_enqueue_scripts', function () {
			wp_enqueue_style( 'wp-rig', get_stylesheet_uri() );
			wp_enqueue_script( 'wp-rig-menu', get_theme_file_uri( 'menu.js' ), array( 'wp-i18m' ) );
			is_rtl() && wp_enqueue_style( 'wp-rig-mirror', get_theme_file_uri( 'mirror.css' ) );
		} );
		add_action( 'wp', fn() => is_feed() && print ' ' );
		add_action( 'wp_dashboard_setup', fn() => $on_dashboard );
		add_action( 'enqueue_block_editor_assets', fn() => $in_editor );
		add_action( 'init', fn() => register_block_type( __DIR__ . '/hours' ) );
		add_action( 'wp', fn() => isset( $_GET['shut'] ) && wp_die( 'Shut' ) );
		add_action( 'wp_head', fn() => wp_enqueue_script( 'jqeury' ) );
		// Neither of these is a fault: a sheet made on the server, and a name that WordPress enqueues in vain.
		file_put_contents( __DIR__ . '/made.css', '.' . 'wp-block-buttons' . '{}' );
		add_action( 'wp_head', fn() => wp_enqueue_style( 'made', get_theme_file_uri( 'made.css' ) ) );`,
	'image.php': page('echo $in_image;'),
	'menu.js': '',
	'inc/component.php': `<?php\nfunction wp_rig_home() {\n\treturn get_settings( 'home' );\n}`,
	'index.php': page(''),
	'home.php': page('wp_rig_home();'),
	'404.php': page('wp_rig_nothing();'),
	'tag.php': page('esc_html( get_term( 1 ) );'),
	'search.php': page(`echo 'Results'; exit;`),
	'date.php': page(`add_action( 'wp_footer', fn() => exit );`),
	// No fault: it only leaves out the closing tags.
	'author.php': '<!doctype html><html><?php wp_head(); ?><body><main>Posts</main><?php wp_footer();',
	'single.php': page('the_post(); comments_template();'),
	'comments.php': '<?php\nif ( have_comments() ) echo $with_comments;',
	'wide.php': `<?php /* Template Name: Wide */ ?>${page('echo $in_template;')}`,
	'patterns/hero.php':
		'<?php\n/**\n * Title: Hero\n * Slug: wp-rig/hero\n */\n?><img src="<?php echo get_theme_file_uri( "hero.jpg" ); ?>">',
	'hours/block.json': { name: 'wp-rig/hours', render: 'file:./render.php' },
	'hours/render.php': '<?php\nwp_rig_hours();',
};

const EXPECTED = [
	/^error 404\.php:2 PHP Fatal error: .*blue_heron_nothing\(\)\. Seen at \/no-such-page\//,
	/^error tag\.php:2 PHP Fatal error: .*WP_Term.*\(in wp-includes.formatting\.php:\d+\)\. Seen at \/tag\//,
	/^error hours\/render\.php:2 PHP Fatal error: .* Seen at the block blue-heron\/hours/,
	/^error search\.php:2 The page is cut short\. Seen at \/\?s=tide/,
	/^error date\.php:\d The page is cut short\. Seen at \/\d{4}\//,
	/^error functions\.php:15 The page answers with HTTP 500: Shut\. Seen at \/\?shut/,
	/^error functions\.php:11 Output starts before .* Seen at \/feed\//,
	/^error functions\.php:9 The page asks for mirror\.css, which the zip lacks\. Seen at \/ \(right to left\)/,
	/^error patterns\/hero\.php:6 The page asks for hero\.jpg/,
	/^error style\.css:12 This stylesheet asks for images\/Gone\.png/,
	/^warning inc\/component\.php:3 PHP Deprecated: .*get_settings.* Seen at \/ /,
	/^warning comments\.php:2 .*with_comments/,
	/^warning image\.php:2 .*in_image/,
	/^warning functions\.php:16 WordPress has no script "jqeury" to enqueue/,
	/^warning wide\.php:2 .*in_template/,
	/^warning functions\.php:12 .*on_dashboard\. Seen at \/wp-admin\/\./,
	/^warning functions\.php:13 .*in_editor\. Seen at \/wp-admin\//,
	/^warning functions\.php:8 WordPress has no script "wp-i18m", so it leaves out "blue-heron-menu"/,
];

describe("on the machine's PHP", () => {
	requires('php');

	describe('a theme with a fault of each kind', () => {
		let result;
		beforeAll(async () => void (result = await verify(FAULTY, { verify: { urls: ['/?shut', '/about/'] } })));

		test.for(EXPECTED)('gives %s', (pattern) => expect(result.found).toContainEqual(expect.stringMatching(pattern)));

		test('gives nothing else, names the versions, and makes neither dist/ nor a dev site', () => {
			expect(result.found.filter((line) => !EXPECTED.some((pattern) => pattern.test(line)))).toEqual([]);
			expect(result.summary).toMatch(/Failed on WordPress \d\.\d.* and PHP \d\.\d/);
			expect(['dist', '.themewright/site'].filter(result.project.exists)).toEqual([]);
		});
	});

	test('a theme that cannot load on the front is one error, at its line', async () => {
		const { found } = await verify({ 'functions.php': '<?php\nis_admin() || wp_rig_nothing();' });
		expect(found).toEqual([expect.stringMatching(/^error functions\.php:2 PHP Fatal error: .* Seen at \/\.$/)]);
	});

	test('a page that hangs ends the run, and no PHP is left', async () => {
		const { found } = await verify({ 'functions.php': '<?php sleep( 1000 );' }, { verify: { timeout: 1 } });
		expect(found).toEqual([expect.stringMatching(/^error .* gave no answer in 1 seconds?\. Seen at \/wp-admin/)]);
		if (canInspectProcesses) expect(stillRunning(familyOf(process.pid)).map(({ name }) => name)).not.toContain('php');
	});

	test('the zip that is installed is the one that ships, check.rules holds, and one line offers the browser', async () => {
		const { project, found, summary } = await verify(
			{
				'404.php': page(`trigger_error( 'zip ' . md5_file( WP_CONTENT_DIR . '/release-0.zip' ) );`),
				'search.php': page('exit;'),
				'.tools/a.mjs': "export default { name: 'house', probes: { 'one-h1': { run() {} } } };",
			},
			{ extensions: ['./.tools/a.mjs'], check: { rules: { 'php-warning': 'note', 'broken-page': false } } },
		);
		await project.work(publishRelease);
		const md5 = createHash('md5')
			.update(readFileSync(path.join(project.root, 'dist/blue-heron-dev.zip')))
			.digest('hex');
		expect(found).toEqual([expect.stringContaining(`note 404.php:2 PHP Notice: zip ${md5}.`)]);
		expect(summary).toMatch(
			/No browser was used, .* the probe "one-h1" of "house" were not checked\. Set verify\.browser/,
		);
	});

	test('a zip that WordPress refuses is an error with its reason', async () => {
		const { found } = await verify({ 'style.css': withField('Requires at least: 99.0') });
		expect(found).toEqual([expect.stringMatching(/^error style\.css: WordPress .* refuses the zip: .*99\.0/)]);
	});
});

test(
	"an older PHP really runs, with a child's parent and the project's plugins, constants and set-up",
	{ tags: 'slow' },
	async () => {
		const { found, summary } = await verify(
			{
				'style.css': withField('Template: heron'),
				'index.php': null,
				'404.php': page(`trigger_error( shop() . STOCK . get_option( 'till' ) ); get_debug_type( 1 );`),
				'../heron/style.css': '/*\nTheme Name: Heron\n*/',
				'../heron/index.php': page(''),
				'../shop/shop.php': `<?php /* Plugin Name: Shop */ function shop() { return 'Shop '; }`,
				'../set-up.php': `<?php update_option( 'till', ' open' );`,
			},
			{
				wordpress: { phpVersion: '7.4', plugins: ['../shop'], constants: { STOCK: 3 }, setup: '../set-up.php' },
				verify: { timeout: 240 },
			},
		);
		expect(summary).toMatch(/PHP 7\.4\.\d+ \(wasm\)/);
		expect(found.sort()).toEqual([
			expect.stringMatching(/^error 404\.php:2 .*undefined function get_debug_type/),
			expect.stringMatching(/^warning 404\.php:2 PHP Notice: Shop 3 open\./),
		]);
	},
);
