import vm from 'node:vm';
import { expect, test } from 'vitest';
import { buildScripts, buildStyles } from '../../../gulp/pipelines/pipelines.ts';
import { checkReleaseSettings } from '../../../gulp/release/destination.ts';
import { makeProject } from '../../support/project.ts';
import { packageTheme, readZip } from '../../support/zip.ts';

async function bundle(project, args) {
	const { messages } = await project.work(async (run) => {
		for (const work of [checkReleaseSettings, buildStyles, buildScripts, packageTheme]) await work(run);
	}, args);
	expect(messages).toBe('');
}

test.each([
	[[], 'bakers-dozen-dev.zip'],
	[['--prod'], 'bakers-dozen.zip'],
])('a lazy chunk and the source maps follow their new names (%j)', async (args, name) => {
	const project = makeProject({
		'config/config.json': { theme: { name: "Baker's Dozen" } },
		'assets/js/src/wp-rig-main.js': "import('./_wp-rig-map.js').then((map) => report(map.title));",
		'assets/js/src/_wp-rig-map.js': "export const title = 'WP Rig';",
	});
	await bundle(project, args);
	const { paths, text } = await readZip(project.path(`dist/${name}`));
	expect(paths.filter((file) => /wp.?rig|themewright"|themewright:/i.test(file + text(file)))).toEqual([]);
	const maps = paths.filter((file) => file.endsWith('.map')).map((file) => JSON.parse(text(file)));
	expect(maps.length).toBe(args.length > 0 ? 0 : 2);

	const theme = 'http://site.test/themes/x/';
	const title = await new Promise((report) => {
		const load = ({ src }) => vm.runInContext(text(new URL(src).href.slice(theme.length).replace(/\?.*/, '')), page);
		const document = {
			currentScript: { tagName: 'SCRIPT', src: `${theme}assets/js/bakers-dozen-main.min.js` },
			getElementsByTagName: () => [],
			createElement: () => ({ setAttribute() {} }),
			head: { appendChild: load },
		};
		const page = vm.createContext({ report, document, URL, setTimeout() {} });
		vm.runInContext('globalThis.self = globalThis.window = globalThis', page);
		load(document.currentScript);
	});
	expect(title).toBe("Baker's Dozen");
});

test('a style.css that Sass has yet to write gives the slug and takes the configured header', async () => {
	const project = makeProject(
		{
			'sass/style.scss': '/*!\nTheme Name: Heron\nText Domain: heron\nVersion: 1\n*/\n._themename-a { color: red }',
			'index.php': "<?php _themename_a( '_themename' );",
			'config/config.json': { theme: { version: '2' }, paths: { styles: { src: 'sass', dest: '.', suffix: '' } } },
		},
		'青空',
	);
	project.remove('style.css');
	await bundle(project, ['--prod']);
	const { paths, text } = await readZip(project.path('dist/heron.zip'));
	expect(paths).not.toContain('sass/style.scss');
	expect(text('style.css')).toMatch(/^Version: 2$[^]*\.heron-a\{/m);
	expect(text('index.php')).toBe("<?php heron_a( 'heron' );");
});
