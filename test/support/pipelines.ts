import { originalPositionFor, TraceMap } from '@jridgewell/trace-mapping';
import { relativePath } from '../../gulp/disk/paths.ts';
import { withoutSignature } from '../../gulp/engine/signature.ts';
import { buildBlocks, buildImages, buildScripts, buildStyles, copyFiles } from '../../gulp/pipelines/pipelines.ts';
import { makeProject } from './project.ts';
import { packageTheme, readZip } from './zip.ts';

export const CONFIG = 'config/config.json';

export const buildAssets = (run) =>
	Promise.all([buildStyles, buildScripts, buildBlocks, buildImages, copyFiles].map((work) => work(run)));

/** A plugin's code. `body` is that of its transform, which has `file`, `done`, `text` and the plugin's `args`. */
export const plugin = (body, imports = '') => `import { Transform } from 'node:stream'; ${imports}
export default (...args) => new Transform({ objectMode: true, transform(file, _, done) { const text = String(file.contents);
	${body}
} });
`;

/** A plugin that gives each file the text of an expression. */
export const rewriting = (expression, imports = '') =>
	plugin(`file.contents = Buffer.from(${expression}); done(null, file);`, imports);

/** A project with these `pipelines`, and the means to build it and read the result. */
export function pipelinesProject(pipelines, files = {}, settings = {}) {
	const project = makeProject(files);
	const configure = (next, more = settings) =>
		project.write({
			[CONFIG]: {
				theme: { name: 'Blue Heron' },
				pipelines: next,
				...more,
				dev: { ...more.dev, styles: { rtl: false, ...more.dev?.styles } },
			},
		});
	configure(pipelines);

	/** The closed run. `made` lists the outputs that did not come from the cache. */
	async function attempt(args = ['--prod'], work = buildAssets) {
		const run = await project.work(work, args);
		const made = run.outputs.filter(({ fromCache }) => !fromCache).map(({ file }) => relativePath(project.root, file));
		return { ...run, made: made.sort() };
	}

	/** The same, for a build that must have nothing to say. */
	async function build(args = undefined, work = undefined) {
		const run = await attempt(args, work);
		if (run.messages) throw new Error(run.messages);
		return run;
	}

	return {
		...project,
		configure,
		attempt,
		build,
		text: (file) => withoutSignature(project.read(file)).trim(),

		/** The config's line that a diagnostic points at. */
		lineOf: ({ file, line }) => file === project.path(CONFIG) && project.read(CONFIG).split('\n')[line - 1]?.trim(),

		/** Where a built file's map says that some text in it was written, as in `../src/a.css:3`. */
		origin(file, text) {
			const lines = project.read(file).split('\n');
			const index = lines.findIndex((line) => line.includes(text));
			const position = { line: index + 1, column: lines[index].indexOf(text) };
			const { source, line } = originalPositionFor(new TraceMap(project.read(`${file}.map`)), position);
			return `${source}:${line}`;
		},

		async ship(args = ['--prod']) {
			await build(args, (run) => buildAssets(run).then(() => packageTheme(run)));
			return readZip(project.path('dist/blue-heron.zip'));
		},
	};
}
