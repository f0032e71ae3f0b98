import fs from 'node:fs';
import { describe, expect, test } from 'vitest';
import { adoptTheme } from '../../../gulp/commands/init/existing-theme.ts';
import { BASE, loading, VITE } from '../../fixtures/old-builds.ts';
import { folderOf, init, release, themeOf } from '../../support/existing.ts';

const VERDICTS = 'Compared with the old build';
const CARD = '.card { color: red } .card-title { margin: 0 } .card-body { padding: 1px }';
const NOTICE = '.notice {\n\tcolor: blue;\n}\n.notice-close {\n\ttop: 0;\n}\n';

describe('the old outputs', () => {
	test('give each file a verdict, and init changes nothing on the way', async () => {
		const project = themeOf({
			'functions.php': loading('dist/same.css', 'dist/older.css', 'dist/new.css', 'dist/app.js'),
			'src/same.css': '.a::before { color: #ff0000; margin: 0.50em 0px }',
			'dist/same.css': '.a:before{-webkit-box-flex:1;color:red;margin:.5em 0 .5em}',
			'src/older.css': `${CARD} .card-foot { top: 0 }`,
			'dist/older.css': CARD.replace('red', 'blue'),
			'src/new.css': 'a { top: 0 }',
			'src/app.js': 'import { __ } from "@wordpress/i18n"; document.title = __( "Hello there" );',
			'dist/app.js': 'document.title=wp.i18n.__("Hello there")',
			'dist/app.asset.php': "<?php return array('dependencies' => array('wp-i18n', 'wp-hooks'));",
			'dist/lost.css': '.lost{top:0}',
		});
		const before = project.list();
		const { sections } = await adoptTheme(project.root, project.root, {});
		expect([project.list(), project.exists('.themewright')]).toEqual([before, false]);
		expect(sections[VERDICTS]).toEqual([
			'matches   dist/same.css',
			'differs   dist/app.js: 1 script handle no longer needed (wp-hooks)',
			'differs   dist/older.css: 1 selector new (.card-foot); 1 declaration changed (.card { color: blue → red })',
			'not made  dist/lost.css ships as it is: no source was found.',
			'There is no old file for 1 output. Run the old build first, and init can prove the result.',
		]);
	});

	test('show how many decimals the old build kept, and the release then has those', async () => {
		const sheet = (third) =>
			`${CARD} .third { width: calc(${third}% - 1px); content: "0.1234567"; mask: url(data:,0.1234567) }`;
		const themeWith = (third) =>
			themeOf({
				'functions.php': loading('dist/a.css'),
				'src/a.css': sheet('33.3333333333'),
				'dist/a.css': sheet(third),
			});
		const project = themeWith('33.33333');
		expect((await init(project)).config.dev).toEqual({ styles: { precision: 5 } });
		const { shipped } = await release(project);
		expect(shipped['dist/a.css']).toMatch(
			/calc\(33\.33333% - 1px\);content:"0\.1234567";.*mask:url\(data:,0\.1234567\)/,
		);
		for (const third of ['33.3333333333', '33.3'])
			expect(JSON.stringify((await init(themeWith(third))).config)).not.toContain('precision');
	});

	test('choose between namesakes that have the same selectors, and find a source under another name', async () => {
		const { config } = await init(
			themeOf({
				'functions.php': loading('css/look.css', 'css/alerts.min.css'),
				'src/day/look.css': CARD,
				'src/night/look.css': CARD.replace('red', 'black'),
				'src/notice.css': NOTICE,
				'css/look.css': CARD.replace('red', '#000'),
				'css/alerts.min.css': NOTICE.replace(/\s/g, ''),
			}),
		);
		expect(JSON.stringify(config)).toMatch(/"alerts":"notice.css"/);
		expect(JSON.stringify(config)).toMatch(/src\/night/);
		expect(JSON.stringify(config)).not.toMatch(/day/);
	});

	test('keep a hand-written sheet from an unrelated namesake, and from the source of a sheet that it quotes', async () => {
		const files = {
			'functions.php': loading(
				'css/admin/style.css',
				'build/panel.js',
				'build/style-panel.css',
				'css/main.css',
				'css/editor/main.css',
			),
			'package.json': { scripts: { build: 'wp-scripts build src/panel.js' } },
			'src/panel.js': 'import "./style.scss"; console.log( "panel" );',
			'src/style.scss': '.panel { top: 1px; .panel-head { top: 0 } }',
			'build/style-panel.css': '.panel{top:0}.panel .panel-head{top:0}',
			'css/admin/style.css': NOTICE,
			'src/main.css': CARD,
			'css/main.css': CARD,
			'css/editor/main.css': '.card {\n\tcolor: red;\n}\n',
		};
		const project = themeOf(files);
		await init(project);
		const { shipped, warnings } = await release(project);
		for (const file of ['css/admin/style.css', 'css/editor/main.css']) expect(shipped[file]).toBe(files[file]);
		expect([shipped['build/style-panel.css'], warnings]).toEqual([expect.stringContaining('.panel{top:1px}'), []]);
	});
});

