import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { buffer, text } from 'node:stream/consumers';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { ZipFile } from 'yazl';
import { restoreSite } from '../../gulp/site/content/restore.ts';
import { snapshotSite } from '../../gulp/site/content/snapshot.ts';
import { unzip } from '../../gulp/site/download.ts';
import { splitArguments } from '../../gulp/tasks/wp.ts';
import { withFreshSite, planTrial } from '../../gulp/verify/trial-site.ts';
import { runPhp } from '../../gulp/site/run-php.ts';
import { prepareRelease } from '../../gulp/release/release.ts';
import { devConfig, startTask } from '../support/dev.ts';
import { COMMAND, makeProject, USER_ENV } from '../support/project.ts';

const THEME = {
	'config/config.json': { theme: { name: 'Blue Heron' }, check: { profile: 'client' } },
	'theme.json': { version: 2 },
	'templates/index.html': '<!-- wp:wp-rig/opening-hours /--><!-- wp:post-title /--><!-- wp:post-content /-->',
	'parts/header.html': '<!-- wp:site-title /-->',
	'functions.php': `<?php
add_action( 'init', function () {
	load_theme_textdomain( 'wp-rig', __DIR__ . '/languages' );
	register_post_type( 'wp_rig_book', array( 'public' => true ) );
	register_block_type( 'wp-rig/opening-hours', array( 'render_callback' => fn() => '<p>' . __( 'Open daily', 'wp-rig' ) . '</p>' ) );
} );
`,
	'languages/fa_IR.po':
		'msgid ""\nmsgstr "Content-Type: text/plain; charset=UTF-8\\nLanguage: fa_IR\\n"\n\nmsgid "Open daily"\nmsgstr "هر روز باز است"\n',
};

const UPLOADS = '.themewright/site/wordpress/wp-content/uploads';

async function wp(project, args, input = '') {
	const child = spawn(process.execPath, [COMMAND, 'wp', ...args], { cwd: project.root, env: USER_ENV });
	child.stdin.end(input);
	const [out, said, [code]] = await Promise.all([text(child.stdout), text(child.stderr), once(child, 'close')]);
	return { out: out.trim(), said, code };
}

const evaluate = async (project, code) => JSON.parse((await wp(project, ['eval', `echo json_encode( ${code} );`])).out);

function zipOf(files) {
	const zip = new ZipFile();
	for (const [name, contents] of Object.entries(files)) zip.addBuffer(Buffer.from(contents), name, { compress: false });
	zip.end();
	return buffer(zip.outputStream);
}

const replaced = (bytes, from, to) => Buffer.from(bytes.toString('latin1').replaceAll(from, to), 'latin1');

const first = makeProject({ ...THEME, ...devConfig({}, { wpCli: 'npm' }) });

test('--run is split as a shell would split it', () => {
	expect(splitArguments(`post create --post_title="It's \\"here\\"" 'a  b' '' C:\\site\\x.sql`)).toEqual([
		...['post', 'create', `--post_title=It's "here"`, 'a  b', '', 'C:\\site\\x.sql'],
	]);
	expect(() => splitArguments('eval "echo 1;')).toThrow('not closed');
});

