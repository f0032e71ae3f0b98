// A project made of the examples on the pages about extending the build, and of sources for them to work on.
import fs from 'node:fs';
import path from 'node:path';
import { parse } from 'jsonc-parser';
import { MINIMAL_THEME, projectAt, REPOSITORY } from './project.ts';

const CONFIG = 'config/config.json';
const PACKAGES = ['header', 'replace', 'rename', 'svgstore', 'less']
	.map((name) => `gulp-${name}`)
	.concat('sass-embedded', 'tailwindcss', '@tailwindcss/postcss');

const icon = (shape) => `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 8 8">${shape}</svg>`;

const SOURCES = {
	'package.json': { private: true },
	'.browserslistrc': 'chrome 130',
	'tokens.json': { brand: 'teal' },
	'theme/style.css': MINIMAL_THEME['style.css'],
	'theme/index.php': '<?php wp_head(); ?><p class="underline"></p><?php wp_footer();\n',
	'theme/src/js/vendor/tides.js': 'var tides = [ "low" ];\n',
	'theme/src/js/custom.js': 'tides.push( "high" );\n',
	'theme/assets/icons/dot.svg': icon('<circle r="4"/>'),
	'theme/assets/icons/box.svg': icon('<rect width="8" height="8"/>'),
	'theme/assets/css/src/main.css': '@import "_tokens.css";\na { margin-left: 1px }\n',
	'theme/assets/css/src/_tokens.css': '',
	'theme/assets/less/shop.less': '@import "_sizes";\n.cart { padding-left: (@gap * 2) }\n',
	'theme/assets/less/_sizes.less': '@gap: 3px;\n',
	'theme/assets/sass/cards.scss': '@import "_cards/*";\n',
	'theme/assets/sass/_cards/a.scss': '.a { top: 1px + 1px }\n',
	'theme/assets/sass/_cards/b.scss': '.b { top: 3px }\n',
	'theme/assets/static/data/tides.json': { low: [1, 2] },
	'theme/assets/static/data/notes.txt': 'Not JSON\n',
};

const merged = (all, more) =>
	Object.entries(more).reduce(
		(sum, [key, value]) => ({ ...sum, [key]: key in sum ? merged(sum[key], value) : value }),
		all,
	);

/** A code block may name its file in its first line. Those of the config add up to one. */
function filesOn(page) {
	const files = { [CONFIG]: { theme: { name: 'Blue Heron' } } };
	for (const [, code] of page.matchAll(/^```\w+\n([^]*?)^```$/gm)) {
		const file = /^\/[/*] (\S+)/.exec(code)?.[1];
		if (file) files[file] = file === CONFIG ? merged(files[file], parse(code)) : code;
	}
	return files;
}

/** Makes a project see packages of this repository as installed. */
export function linkPackages(project, names) {
	for (const name of names) {
		const link = project.path(`node_modules/${name}`);
		fs.mkdirSync(path.dirname(link), { recursive: true });
		fs.symlinkSync(path.join(REPOSITORY, 'node_modules', name), link, 'junction');
	}
	return project;
}

export const makeRecipes = (root, page) =>
	linkPackages(projectAt(root).write({ ...SOURCES, ...filesOn(page) }), PACKAGES);