test('a sheet that a script imports is not taken for its output', async () => {
	const project = themeOf({
		'functions.php': loading('dist/js/front.js', 'dist/css/front.css'),
		'package.json': { '10up-toolkit': { entry: { front: './assets/js/front.js' } } },
		'assets/js/front.js': 'import "../css/front.css";',
		'assets/css/front.css': CARD,
	});
	const { config } = await init(project);
	expect([config.pipelines.scripts.stylesDest, config.export]).toEqual(['dist/css', undefined]);
});

test('a script is no output of its minified copy, though the old build works on that copy in place', async () => {
	const project = themeOf({
		'functions.php': loading('js/a.min.js'),
		'Gruntfile.js':
			"grunt.initConfig( { babel: { files: { 'js/a.min.js': 'js/a.js' } }, uglify: { files: { 'js/a.min.js': 'js/a.min.js' } } } );",
		'js/a.js': 'document.title = "Hello there";',
		'js/a.min.js': 'document.title="Hello"',
	});
	await init(project);
	expect((await release(project)).shipped['js/a.min.js']).toContain('Hello there');
});

describe('RTL stylesheets', () => {
	const sheet = `${BASE['style.css']}.a { margin-left: 2px }\n.b { top: 0 }\n.c { top: 0 }\n`;

	test('are built where the old build only ran rtlcss', async () => {
		const project = themeOf({
			'style.css': sheet,
			'style-rtl.css': sheet.replace('left: 2px', 'right: 1px'),
			'package.json': { scripts: { rtl: 'rtlcss style.css style-rtl.css' } },
		});
		await init(project);
		const { shipped } = await release(project);
		expect([shipped['style.css'], shipped['style-rtl.css']]).toEqual([
			sheet,
			expect.stringContaining('margin-right:2px'),
		]);
	});

	test('keep the name x.min-rtl.css, and are not made from our own outputs', async () => {
		const project = themeOf({
			'functions.php': loading('min/a.min.css', 'min/a.min-rtl.css'),
			'package.json': { devDependencies: { 'grunt-rtlcss': '*' } },
			'Gruntfile.js': `grunt.initConfig( { sass: { files: { 'full/a.css': 'scss/a.scss' } },
				cssmin: { files: [ { src: 'full/a.css', dest: 'min/a.min.css' }, { src: 'full/a-rtl.css', dest: 'min/a.min-rtl.css' } ] } } );`,
			'scss/a.scss': '.a { left: 2px }',
			...Object.fromEntries(
				['full/a', 'full/a-rtl', 'min/a.min', 'min/a.min-rtl'].map((name) => [`${name}.css`, '.a{left:1px}']),
			),
		});
		await init(project);
		const { shipped, warnings } = await release(project);
		expect([shipped['min/a.min-rtl.css'].trim(), warnings]).toEqual(['.a{right:2px}', []]);
	});

	test('that hold only corrections are left alone, though the old build has rtlcss', async () => {
		const { config } = await init(
			themeOf({
				'package.json': { devDependencies: { rtlcss: '*' } },
				'src/a.css': CARD,
				'dist/a.css': CARD,
				'dist/a-rtl.css': '.card { direction: rtl }',
			}),
		);
		expect(config.dev.styles.rtl).toBe(false);
	});
});