describe('a site that wp has made', () => {
	let dev;
	afterAll(() => dev?.stop());

	test('wp passes on its arguments, input, output and exit status', async () => {
		const content = '<!-- wp:wp-rig/opening-hours /--><p>wp-rig in prose, http://localhost:8181/about/</p>';
		const args = ['post', 'create', '-', '--post_type=wp_rig_book', '--post_title=Tides', '--post_status=publish'];
		expect(await wp(first, [...args, '--porcelain'], content)).toMatchObject({
			code: 0,
			out: expect.stringMatching(/^\d+$/),
		});
		expect(await wp(first, ['eval', 'echo home_url(); exit( 7 );'])).toEqual({
			code: 7,
			out: 'http://localhost:8181',
			said: '',
		});
	});

	test('db export and db import give back what was there', async () => {
		await wp(first, ['option', 'add', 'postcode', '007']);
		const { out } = await wp(first, ['db', 'export', '-', '--tables=wp_options']);
		await wp(first, ['db', 'query', "DELETE FROM wp_options WHERE option_name = 'postcode'"]);
		expect((await wp(first, ['db', 'import', '-'], out)).code).toBe(0);
		dev = await startTask(first, 'dev');
		expect(await evaluate(first, "[ get_option( 'postcode' ), home_url( '/' ) ]")).toEqual(['007', dev.url]);
	});

	test('a snapshot of the running site has no password or login, and restore waits for dev to stop', async () => {
		const secrets = await evaluate(
			first,
			"[ get_userdata( 1 )->user_pass, hash( 'sha256', WP_Session_Tokens::get_instance( 1 )->create( time() + 999 ) ) ]",
		);
		first.write({ [`${UPLOADS}/shell.php`]: '<?php' });
		expect((await first.work(snapshotSite, ['--to', 'site.zip'])).messages).toBe('');
		await unzip(first.path('site.zip'), first.path('.unpacked'));
		const database = first.bytes('.unpacked/database/wordpress.sqlite').toString('latin1');
		expect([...secrets, dev.password, 'Tides'].filter((one) => database.includes(one))).toEqual(['Tides']);
		expect(first.list('.unpacked/uploads')).toEqual(first.list(UPLOADS).filter((name) => name !== 'shell.php'));
		expect((await first.work(restoreSite, ['--from', 'site.zip'])).messages).toContain('site is running');
	});

	test("an export has the release's names, and the site keeps its own", async () => {
		const { messages } = await first.work(snapshotSite, ['--to', 'site.xml']);
		expect(messages).toContain('would ship in the release');
		const exported = first.read('site.xml');
		expect(exported).toContain(`<!-- wp:blue-heron/opening-hours /--><p>wp-rig in prose, ${dev.url}about/</p>`);
		expect(exported).toContain('<wp:post_type><![CDATA[blue_heron_book]]>');
		expect(await (await fetch(`${dev.url}wp_rig_book/tides/`)).text()).toContain('<p>Open daily</p><p');
	});
});

describe('a second clone with that snapshot as its content', () => {
	let second;
	beforeAll(() => {
		const config = devConfig({}, { content: 'content/site.zip', locale: 'fa_IR' });
		second = makeProject({ ...THEME, ...config, 'content/site.zip': first.bytes('site.zip') });
	});

	test('dev shows the same site at its own address, in a language that WordPress has no translations for', async () => {
		const dev = await startTask(second, 'dev');
		try {
			const page = await (await fetch(`${dev.url}wp_rig_book/tides/`)).text();
			expect(page).toContain('<html dir="rtl" lang="fa-IR"');
			expect(page).toContain('هر روز باز است');
			expect(page).toContain(`in prose, ${dev.url}about/`);
			expect(dev.output()).toContain('No translations of WordPress itself could be had for fa_IR');
			expect(second.list(UPLOADS)).toEqual(first.list('.unpacked/uploads'));
		} finally {
			await dev.stop();
		}
	});

	test("a trial's site has it under the release's names, and the release does not ship it", async () => {
		const { result } = await second.work(async (run) => ({
			files: (await prepareRelease(run)).files.map(({ path }) => path),
			site: await withFreshSite(run, await planTrial(run, [run.project]), (site) =>
				runPhp(
					site,
					"<?php return [ get_stylesheet(), get_locale(), get_posts( 'post_type=blue_heron_book' )[0]->post_content ];",
					{ installing: true },
				),
			),
		}));
		expect(result.site).toEqual(['blue-heron', 'en_US', expect.stringContaining('wp:blue-heron/opening-hours')]);
		expect(result.files).not.toContain('content/site.zip');
	});
});

