// The projects that each tool is measured on, in the folders where the tools are installed.
import fs from 'node:fs';
import path from 'node:path';
import { importingBlock } from '../fixtures/blocks.ts';
import { TOOLS } from './install.ts';
import { generateTheme, writeFiles } from './theme.ts';

const { ours, theirs, viteHome, wpScripts, vite } = TOOLS;

export const themeAt = (name, options, home = ours) => generateTheme(path.join(home, name), options);

export async function plainTheme() {
	const root = await themeAt('plain');
	writeFiles(root, { 'gulpfile.mjs': fs.readFileSync(new URL('plain-gulpfile.mjs', import.meta.url)) });
	return root;
}

const entriesIn = (root) =>
	['css', 'js'].flatMap((kind) =>
		fs
			.readdirSync(path.join(root, `theme/assets/${kind}/src`))
			.filter((file) => /^[^_].*\./.test(file))
			.map((file) => [path.parse(file).name, `./theme/assets/${kind}/src/${file}`]),
	);

export async function wpScriptsCommand(name, options) {
	const root = await themeAt(name, options, theirs);
	return { root, args: [wpScripts, 'build', ...entriesIn(root).map((entry) => entry.join('='))], cold: true };
}

export async function viteCommand(name, options) {
	const root = await themeAt(name, options, viteHome);
	const rolldownOptions = { input: Object.fromEntries(entriesIn(root)), external: ['@wordpress/i18n'] };
	writeFiles(root, { 'vite.config.mjs': `export default ${JSON.stringify({ build: { rolldownOptions } })};` });
	return { root, args: [vite, 'build'], cold: true };
}

/** In the shape of create-block's, with Sass. Every third has a script module. */
export function tenBlocks(home) {
	const root = path.join(home, 'blocks');
	fs.rmSync(root, { recursive: true, force: true });
	for (let n = 0; n < 10; n++) {
		const isLive = n % 3 === 2;
		const files = importingBlock(
			'src',
			`b${n}`,
			isLive && { viewScript: undefined, viewScriptModule: 'file:./view.js' },
		);
		files[`src/b${n}/block.json`] = JSON.stringify(files[`src/b${n}/block.json`]);
		if (isLive) files[`src/b${n}/view.js`] = `import { store } from '@wordpress/interactivity'; store( 'b${n}', {} );`;
		writeFiles(root, files);
	}
	writeFiles(root, {
		'package.json': '{ "private": true }',
		'style.css': '/* Theme Name: Blocks */',
		'gulpfile.mjs': "export * from 'themewright';",
		'config/config.json': JSON.stringify({ pipelines: { blocks: { type: 'blocks', src: 'src', dest: 'build' } } }),
	});
	return root;
}