describe('the config has been run', () => {
	test('where a joined script includes another output, and the header is joined to the Sass', async () => {
		const project = themeOf({
			'style.css': `${BASE['style.css']}.card{color:blue}`,
			'functions.php': loading('js/all.js', 'js/menu.js'),
			'Gruntfile.js': `grunt.initConfig( { sass: { files: { 'tmp/main.css': 'scss/main.scss' } }, concat: { files: {
				'js/menu.js': [ 'src/a.js', 'src/b.js' ], 'js/all.js': [ 'js/menu.js', 'src/c.js' ], 'style.css': [ 'banner.css', 'tmp/main.css' ] } } } );`,
			'banner.css': BASE['style.css'].replace('/*!', '/*'),
			'scss/main.scss': '.card { color: red }',
			...Object.fromEntries(['a', 'b', 'c'].map((name) => [`src/${name}.js`, `var ${name} = "fresh-${name}";`])),
			'js/menu.js': 'var a = "stale";',
		});
		await init(project);
		const { shipped, warnings } = await release(project);
		expect(shipped['js/all.js']).toMatch(/fresh-a[^]*fresh-b[^]*fresh-c/);
		expect([shipped['style.css'], warnings]).toEqual([expect.stringMatching(/Theme Name: Old Mill[^]*color:red/), []]);
	});

	test('or says which package it waits for, and drops a Babel config that no install would mend', async () => {
		const files = {
			'functions.php': loading('dist/app.js'),
			'.babelrc': { presets: ['house'], plugins: [] },
			'src/app.js': 'document.title = "Hello";',
			'dist/app.js': 'document.title="Hello"',
		};
		const { sections, next } = await init(
			themeOf({ ...files, 'package.json': { devDependencies: { 'babel-preset-house': '1' } } }),
		);
		expect(sections[VERDICTS]).toEqual([
			expect.stringMatching(/^not made +dist\/app\.js: waits for babel-preset-house\./),
		]);
		expect(next).toContain('npx themewright init');
		const other = await init(themeOf(files));
		expect([other.config.dev, other.sections[VERDICTS]]).toEqual([
			{ scripts: { babelConfig: false } },
			['matches   dist/app.js'],
		]);
	});

	test('and an old file whose source has an error stays, which bundle reports', async () => {
		const project = themeOf({
			'functions.php': loading('css/a.css'),
			'scss/a.scss': '.card { top: $gone }',
			'css/a.css': '.card{top:0}',
		});
		expect((await init(project)).sections[VERDICTS]).toEqual([
			'not made  css/a.css ships as it is: scss/a.scss:1: Undefined variable.',
		]);
		expect((await release(project)).warnings).toEqual([
			expect.stringMatching(/^No pipeline builds .* an old css\/a\.css/),
		]);
	});
});

describe("another tool's step", () => {
	const install = (project, name, code) => {
		project.write({ [`node_modules/.bin/${name}`]: `#!/usr/bin/env node\nconst fs = require('fs'); ${code}` });
		fs.chmodSync(project.path(`node_modules/.bin/${name}`), 0o755);
		return project;
	};

	test('is written where the tool is installed, is not run by init, and gives the first zip', async () => {
		const project = themeOf({
			...VITE,
			'functions.php':
				"<?php get_theme_file_path( 'images/sprite.svg' ); mill_hashed( get_theme_file_uri( 'app/a.js' ) );",
			'package.json': {
				scripts: {
					build: 'npm run json && NODE_ENV=production vite build',
					json: 'node tools/json.js',
					icons: 'sprites icons/*.svg -o images/sprite.svg',
					fonts: 'node tools/fonts.js',
				},
			},
			'tools/json.js':
				"const fs = require( 'fs' ); fs.writeFileSync( 'theme.json', fs.readFileSync( 'tokens/base.json' ) );",
			'tools/fonts.js': "fetch( url ).then( ( text ) => require( 'fs' ).writeFileSync( 'theme.json', text ) );",
			'tokens/base.json': { version: 2 },
			'icons/a.svg': '<svg/>',
		});
		install(
			project,
			'vite',
			"fs.mkdirSync('built/.vite', { recursive: true }); fs.writeFileSync('built/.vite/manifest.json', '{}');",
		);
		const { config, sections } = await init(project);
		expect(Object.values(config.pipelines).map(({ run, src, dest }) => [run, src, dest])).toEqual([
			['node tools/json.js', 'tokens/base.json', 'theme.json'],
			['vite build', 'app', 'built'],
		]);
		expect(sections['Steps of other tools'].join('\n')).toMatch(
			/sprites is not installed.*\n.*"src":"icons","dest":"images\/sprite.svg"/,
		);
		expect([project.exists('theme.json'), project.exists('built')]).toEqual([false, false]);
		const { shipped, warnings } = await release(project);
		expect(Object.keys(shipped).filter((file) => /json$|^app/.test(file))).toEqual([
			'built/.vite/manifest.json',
			'theme.json',
		]);
		expect(warnings).toEqual(['images/sprite.svg is not in the zip.']);
	});

	test('takes over what our pipelines cannot build', async () => {
		const project = themeOf({
			'functions.php': loading('out/app.js'),
			'package.json': { scripts: { start: 'webpack --watch', build: 'webpack --mode production' } },
			'webpack.config.js': "module.exports = { entry: { app: './src/app.js' }, output: { path: __dirname + '/out' } };",
			'src/app.js': 'import view from "./view.vue"; view();',
			'src/view.vue': '<template><p/></template>',
		});
		const { config } = await init(install(project, 'webpack', ''));
		expect(config.paths).toBeUndefined();
		expect(config.pipelines).toEqual({
			webpack: expect.objectContaining({ run: 'webpack --mode production', src: 'src', dest: 'out/app.js' }),
		});
	});
});

