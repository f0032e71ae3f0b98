import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { execute, makeProject, REPOSITORY } from './project.ts';

export const GULP = path.join(REPOSITORY, 'node_modules/gulp/bin/gulp.js');

/** The address of one of the package's entries, as a string in code. */
export const entry = (name) => JSON.stringify(pathToFileURL(path.join(REPOSITORY, `lib/${name}.js`)));

/** An extension's code. `body` is that of its object, in which `fs` and `say(…)` are at hand. It starts on line 2. */
export const extension = (body, name = 'own') =>
	`import fs from 'node:fs'; const say = (...words) => console.log('>>', ...words);\nexport default { name: '${name}', ${body} };`;

/** What the extensions have said, a line each. */
export const said = (output) => [...output.matchAll(/^>> (.*)$/gm)].map(([, line]) => line);

/** A theme with one extension, which can be run by the command and by Gulp. */
export function withExtension(body, files = {}, config = {}) {
	const project = makeProject({
		'config/config.json': { extensions: ['./own.mjs'], check: { profile: 'client' }, ...config },
		'own.mjs': extension(body),
		'gulpfile.mjs': `export * from ${entry('gulpfile')};`,
		...files,
	});
	const env = { NODE_PATH: path.join(REPOSITORY, 'node_modules') };
	return { ...project, gulp: (args) => execute(process.execPath, [GULP, ...args], { cwd: project.root, env }) };
}