describe("a live site's export", () => {
	const server = createServer((request, response) => {
		if (request.url.includes('gone')) response.writeHead(404).end();
		else response.end(request.url.includes('login') ? '<!DOCTYPE html>' : `bytes of ${request.url}`);
	});
	afterAll(() => server.close());

	const item = (id, type, name, content, more = '') =>
		`<item><title>${name}</title><dc:creator>ada</dc:creator><content:encoded><![CDATA[${content}]]></content:encoded><wp:post_id>${id}</wp:post_id><wp:post_name>${name}</wp:post_name><wp:post_type>${type}</wp:post_type><wp:status>${type === 'attachment' ? 'inherit' : 'publish'}</wp:status><wp:post_date>2024-01-01 00:00:00</wp:post_date>${more}</item>`;
	const meta = (key, value) =>
		`<wp:postmeta><wp:meta_key>${key}</wp:meta_key><wp:meta_value><![CDATA[${value}]]></wp:meta_value></wp:postmeta>`;
	const exportOf = (home, items) =>
		`<?xml version="1.0"?>\n<rss><channel><title>Tides &amp; Co</title><wp:wxr_version>1.2</wp:wxr_version><wp:base_blog_url>${home}</wp:base_blog_url>
<wp:author><wp:author_id>1</wp:author_id><wp:author_login>ada</wp:author_login></wp:author>
<wp:category><wp:term_id>77</wp:term_id><wp:category_nicename>news</wp:category_nicename><wp:cat_name>News</wp:cat_name></wp:category>
${items.join('\n')}\n</channel></rss>`;

	test('arrives tied to the theme under the names of the sources, with its ids, addresses and uploads', async () => {
		await once(server.listen(0, '127.0.0.1'), 'listening');
		const live = `http://127.0.0.1:${server.address().port}`;
		const picture = (id, name, more = '') =>
			item(
				id,
				'attachment',
				`p${id}`,
				'',
				`<wp:attachment_url>${live}/wp-content/uploads/2024/01/${name}</wp:attachment_url>${more}`,
			);
		const ofTheme = '<category domain="wp_theme" nicename="blue-heron-main">blue-heron-main</category>';
		const sizes = 'a:1:{s:5:"sizes";a:1:{s:5:"small";a:1:{s:4:"file";s:11:"bay-9x9.png";}}}';
		const styles = `{"version":2,"isGlobalStylesUserThemeJSON":true,"styles":{"color":{"text":"#123456"},"css":"a{background:url(${live.replaceAll('/', '\\/')}\\/wp-content\\/uploads\\/fonts\\/a.woff2)}"}}`;
		const template =
			'<!-- wp:template-part {"slug":"header","theme":"blue-heron-main"} /--><!-- wp:blue-heron/opening-hours {"className":"blue-heron-club"} /-->';
		first.write({
			'.live/site.xml': exportOf(live, [
				item(501, 'wp_template', 'index', template, ofTheme),
				item(502, 'wp_template_part', 'header', '<!-- wp:navigation {"ref":503} /-->', ofTheme),
				item(503, 'wp_navigation', 'menu', `<!-- wp:navigation-link {"label":"Tides","url":"${live}/tides/"} /-->`),
				item(504, 'wp_global_styles', 'wp-global-styles-blue-heron-main', styles, ofTheme),
				item(
					505,
					'blue_heron_book',
					'moby',
					`${live}0/other`,
					'<category domain="category" nicename="news">News</category>',
				),
				picture(506, 'bay.png', meta('_wp_attachment_metadata', sizes)),
				...['gone.png', 'login.png', 'shell.php'].map((name, index) => picture(507 + index, name)),
			]),
		});
		const before = first.list(UPLOADS);
		const { diagnostics, summary } = await first.work(restoreSite, ['--from', '.live/site.xml']);
		expect(diagnostics.map(({ message }) => message)).toEqual([
			expect.stringMatching(/^3 of 5 attachments could not be had/),
		]);
		expect(first.list(UPLOADS)).toEqual(['2024/01/bay-9x9.png', '2024/01/bay.png', 'fonts/a.woff2']);
		expect(first.list(`${/--from (\S+)/.exec(summary.join(' '))[1]}/uploads`)).toEqual(before);

		const seen = await evaluate(
			first,
			`[ do_blocks( get_block_template( 'wp-rig//index' )->content ), wp_get_global_styles()['color']['text'], get_post( 505 ),
			wp_get_object_terms( 505, 'category' )[0]->term_id, get_post_mime_type( 506 ), get_the_author_meta( 'login', get_post( 505 )->post_author ) ]`,
		);
		expect(seen[0]).toMatch(/href="http:\/\/127\.0\.0\.1:\d+\/tides\/"[^]*Open daily/);
		expect(seen[0]).not.toContain(live);
		expect(seen.slice(1)).toMatchObject([
			'#123456',
			{ post_type: 'wp_rig_book', post_content: `${live}0/other` },
			77,
			'image/png',
			'ada',
		]);
	});

	test(
		"on WebAssembly PHP, wp takes input and gives its status, with the project's deprecations and not its own",
		{ tags: 'slow' },
		async () => {
			first.write(devConfig({}, { wpCli: 'npm', phpVersion: '8.5' }));
			const code = "<?php trigger_error( 'Mine', E_USER_DEPRECATED ); echo get_post( 505 )->post_name; exit( 3 );";
			const { out, said, code: status } = await wp(first, ['eval-file', '-'], code);
			first.write(devConfig({}, { wpCli: 'npm' }));
			expect([out, status, said.match(/Deprecated: +\w+/g)]).toEqual(['moby', 3, ['Deprecated: Mine']]);
		},
	);

	const MANIFEST = { 'snapshot.json': '{"themewright":"snapshot","format":1}' };
	const SNAPSHOT = { ...MANIFEST, 'database/wordpress.sqlite': 'words', 'uploads/xx/xx/evil': 'x' };

	test.each([
		['of another kind', () => 'INSERT INTO wp_posts', 'neither a snapshot nor'],
		['a zip of something else', () => zipOf({ 'style.css': '' }), 'neither a snapshot nor'],
		['a feed', () => '<?xml version="1.0"?><rss><channel></channel></rss>', 'neither a snapshot nor'],
		['an export that is cut short', () => exportOf('', []).slice(0, -10), /bad:6 +This export is damaged/],
		['a snapshot that is cut short', () => first.bytes('site.zip').subarray(0, 9000), 'snapshot is damaged'],
		['a snapshot with a changed byte', async () => replaced(await zipOf(SNAPSHOT), 'words', 'wards'), 'checksum'],
		['a snapshot with no real database', () => zipOf(SNAPSHOT), 'not SQLite'],
		[
			'of a later format',
			() => zipOf({ 'snapshot.json': '{"themewright":"snapshot","format":2}' }),
			'A later Themewright',
		],
		['a zip that leads out of its folder', async () => replaced(await zipOf(SNAPSHOT), 'xx/xx', '../..'), 'leads out'],
		[
			'an export that leads out of the uploads',
			() => exportOf('', [item(1, 'attachment', 'a', '', meta('_wp_attached_file', '../../a.png'))]),
			'leads out',
		],
		[
			'a snapshot that would unpack to gigabytes',
			async () => {
				const zip = await zipOf(SNAPSHOT);
				const entry = zip.lastIndexOf('PK\x01\x02');
				zip.writeUInt16LE(8, entry + 10);
				zip.writeUInt32LE(4e9, entry + 24);
				return zip;
			},
			'too large',
		],
		['an oversized export', () => exportOf('', [item(1, 'post', 'a', 'x'.repeat(35e6))]), 'too large'],
	])('a file that is %s is refused, and the site is not touched', async (_, contents, message) => {
		const state = () => [
			readFileSync(first.path('.themewright/site/database/wordpress.sqlite')).toString('hex'),
			readdirSync(first.path('.themewright/replaced')),
		];
		const before = state();
		first.write({ '.live/bad': await contents() });
		expect((await first.work(restoreSite, ['--from', '.live/bad'])).messages).toMatch(message);
		expect(state()).toEqual(before);
	});
});
