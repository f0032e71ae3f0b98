import path from 'node:path';
import { type Location, positionAt, splitLines } from '../disk/diagnostic.ts';
import { LIMITS } from '../disk/limits.ts';
import { isWithin, statOf } from '../disk/paths.ts';
import { readText } from '../disk/text.ts';
import type { Run } from '../engine/run.ts';
import { findSources } from '../pipelines/entries/sources.ts';
import type { Release, ReleaseFile } from '../release/release-file.ts';
import type { Finding } from './rules.ts';

type Place = Location;
type Read = (file: string) => string;

const SOURCE_TEXT = /\.(p?css|s[ac]ss|[cm]?[jt]sx?|es6?|json|svg|html|txt|md|php)$/i;

/** Undoes what the release did to a position: cut lines, added header fields, and names of another length. */
function inSource(file: ReleaseFile, { line, column }: Finding, read: Read): Place {
	if (!line || file.stored === file.source) return { file: file.source, line, column };
	const [shipped = [], source = []] = [file.stored, file.source].map((name) => splitLines(read(name)));
	const uncut = (file.cuts ?? []).reduce((found, [start, count]) => (found >= start ? found + count : found), line);
	const fromEnd = line + source.length - shipped.length;
	const same = [uncut, fromEnd].find((candidate) => source[candidate - 1] === shipped[line - 1]);
	return { file: file.source, line: same ?? uncut, column: same && column };
}

/** The first source of a built file that has some words, trying the one of the same name first. */
function inSourcesOf(run: Run, built: string, quote: string, read: Read): Place | undefined {
	const stem = (file: string): string | undefined => path.basename(file).split('.')[0]?.replace(/-rtl$/, '');
	const file = run.project.pipelines
		.filter(({ dest }) => isWithin(dest, built))
		.flatMap((pipeline) => findSources(run, pipeline))
		.sort((a, b) => Number(stem(b) === stem(built)) - Number(stem(a) === stem(built)))
		.find((source) => SOURCE_TEXT.test(source) && read(source).includes(quote));
	return file ? { file, ...positionAt(read(file), read(file).indexOf(quote)) } : undefined;
}

/** A function that tells where the user can mend a finding, or gives nothing for one that is not theirs to mend. */
export function locator(run: Run, release: Release): (finding: Finding) => Place | undefined {
	const files = new Map(release.files.map((file) => [file.path, file]));
	const texts = new Map<string, string>();
	const read: Read = (file) => {
		if (!texts.has(file)) texts.set(file, (statOf(file)?.size ?? Infinity) > LIMITS.textBytes ? '' : readText(file));
		return texts.get(file) ?? '';
	};
	return (finding) => {
		if (!finding.path) return {};
		const file = files.get(finding.path);
		if (!file) return { file: path.join(run.project.paths.theme, finding.path) };
		if (!finding.quote || !run.record.has(file.source)) return inSource(file, finding, read);
		const place = inSourcesOf(run, file.source, finding.quote, read);
		// A gettext call that is in no source came with an npm package, which has a domain of its own.
		return place ?? (finding.rule === 'text-domain' ? undefined : inSource(file, finding, read));
	};
}
