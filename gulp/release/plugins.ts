// `export.plugins`: Gulp plugins on the renamed release, before the checks and the zip.
import { readFileSync } from 'node:fs';
import path from 'node:path';
import { resolvePlugins } from '../config/pipelines.ts';
import { hashOf } from '../disk/hash.ts';
import { relativePath } from '../disk/paths.ts';
import { type BuildContext, withBuildContext } from '../engine/job.ts';
import { runJobs } from '../engine/run-jobs.ts';
import type { Run } from '../engine/run.ts';
import { applyPlugins, filterOf, type PluginFile, pluginSettings } from '../pipelines/plugins/apply.ts';
import { SHARED_PHP } from '../pipelines/scripts/job.ts';
import type { ReleaseFile } from './release-file.ts';

/** Each file that the plugins give: its path, and the index of the file that it began as or -1. One that they changed has an output too. */
type Results = [path: string, input: number][];

/** The files that may hold a script's version, each with the text that stands before it there. */
function versionPlaces(script: string): [file: string, label: string][] {
	if (!script.endsWith('.js')) return [];
	const name = path.basename(script);
	return [
		[script.replace(/\.js$/, '.asset.php'), "'version' => '"],
		[script.slice(0, -name.length) + SHARED_PHP, `'${name}', '`],
	];
}

/** Gives each script that the plugins have changed a new version, or browsers would keep the last release's. */
function renewVersions(before: PluginFile[], after: PluginFile[]): void {
	for (const script of after) {
		if (before.find((file) => file.path === script.origin)?.contents.equals(script.contents)) continue;
		const renew = (version: string): string => hashOf(version + hashOf(script.contents)).slice(0, version.length);
		for (const [name, label] of versionPlaces(script.path)) {
			const php = after.find((file) => file.path === name);
			const renewed = (part: string, index: number): string =>
				index ? part.replace(/^[\da-f]{8,}(?=')/, renew) : part;
			if (php) php.contents = Buffer.from(php.contents.toString().split(label).map(renewed).join(label));
		}
	}
}

/** The files of a release after its plugins. Only those that a plugin is for are read. */
export async function pluginsOnRelease(run: Run, slug: string, files: ReleaseFile[]): Promise<ReleaseFile[]> {
	const { project } = run;
	const { paths, config, flags } = project;
	const plugins = resolvePlugins(config.export.plugins, 'export.plugins', flags.prod);
	const filters = plugins.map((plugin) => filterOf(plugin));
	const wanted = files.map((file) => file.path).filter((name) => filters.some((isFor) => isFor(name)));
	const names = new Set([...wanted, ...wanted.flatMap(versionPlaces).map(([name]) => name)]);
	const given = new Set(files.filter((file) => names.has(file.path)));
	if (given.size === 0) return files;
	const inputs = [...given];
	const base = path.join(paths.dist, slug);

	const steps = async (context: BuildContext): Promise<Results> => {
		const before = inputs.map((file) => ({ path: path.join(base, file.path), contents: readFileSync(file.stored) }));
		const after = await applyPlugins({ project, context, plugins, base }, before);
		renewVersions(before, after);
		return after.map(({ path: file, contents, origin }) => {
			const index = before.findIndex((one) => one.path === origin);
			if (!before[index]?.contents.equals(contents)) context.outputs.push({ path: file, contents });
			return [relativePath(base, file), index];
		});
	};
	const settings = [
		pluginSettings(plugins),
		relativePath(paths.root, base),
		inputs.map((file) => [file.path, file.hash]),
	];
	const source = project.header.file;
	const [result] = await runJobs(run, { name: 'release-plugins' }, [
		{ source, settings, work: () => withBuildContext(steps) },
	]);
	const outputs = new Map(result?.outputs.map((output) => [relativePath(base, output.path), output]));
	const results = (result?.data ?? []).map(([name, index]): ReleaseFile => {
		// A file that a plugin made has no source, so what is wrong with it is shown where it ships.
		const input = inputs[index] ?? { source: path.join(base, name) };
		const { stored, hash, size } = outputs.get(name) ?? (input as ReleaseFile);
		return { ...input, path: name, stored, hash, size };
	});
	return [...files.filter((file) => !given.has(file)), ...results];
}
