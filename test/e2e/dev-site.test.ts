import { afterAll, beforeAll, expect, test } from 'vitest';
import { writeArchive } from '../../gulp/release/archive.ts';
import { freePort } from '../../gulp/site/port.ts';
import { runPhp } from '../../gulp/site/run-php.ts';
import { devConfig, embeddedSiteOf, startTask } from '../support/dev.ts';
import { send, serve } from '../support/loopback.ts';
import { makeProject } from '../support/project.ts';

const plugin = (name, code = '') => `<?php /* Plugin Name: ${name} */ function ${name}() { return '${name}'; } ${code}`;
const SETTINGS = {
	plugins: ['listed@1.2', '../plugins/local', '../zipped.zip', 'unlisted', '../plugins/broken'],
	constants: { HERON: "it's \\ 青", SCRIPT_DEBUG: true },
	setup: 'tools/set-up.php',
};

let project, dev;
beforeAll(() => {
	project = makeProject({
		...devConfig({}, SETTINGS),
		'functions.php': '<?php local();',
		'index.php': `<?php echo implode( ' ', array( listed(), local(), zipped(), HERON, get_option( 'set_up' ) ) );`,
		'tools/set-up.php': `<?php update_option( 'set_up', get_option( 'set_up' ) . listed() . file_get_contents( __DIR__ . '/word.txt' ) );`,
		'tools/word.txt': '-once',
		'../plugins/local/main.php': plugin('local'),
		'../plugins/broken/broken.php': plugin('broken', 'no_such_thing();'),
		'../listed.php': plugin('listed'),
		'../zipped.php': plugin('zipped'),
	});
});
afterAll(() => dev?.stop());

async function zipOf(name) {
	const entry = { name: `${name}/${name}.php`, file: project.path(`../${name}.php`), size: plugin(name).length };
	await writeArchive(project.path(`../${name}.zip`), [entry], new Date(0), 0);
	return project.bytes(`../${name}.zip`);
}

const php = (code) => runPhp(embeddedSiteOf(project), `<?php ${code}`);

test('a site has the plugins, constants and set-up of the config, and starts without what cannot be had', async () => {
	const [listed] = await Promise.all(['listed', 'zipped'].map(zipOf));
	const directory = await serve(({ url }, reply) =>
		url === '/plugin/listed.1.2.zip' ? reply.end(listed) : reply.writeHead(404).end(),
	);
	const env = { THEMEWRIGHT_WORDPRESS_MIRROR: directory.url };
	await (await startTask(project, 'dev', { env })).stop();
	await directory.close();

	dev = await startTask(project, 'dev', { env });
	expect((await send(dev.url, '/')).text).toBe("listed local zipped it's \\ 青 listed-once");
	expect(dev.output()).toMatch(/^warning +config\/config\.local\.json:\d+.* without the plugin "unlisted"/m);
	expect(dev.output()).toMatch(/^warning .* without the plugin "broken" .*no_such_thing/m);
});

test('a new site has enough posts to page, pictures that load, and nested comments', async () => {
	const [posts, pictures, depth] = await php(`return array(
		(int) wp_count_posts()->publish,
		array_map( fn( $one ) => array_slice( getimagesize( get_attached_file( $one->ID ) ), 0, 2 ), get_posts( 'post_type=attachment&orderby=ID' ) ),
		count( get_comments( array( 'parent__not_in' => array( 0 ) ) ) ) );`);
	expect([posts, pictures.flat(), depth]).toEqual([12, [1600, 900, 600, 900, 1600, 900], 2]);
});

test("an error that PHP raises inside WordPress is shown at the theme's line", async () => {
	project.write({ 'index.php': `<?php\nget_settings( 'home' );\nesc_html( get_term( 1 ) );` });
	const output = await dev.change(() => send(dev.url, '/'), /could not be converted/);
	expect(output).toMatch(/^warning +index\.php:2 +PHP Deprecated: .*get_settings/m);
	expect(output).toMatch(/^error +index\.php:3 +PHP Fatal error: .*WP_Term.* \(in wp-includes.formatting\.php:\d+\)/m);
});

test.for([
	[{ constants: { WP_HOME: 'http://a.test' } }, /local\.json:\d+.* sets WP_HOME itself/],
	[{ setup: 'gone.php' }, /local\.json:\d+.* names no file: "gone.php"/],
])('%j is refused at its place in the config', async ([settings, message]) => {
	const { code, output } = await makeProject(devConfig({}, settings)).run(['dev', '--port', String(await freePort(0))]);
	expect([code, output]).toEqual([1, expect.stringMatching(message)]);
});
