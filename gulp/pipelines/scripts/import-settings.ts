// What `dev.scripts.alias`, `.provide` and `.define` mean to webpack.
import type { Configuration, WebpackPluginInstance } from 'webpack';
import { isObject } from '../../disk/json.ts';
import { loadCommonJs } from '../../disk/packages.ts';
import { aliasOf, fromProject } from '../entries/aliases.ts';
import type { ScriptJob } from './job.ts';

const mapValues = <From, To>(record: Readonly<Record<string, From>>, map: (value: From) => To): Record<string, To> =>
	Object.fromEntries(Object.entries(record).map(([key, value]) => [key, map(value)]));

export const aliases = (job: ScriptJob): NonNullable<Configuration['resolve']>['alias'] =>
	mapValues(job.run.project.config.dev.scripts.alias, (to) =>
		typeof to === 'string'
			? fromProject(job.run.project, to)
			: to && to.map((one) => fromProject(job.run.project, one)),
	);

function providers(job: ScriptJob): Record<string, string[]> {
	return mapValues(job.run.project.config.dev.scripts.provide, (given) => {
		const [request = '', ...members] = [given].flat();
		return [fromProject(job.run.project, request), ...members];
	});
}

/** The setting to blame for an import that is not found, with the name that the user wrote there. */
export function settingBehind(job: ScriptJob, request: string): { setting: string; message: string } | undefined {
	const { alias, provide } = job.run.project.config.dev.scripts;
	const aliased = aliasOf(job.run.project, request);
	if (aliased !== undefined) {
		const message = `Cannot find "${request}" through its alias, ${JSON.stringify(alias[aliased])}.`;
		return { setting: `dev.scripts.alias.${aliased}`, message };
	}
	const [name] = Object.entries(providers(job)).find(([, [module]]) => module === request) ?? [];
	if (name === undefined) return undefined;
	const message = `Cannot find "${[provide[name]].flat()[0]}", which provides ${name}.`;
	return { setting: `dev.scripts.provide.${name}`, message };
}

/** The form of every name that has a value without `define`. */
const PRESET_NAME = /^(process|import\.meta)\.env\.\w+$/;

const membersOf = ([name, value]: [string, unknown]): [string, unknown][] =>
	isObject(value) ? Object.entries(value).flatMap(([key, one]) => membersOf([`${name}.${key}`, one])) : [[name, value]];

/** `dev.scripts.define`. A longer name wins, so one that is set inside an object is spelled out, against its preset value. */
export function definedValues({ run }: ScriptJob): Record<string, unknown> {
	const { define } = run.project.config.dev.scripts;
	const members = Object.entries(define).flatMap(membersOf);
	return { ...Object.fromEntries(members.filter(([name]) => PRESET_NAME.test(name))), ...define };
}

/** webpack warns where a value takes the place of one of its own, which is what `define` is for. */
export const isAboutDefined = (job: ScriptJob, { message }: Error): boolean =>
	Object.keys(definedValues(job)).some((name) => message.endsWith(`Conflicting values for '${name}'`));

/** Before ES2019, a string could not hold the two Unicode line ends that JSON allows. */
const asCode = (value: unknown): string =>
	JSON.stringify(value).replace(/[\u2028\u2029]/g, (end) => `\\u${end.charCodeAt(0).toString(16)}`);

export function namePlugins(job: ScriptJob): WebpackPluginInstance[] {
	const { DefinePlugin, ProvidePlugin } = loadCommonJs('webpack');
	const [define, { provide }] = [definedValues(job), job.run.project.config.dev.scripts];
	// In brackets, `{…}` is no block after an arrow, and `-1` is whole before a dot or a power.
	const expression = (value: unknown): string => asCode(value).replace(/^[{\d-].*/s, '($&)');
	return [
		...(Object.keys(define).length > 0 ? [new DefinePlugin(mapValues(define, expression))] : []),
		...(Object.keys(provide).length > 0 ? [new ProvidePlugin(providers(job))] : []),
	];
}
