// The steps that styles and scripts share: the user's Gulp plugins before and after compiling, and a file for each suffix.
import path from 'node:path';
import type { Project } from '../../config/project.ts';
import { isFile, relativePath } from '../../disk/paths.ts';
import type { BuildContext } from '../../engine/job.ts';
import { applyPlugins, type Stage } from '../plugins/apply.ts';
import type { SourceMap } from '../plugins/source-map.ts';
import { type Entry, withoutExtension } from './entries.ts';

/** One source of an entry, as its compiler is to see it. */
export interface Source {
	file: string;
	/** The path whose extension tells its language. It differs from `file` where a plugin has renamed it. */
	name: string;
	text: string;
	/** From `text` to what was written, where a plugin has changed that. */
	map?: SourceMap;
}

/** What becomes one built file. A plugin may make several of an entry, or none. */
interface Input {
	stem: string;
	sources: [Source, ...Source[]];
}

export interface Language {
	names: RegExp;
	/** That of a built file, and of a source that a plugin has changed and left its own. */
	extension: string;
	read: (file: string) => string;
}

/** Reads an entry's sources, through the plugins that are on sources. */
export async function pluginsOnSources(
	project: Project,
	context: BuildContext,
	entry: Entry,
	language: Language,
): Promise<Input[]> {
	const { pipeline, stem, isNamed } = entry;
	const { src, dest } = pipeline;
	const plugins = pipeline.plugins.filter(({ on }) => on === 'source');
	const take = (file: string): unknown => [context.reads.add(file), context.inputs.add(file)];
	const written = new Map(entry.sources.map((file) => (take(file), [file, language.read(file)])));
	if (plugins.length > 0) context.folders.push({ folder: src });

	const results = await applyPlugins(
		{ project, context, plugins, base: src, keepsOrder: true },
		[...written].map(([file, text]) => ({
			path: file,
			contents: Buffer.from(text),
			map: plugins.length > 0 ? { sources: [file], sourcesContent: [text], names: [], mappings: '' } : undefined,
		})),
	);
	const sources = results.flatMap(({ path: name, contents, map, origin: file = entry.sources[0] }): Source[] => {
		const text = contents.toString();
		for (const read of map?.sources.filter(isFile) ?? []) take(read);
		if (language.names.test(name)) return [{ file, name, text, map }];
		if (text !== written.get(file)) return [{ file, name: withoutExtension(name) + language.extension, text, map }];
		const message = `No plugin on sources has turned this file into ${language.extension}.`;
		if (isNamed) context.diagnostics.push({ severity: 'error', file, message });
		return [];
	});
	const [first, ...rest] = sources;
	if (isNamed) return first ? [{ stem, sources: [first, ...rest] }] : [];
	return sources.map((source) => ({
		stem: withoutExtension(path.join(dest, relativePath(src, source.name))),
		sources: [source],
	}));
}

/** The plugins see a compiled file at its place in `dest`, before it has a suffix. */
export const outputStage = (project: Project, context: BuildContext, { pipeline, suffixes }: Entry): Stage => ({
	project,
	context,
	plugins: pipeline.plugins.filter(({ on }) => on === 'output'),
	base: pipeline.dest,
	suffixes,
});

export interface Variant {
	/** Without suffix and extension. */
	stem: string;
	suffix: string;
	mayMinify: boolean;
}

/** The files to make of a compiled one. Where a plugin has renamed it to end in the suffix, it does not get that twice. */
export function variantsOf({ suffixes }: Pick<Entry, 'suffixes'>, compiledAs: string, renamedTo: string): Variant[] {
	const last = suffixes.at(-1) ?? '';
	const hasGained = last && renamedTo.endsWith(last) && !compiledAs.endsWith(last);
	const stem = hasGained ? renamedTo.slice(0, -last.length) : renamedTo;
	return suffixes.map((suffix) => ({ stem, suffix, mayMinify: suffix === last }));
}
