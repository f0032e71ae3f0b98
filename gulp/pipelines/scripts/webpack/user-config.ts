// `dev.scripts.webpack`: the user's function from our config to theirs, and the checks on what comes of it.
import path from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import type { Compilation, Configuration } from 'webpack';
import { guarded, type Signals } from '../../../config/guard.ts';
import { importUserCode, lineIn, resolvePackage } from '../../../config/user-code.ts';
import { firstLineOf, messageOf, UserError } from '../../../disk/diagnostic.ts';
import { isObject, valueAt } from '../../../disk/json.ts';
import { loadCommonJs } from '../../../disk/packages.ts';
import type { ScriptJob } from '../job.ts';
import { followPlugins } from './follow-plugins.ts';

const setting = 'dev.scripts.webpack';

/** What the built files' names, maps and cache depend on, and where to set it instead. */
const FIXED = {
	entry: 'Set the pipeline\'s "entries".',
	context: 'Set the pipeline\'s "src".',
	'output.path': 'Set the pipeline\'s "dest".',
	'output.filename': 'Set the pipeline\'s "entries" and "suffix".',
	'output.chunkFilename': 'Name a chunk with a webpackChunkName comment.',
	'output.module': 'Set the pipeline\'s "type" to "scripts" or "modules".',
	devtool: 'Source maps are written in development, and left out under --prod.',
	cache: 'Themewright caches each entry.',
	watch: 'Run the task "watch".',
};

/** The file as the project names it. */
function nameOf({ run }: ScriptJob): string {
	const { root } = run.project.paths;
	return `./${path.relative(root, path.resolve(root, run.project.config.dev.scripts.webpack)).replaceAll('\\', '/')}`;
}

const configError = (job: ScriptJob, reason: string, hint?: string): UserError =>
	new UserError({ setting, message: `"${nameOf(job)}" ${reason}`, hint });

function splitError(job: ScriptJob): UserError {
	const hint = job.sharing
		? '"shared" splits the entries already. Leave runtimeChunk and splitChunks as they are.'
		: 'To build common code once, set "shared": true on the pipeline. Leave runtimeChunk off, and use splitChunks for async chunks only.';
	return configError(job, 'splits, renames or drops the script of an entry, which only "shared" may split.', hint);
}

/** Gives our config as the user's function changes it. */
export type Customise = (config: Configuration) => Promise<Configuration>;

/**
 * Does a build with the user's config. An error from its function, loaders or plugins is at its line if that is in the
 * file.
 */
export async function guardCustom<Value>(
	job: ScriptJob,
	build: (customise: Customise) => Promise<Value>,
): Promise<Value> {
	const file = await resolvePackage(job.run.project, nameOf(job));
	const blame = (error: unknown): UserError => {
		// The parts of a split entry all ask for the entry's name.
		if (messageOf(error).startsWith('Conflict: Multiple chunks emit')) return splitError(job);
		const reason = `stopped the build: ${firstLineOf(error)}`;
		const line = file && lineIn(file, error);
		return line ? new UserError({ file, line, message: `"${nameOf(job)}" ${reason}` }) : configError(job, reason);
	};
	const hint = 'A loader or a plugin has to call its callback.';
	const subject = `webpack, with the loaders and plugins of "${nameOf(job)}"`;
	let atWork = '';
	const followed = ({ waitingFor }: Signals): Promise<Value> =>
		build(async (ours) => {
			const config = await customConfig(job, ours);
			const plugins = followPlugins(config.plugins ?? [], (names) => {
				atWork = names.map((name) => `"${name}"`).join(' and ');
				waitingFor(atWork ? `the webpack plugin ${atWork} of "${nameOf(job)}"` : subject);
			});
			return { ...config, plugins };
		});
	return guarded(job.run.project, followed, {
		blame,
		stuck: () => configError(job, `gives a build that never ends${atWork && `, in the plugin ${atWork}`}.`, hint),
		subject,
	});
}

async function customConfig(job: ScriptJob, config: Configuration): Promise<Configuration> {
	const webpack = loadCommonJs('webpack');
	const change = await importUserCode(job.run.project, nameOf(job), job.reads, { setting });
	const example = 'Write: export default ( config ) => { …; return config; };';
	if (typeof change !== 'function') throw configError(job, 'must have a function as its default export.', example);

	// Copied, since the function may change the config in place.
	const fixedIn = (one: unknown, key: string): unknown => [valueAt(one, key.split('.'))].flat();
	const fixed = Object.entries(FIXED).map(([key, hint]) => ({ key, hint, value: fixedIn(config, key) }));
	const details = { webpack, prod: job.settings.prod, name: path.basename(job.output, '.js') };
	const result: unknown = await (change as (...given: unknown[]) => unknown)(config, details);
	if (!isObject(result)) throw configError(job, 'must return the config, as one object.', example);
	const changed = fixed.find(({ key, value }) => !isDeepStrictEqual(fixedIn(result, key), value));
	if (changed) throw configError(job, `changes "${changed.key}", which Themewright must set.`, changed.hint);
	try {
		// It refuses a "!" in the name of our own context's folder.
		webpack.validate({ ...result, context: undefined, validate: true });
	} catch (error) {
		const [first, detail = first] = messageOf(error).split('\n');
		throw configError(
			job,
			`returns a config that webpack rejects: ${detail?.replace(/^ - | These properties.*/g, '')}`,
		);
	}
	return result;
}

/** A plugin or an optimisation can move the outputs too, which shows only in the result. `wanted` are the entries' files. */
export function checkOutputs(job: ScriptJob, compilation: Compilation, names: string[], wanted: string[]): void {
	const { entrypoints, errors } = compilation;
	if (errors.length > 0) return;
	const outside = names.find((name) => name.startsWith('../'));
	if (outside) throw configError(job, `writes "${outside}", which is outside the folder of the script.`);
	const initial = [...entrypoints.values()]
		.flatMap((one) => one.getFiles())
		.filter((name) => /\.m?js(\?|$)/.test(name));
	if (!wanted.every((name) => names.includes(name)) || !(job.sharing ?? isDeepStrictEqual(initial, wanted)))
		throw splitError(job);
}