test('entries that reach webpack through code are built beside the others of their list, with their pictures', async () => {
	const project = themeOf({
		'functions.php': `${loading('dist/css/front.css')}add_editor_style( apply_filters( 'mill', mill_styles() )['editor'] );`,
		'webpack.config.js': "module.exports = { entry: absolute( require( './tools/settings' ).entries ) };",
		'tools/settings.js': "module.exports = { entries: { front: './src/a.css', 'skins/editor': './src/b.css' } };",
		'src/a.css': '.a { background: url(../images/skins/dot.svg) }',
		'src/b.css': '.b { background: url(../../shared/images/ring.svg) }',
		'src/shared/images/ring.svg': '<svg xmlns="http://www.w3.org/2000/svg"/>',
		'src/shared/_part.scss': '',
		'src/skins/images/dot.svg': '<svg xmlns="http://www.w3.org/2000/svg"/>',
	});
	await init(project);
	const { shipped, warnings } = await release(project);
	expect(Object.keys(shipped)).toEqual(
		expect.arrayContaining(['dist/css/skins/editor.css', 'dist/images/skins/dot.svg']),
	);
	expect(Object.keys(shipped).filter((file) => file.startsWith('dist/shared'))).toEqual([
		'dist/shared/images/ring.svg',
	]);
	expect(warnings).toEqual([]);
});

test('a name that a copied library defines for itself is not among the packages to install', async () => {
	const { sections } = await init(
		themeOf({
			'functions.php': loading('dist/app.js'),
			'src/app.js': 'import "./tabs.js"; import "sliders";',
			'src/tabs.js': 'define( "tabs-core", [], () => 1 ); require( "tabs-core" );',
		}),
	);
	expect(sections['Packages to install']).toEqual(['sliders']);
});

test('what the old packaging left out stays out, and its copy of the theme is no pipeline', async () => {
	const { config } = await init(
		themeOf({
			'functions.php': "<?php require __DIR__ . '/inc/a.php';",
			'package.json': { scripts: { pack: 'rsync -a --exclude-from=.buildignore . out' } },
			'.buildignore': '# Tools\nbin/\n*.psd\nnode_modules/\ninc/\n',
			'Gruntfile.js':
				"grunt.initConfig( { copy: { main: { src: [ '**', '!notes/**' ], dest: 'pack/mill/' }, more: { src: 'images/**', dest: 'pack/mill/' } }, potomo: { all: { cwd: 'po', src: '*.po', dest: 'cwd' } } } );",
			...{
				'bin/a.sh': '',
				'po/de.po': '',
				'notes/a.txt': '',
				'inc/a.php': '<?php',
				'images/a.png': '',
				'js/a.js': 'alert( "Hello" );',
			},
		}),
	);
	expect(config).toEqual({ export: { exclude: ['notes', 'bin', '**/*.psd'] } });
});

test.for([
	['heron-parent', 'Text Domain: heron', 'heron-parent', 'its child kid looks for it there'],
	['checkout', 'Text Domain: heron', 'heron', 'that is its Text Domain'],
	['src', '', 'blue-heron', 'src/ is only where its sources are'],
])('a theme in %s/ with "%s" unpacks to %s/', async ([folder, domain, expected, why]) => {
	const around = folderOf({
		[`${folder}/style.css`]: `/*\nTheme Name: Blue Heron\n${domain}\n*/`,
		[`${folder}/index.php`]: "<?php _e( 'Hi', 'heron' );",
		'kid/style.css': '/*\nTheme Name: Kid\nTemplate: heron-parent\n*/',
	});
	const { files, sections } = await adoptTheme(around.path(folder), around.path(folder), {});
	expect(JSON.parse(files['config/config.json']).theme?.slug ?? 'heron').toBe(expected);
	expect(sections.Found.join()).toContain(`The zip unpacks to ${expected}/, since ${why}.`);
});
