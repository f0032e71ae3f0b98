import { withoutSignature } from '../../gulp/engine/signature.ts';
import { buildStyles } from '../../gulp/pipelines/pipelines.ts';
import { makeProject } from './project.ts';

/** A project whose `sheets` are in assets/css/src/, with the means to build them and read the result. */
export function stylesProject(sheets, otherFiles = {}, folder = undefined) {
	const inSource = (files) =>
		Object.fromEntries(Object.entries(files).map(([name, text]) => [`assets/css/src/${name}`, text]));
	const project = makeProject({ ...inSource(sheets), ...otherFiles }, folder);
	return {
		...project,
		edit: (files) => project.write(inSource(files)),
		build: (args = ['--prod']) => project.work(buildStyles, args),
		css: (name) => withoutSignature(project.read(`assets/css/${name}.min.css`)).trim(),
	};
}

/** The sheets that a run compiled, as against those that it took from the cache. */
export const compiled = (run) =>
	run.outputs
		.filter(({ file, fromCache }) => !fromCache && /(?<!-rtl)\.min\.css$/.test(file))
		.map(({ file }) => file.split(/[\\/]/).at(-1));

export const styleConfig = (styles) => ({ 'config/config.json': { dev: { styles } } });
