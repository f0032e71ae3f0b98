import path from 'node:path';
import { isObject, parseJson } from '../disk/json.ts';
import { isFile } from '../disk/paths.ts';
import { readText } from '../disk/text.ts';
import { cachedAll } from '../engine/cached.ts';
import type { Run } from '../engine/run.ts';
import { conventionsOf } from '../wp-rig/conventions.ts';
import type { ReleaseFile } from './release-file.ts';
import { json } from './rename/escaping/value.ts';
import type { Renamer } from './rename/renamer.ts';

/** The config that a theme's PHP reads on the live site. It ships without the build's keys, which hold a login. */
export async function liveConfig(run: Run, renamer: Renamer, settings: unknown): Promise<ReleaseFile[]> {
	const layers = conventionsOf(run.project).liveConfig.filter((layer) =>
		isFile(path.join(run.project.paths.theme, layer)),
	);
	const units = layers.map((layer) => {
		const source = path.join(run.project.paths.theme, layer);
		const work = async () => {
			const config = await parseJson(readText(source), source);
			const kept = Object.entries(isObject(config) ? config : {}).filter(
				([key]) => !/^(dev|export|paths|pipelines|placeholders|check|\$schema)$/.test(key),
			);
			const text = `${JSON.stringify(Object.fromEntries(kept), null, '\t')}\n`;
			return { outputs: [{ path: source, contents: renamer.source(text, json) }] };
		};
		return { source, settings, work };
	});
	const outcomes = await cachedAll(run, { name: 'live-config' }, units);
	return outcomes.flatMap(({ source, outputs }, index) =>
		outputs.map(({ stored, hash, size }) => ({ path: layers[index] ?? '', source, stored, hash, size })),
	);
}
