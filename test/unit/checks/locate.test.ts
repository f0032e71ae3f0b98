// From a position in a minified, renamed file to the source, with no source map in the release.
import { expect, test } from 'vitest';
import { createLocator } from '../../../gulp/checks/locate.ts';
import { positionAt } from '../../../gulp/disk/diagnostic.ts';
import { relativePath } from '../../../gulp/disk/paths.ts';
import { readText } from '../../../gulp/disk/text.ts';
import { buildScripts, buildStyles } from '../../../gulp/pipelines/pipelines.ts';
import { prepareRelease } from '../../../gulp/release/release.ts';
import { cleanTheme } from '../../support/checks.ts';

const FILES = {
	'config/config.json': { theme: { name: "Joe's Café (No. 1)", slug: 'joes-cafe' } },
	'assets/js/src/_part.ts': `import { __ } from '@wordpress/i18n';

export function first( a: HTMLElement ): void {
	// translators: A note that the minifier would drop.
	a.title = __( 'By WP Rig', 'wp-rig' );
	a.hidden = false;
}
export function second( a: HTMLElement ): void {
	a.hidden = false;
	a.className = 'wp-rig-open';
}
`,
	'assets/js/src/main.ts': `import { first, second } from './_part';\n\nObject.assign( window, { first, second } );\n`,
	'assets/js/src/classic.js': `var a = 'WP Rig';\nf( a, 1 );\n\nf( a, 1 );\nvar b = 'wp_rig';\n`,
	'assets/css/src/_part.scss':
		'.wp-rig-a {\n\tcolor: red;\n\n\t&-b {\n\t\ttop: 0;\n\t\tcolor: red;\n\t}\n}\n.wp-rig-c { left: 0 }\n',
	'assets/css/src/main.scss': "@use 'part';\n",
};

test.each([[['--prod']], [[]]])('each of two like lines is told from the other, under %j', async (args) => {
	const project = cleanTheme(FILES);
	const { result, messages } = await project.work(async (run) => {
		await Promise.all([buildScripts(run), buildStyles(run)]);
		const { files } = await prepareRelease(run);
		const locate = createLocator(run, files);
		const linesOf = async (file, words) => {
			const text = readText(files.find(({ path }) => path === file).stored);
			const found = [];
			for (const { index } of text.matchAll(words)) found.push(await locate({ file, ...positionAt(text, index) }, {}));
			return found.map((one) => `${relativePath(project.root, one.file).replace(/.*src\//, '')}:${one.line}`);
		};
		return [
			await linesOf('assets/js/main.min.js', /hidden|className|assign/g),
			await linesOf('assets/js/classic.min.js', /\bf\(/g),
			await linesOf('assets/css/main-rtl.min.css', /color:|right:/g),
		];
	}, args);
	expect([result, messages]).toEqual([
		[
			['_part.ts:6', '_part.ts:9', '_part.ts:10', 'main.ts:3'],
			['classic.js:2', 'classic.js:4'],
			['_part.scss:2', '_part.scss:6', '_part.scss:9'],
		],
		'',
	]);
	expect(project.list('assets').some((file) => file.endsWith('.map'))).toBe(args.length === 0);
});
