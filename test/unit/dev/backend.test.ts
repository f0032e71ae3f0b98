import { expect, test } from 'vitest';
import { loadProject } from '../../../gulp/config/project.ts';
import { cachedPatterns, staleMinifiedFiles } from '../../../gulp/dev/server/backend.ts';
import { runsACopy } from '../../../gulp/dev/server/own-site.ts';
import { serve } from '../../support/loopback.ts';
import { makeProject } from '../../support/project.ts';

test('an own site that runs a copy of the theme is told from one that runs the theme', async () => {
	const [theme, copy] = [makeProject(), makeProject()];
	const { url } = await serve(({ url }, reply) => {
		const [, name, file] = /^\/app\/themes\/(\w+)\/(.*)/.exec(url) ?? [];
		reply.writeHead({ linked: theme, copied: copy }[name]?.exists(file) ? 200 : 404).end();
	});
	const project = await loadProject({ root: theme.root });
	const verdict = (...names) =>
		runsACopy(project, new URL(url), new Set(names.map((name) => `/app/themes/${name}/a.css`)));
	expect(await verdict('copied')).toMatchObject([
		{ message: expect.stringContaining('a copy of the theme, at /app/themes/copied/') },
	]);
	expect([await verdict('linked'), await verdict('copied', 'linked'), await verdict()]).toEqual([[], [], []]);
	expect(theme.list()).toEqual(['index.php', 'style.css']);
});

test("a pattern's header and a new pattern are behind WordPress's cache, and its markup is not", async () => {
	const theme = makeProject({ 'patterns/a.php': '/* A */ a', 'patterns/b.php': '/* B */ b' });
	const check = cachedPatterns(await loadProject({ root: theme.root }));
	const saved = { 'patterns/a.php': '/* A */ edited', 'patterns/b.php': '/* Edited */ b', 'patterns/c.php': '/* C */' };
	const sources = Object.keys(saved).map(theme.write(saved).path);
	expect(check({ sources }).map(({ file }) => file)).toEqual(sources.slice(1));
});

test('a minified copy draws no warning where it was built too, or where pages load the saved file', async () => {
	const theme = makeProject({ 'a.js': '', 'a.min.js': '' });
	const project = await loadProject({ root: theme.root });
	const count = (outputs, loaded) =>
		staleMinifiedFiles(
			{ project, sources: [], outputs: outputs.map(theme.path) },
			new Set(loaded.map((file) => `/themes/x/${file}`)),
		).length;
	expect([count(['a.js'], ['a.min.js']), count(['a.js', 'a.min.js'], ['a.min.js']), count(['a.js'], ['a.js'])]).toEqual(
		[1, 0, 0],
	);
});
