import vm from 'node:vm';
import { makeProject } from '../../../support/project.ts';
import { buildScripts } from '../../../../gulp/pipelines/pipelines.ts';

export const MODES = [
	['development', []],
	['production', ['--prod']],
];

/** Files under assets/js/src, apart from those whose name starts with a slash, which are from the project. */
const placed = (files) =>
	Object.fromEntries(
		Object.entries(files).map(([name, text]) => [name.startsWith('/') ? name.slice(1) : `assets/js/src/${name}`, text]),
	);

/** A project with these files, and the means to build its scripts and run them. */
export function scriptProject(files, folder?) {
	const project = makeProject({ '.browserslistrc': 'chrome 109', ...placed(files) }, folder);
	const outputs = () => project.list('assets/js').filter((file) => !file.startsWith('src/'));
	const output = (name) => project.read(`assets/js/${name}`);
	return {
		...project,
		outputs,
		output,
		edit: (changes) => project.write(placed(changes)),
		build: (args = []) => project.work(buildScripts, args),
		snapshot: () => Object.fromEntries(outputs().map((name) => [name, output(name)])),

		/** Runs a built script as a script tag would, and returns the window. */
		evaluate(name, globals = {}) {
			const window = vm.createContext(globals);
			vm.runInContext('globalThis.window = globalThis.self = globalThis', window);
			vm.runInContext(output(name), window);
			return window;
		},
	};
}

/** The same, built once without a word. */
export async function built(files, args = [], folder?) {
	const project = scriptProject(files, folder);
	const { messages } = await project.build(args);
	if (messages) throw new Error(messages);
	return project;
}
