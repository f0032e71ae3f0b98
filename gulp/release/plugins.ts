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
import type { ReleaseFile } from './release-file.ts';

/** Each file that the plugins give: its path, and the index of the file that it began as or -1. One that they changed has an output too. */
type Results = [path: string, input: number][];

const assetFileOf = (script: string): string | undefined =>
	script.endsWith('.js') ? script.replace(/\.js$/, '.asset.php') : undefined;

/** Gives each script that the plugins have changed a new version, or browsers would keep the last release's. */
function renewVersions(before: PluginFile[], after: PluginFile[]): void {
	for (const script of after) {
		const name = assetFileOf(script.path);
		const asset = name && after.find((file) => file.path === name);
		if (!asset || before.find((file) => file.path === script.origin)?.contents.equals(script.contents)) continue;
		const renew = (version: string): string => hashOf(version + hashOf(script.contents)).slice(0, version.length);
		asset.contents = Buffer.from(asset.contents.toString().replace(/(?<='version' => ')[\da-f]{8,}(?=')/, renew));
	}
}

/** The files of a release after its plugins. Only those that a plugin is for are read. */
export async function pluginsOnRelease(run: Run, slug: string, files: ReleaseFile[]): Promise<ReleaseFile[]> {
	const { project } = run;
	const { paths, config, flags } = project;
	const plugins = resolvePlugins(config.export.plugins, 'export.plugins', flags.prod);
	const filters = plugins.map((plugin) => filterOf(plugin));
	const wanted = files.map((file) => file.path).filter((name) => filters.some((isFor) => isFor(name)));
	const names = new Set([...wanted, ...wanted.map(assetFileOf)]);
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
