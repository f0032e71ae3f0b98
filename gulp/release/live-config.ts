// What a WP Rig theme needs beyond its list of exclusions.
import path from 'node:path';
import { cachedAll } from '../run/cached.ts';
import type { Run } from '../run/run.ts';
import { isObject, parseJson } from '../project/json.ts';
import { isFile } from '../project/paths.ts';
import type { Project } from '../project/project.ts';
import { readText } from '../project/text.ts';
import { json } from '../rename/places/json.ts';
import type { Renamer } from '../rename/renamer.ts';
import type { ReleaseFile } from './release-file.ts';

const LAYERS = ['config/config.default.json', 'config/config.json'];

/** Whether the code that loads wp-cli/ is marked for cutting. Without the marks, that folder has to ship. */
export function hasCliMarks({ paths, wpRig }: Project): boolean {
	const file = path.join(paths.theme, 'functions.php');
	return wpRig && isFile(file) && readText(file).includes('@wp-cli:start');
}

/** The PHP of WP Rig 3 reads its config on the live site. It ships without the build's keys, which hold a login. */
export async function runTimeConfig(run: Run, renamer: Renamer, settings: unknown): Promise<ReleaseFile[]> {
	const layers = LAYERS.filter((layer) => isFile(path.join(run.project.paths.theme, layer)));
	const units = layers.map((layer) => {
		const source = path.join(run.project.paths.theme, layer);
		const work = async () => {
			const config = await parseJson(readText(source), source);
			const kept = Object.entries(isObject(config) ? config : {}).filter(
				([key]) => !/^(dev|export|paths|placeholders|check|\$schema)$/.test(key),
			);
			const text = `${JSON.stringify(Object.fromEntries(kept), null, '\t')}\n`;
			return { outputs: [{ path: source, contents: renamer.source(text, json) }] };
		};
		return { source, settings, work };
	});
	const outcomes = await cachedAll(run, { name: 'wp-rig' }, units);
	return outcomes.flatMap(({ source, outputs }, index) =>
		outputs.map(({ stored, hash, size }) => ({ path: layers[index] ?? '', source, stored, hash, size })),
	);
}
