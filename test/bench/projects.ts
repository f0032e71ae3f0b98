// The projects that each tool is measured on, in the folders where the tools are installed.
import fs from 'node:fs';
import path from 'node:path';
import { starterFiles } from '../../gulp/commands/init/starter.ts';
import { packageFile } from '../../gulp/disk/installation.ts';
import { importingBlock } from '../fixtures/blocks.ts';
import { TEST_CORE } from '../support/wordpress.ts';
import { TOOLS } from './install.ts';
import { ENTRIES, generateMainTheme } from './main-theme.ts';
import { generateTheme, times, writeFiles } from './theme.ts';

const { ours, theirs, viteHome, wpScripts, vite } = TOOLS;

export const themeAt = (name, options?) => generateTheme(path.join(ours, name), options);

export const mainTheme = (options?, home = ours) => generateMainTheme(path.join(home, 'main'), options);

/** A small theme that lists nine more as its `projects`. */
export async function tenProjects() {
	const others = times(9, (n) => `other-${n}`);
	const configure = (root, config) => writeFiles(root, { 'config/config.json': JSON.stringify(config) });
	for (const name of others) configure(await themeAt(`ten/${name}`), { theme: { name } });
	const root = await themeAt('ten/first');
	configure(root, { theme: { name: 'first' }, projects: others.map((name) => `../${name}`) });
	return root;
}

/** `task` is `build` or `start`. */
export function wpScriptsCommand(task) {
	const entries = Object.entries(ENTRIES).map(([name, file]) => `${name}=./${file}`);
	return { root: mainTheme({}, theirs), args: [wpScripts, task, ...entries], cold: true, ready: /compiled/ };
}

export function viteCommand() {
	const root = mainTheme({}, viteHome);
	const config = { build: { rolldownOptions: { input: ENTRIES } } };
	writeFiles(root, { 'vite.config.mjs': `export default ${JSON.stringify(config)};` });
	return { root, args: [vite, 'build'], cold: true };
}

/** A cold production run of a task on a starter. */
export function onStarter(kind, ...words) {
	const root = path.join(ours, `starter-${kind}`);
	fs.rmSync(root, { recursive: true, force: true });
	writeFiles(root, {
		...starterFiles({ kind }),
		'.browserslistrc': fs.readFileSync(packageFile('.browserslistrc')),
		'config/config.json': JSON.stringify({
			theme: { name: 'Blue Heron' },
			dev: { wordpress: { core: TEST_CORE, runtime: 'native' } },
		}),
	});
	// Gulp 4 has a --verify of its own.
	return { root, args: [TOOLS.command, ...words, '--prod'], cold: true };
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
