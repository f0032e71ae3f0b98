import path from 'node:path';
import { globMatcher } from '../../disk/globs.ts';
import { walk } from '../../disk/walk.ts';
import { type CompilerPaths, relativePath } from '../../project/paths.ts';
import { twoSources } from '../../run/compile.ts';
import type { Run } from '../../run/run.ts';
import { conventionsOf } from '../../wp-rig/conventions.ts';
import { destinationOf, findSources } from './sources.ts';

export interface EntryFile {
	source: string;
	/** The built file without suffix and extension, such as `…/assets/css/global`. */
	stem: string;
	/** The built file, such as `…/assets/css/global.min.css`. */
	output: string;
}

function conventionalEntries({ project }: Run, extension: string): EntryFile[] {
	const rule = conventionsOf(project).entries[extension === '.css' ? 'styles' : 'scripts'];
	if (!rule) return [];
	const folder = path.join(project.paths.theme, rule.folder);
	const entries: EntryFile[] = [];
	walk(folder, ({ file, relative, name }) => {
		const stem = path.join(folder, relative.replace(rule.source, rule.stem));
		if (rule.source.test(relative)) entries.push({ source: file, stem, output: stem + extension });
		return name !== 'node_modules';
	});
	return entries;
}

/** The sources that are built on their own. Two that would give one file are reported, and neither is built. */
export function findEntries(run: Run, paths: CompilerPaths, sourceName: RegExp, extension: string): EntryFile[] {
	const isEntry = globMatcher(paths.entries);
	const entries = findSources(run, paths).flatMap((source) => {
		const relative = relativePath(paths.src, source);
		if (!sourceName.test(relative) || /(^|\/)_/.test(relative) || !isEntry(relative)) return [];
		const stem = destinationOf(paths, source).slice(0, -path.extname(source).length);
		return { source, stem, output: stem + paths.suffix + extension };
	});
	const byOutput = new Map<string, EntryFile[]>();
	for (const entry of [...entries, ...conventionalEntries(run, extension)]) {
		// Names that differ only in case are one file on macOS and Windows.
		const key = entry.output.toLowerCase();
		byOutput.set(key, [...(byOutput.get(key) ?? []), entry]);
	}
	return [...byOutput.values()].flatMap(([first, second]) => {
		if (!first || !second) return first ?? [];
		const message = twoSources(run, first.output, first.source, second.source);
		const hint = 'Rename one, or start its name with "_" to make it a partial.';
		run.diagnostics.push({ severity: 'error', file: second.source, message, hint });
		return [];
	});
}
