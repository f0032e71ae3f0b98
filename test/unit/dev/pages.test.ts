import { expect, test } from 'vitest';
import { loadProject } from '../../../gulp/config/project.ts';
import { pageUpdate } from '../../../gulp/dev/server/pages.ts';
import { makeProject } from '../../support/project.ts';

const project = makeProject({
	'config/config.json': { pipelines: { mixed: { type: 'scripts', src: 'mixed', dest: 'mixed', entries: 'app.js' } } },
});

async function updateAfter(sources, outputs = []) {
	const { reload, styles } = pageUpdate({
		project: await loadProject({ root: project.root }),
		sources: sources.map(project.path),
		outputs: outputs.map(project.path),
		errors: [],
	});
	return reload ? 'reload' : styles;
}

test.for([
	['inc/a.php', []],
	['templates/index.html', []],
	['theme.json', []],
	['styles/dark.json', []],
	['js/plain.js', []],
	['mixed/no-entry.js', []],
	['img/logo.PNG', []],
	['assets/js/src/a.ts', ['assets/js/a.min.js']],
	['assets/images/src/a.jpg', ['assets/images/a.jpg']],
	['languages/de_DE.po', ['languages/de_DE.mo']],
])('a change to %s reloads the page', async ([source, outputs]) => {
	expect(await updateAfter([source], outputs)).toBe('reload');
});

test('a style change is swapped in, also when it brings a font along or needs no build', async () => {
	const outputs = ['assets/css/a.min.css', 'assets/css/a.min.css.map', 'assets/css/fonts/a.woff2'];
	expect(await updateAfter(['assets/css/src/_a.scss'], outputs)).toEqual(['assets/css/a.min.css']);
	expect(await updateAfter(['library/a.less'], outputs)).toEqual(['assets/css/a.min.css']);
	expect(await updateAfter(['style.css'])).toEqual(['style.css']);
});

test.for(['README.md', 'assets/js/src/broken.js', 'assets/css/src/_unused.css'])(
	'%s changes no output, and leaves pages alone',
	async (source) => {
		expect(await updateAfter([source], ['languages/a.pot'])).toEqual([]);
	},
);
