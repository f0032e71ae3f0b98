// Built files that the theme loads and no pipeline makes ship as the old tool left them, whatever their sources say.
import path from 'node:path';
import type { Finding } from '../../config/extension-types.ts';
import { exportGlobs } from '../../disk/globs.ts';
import { isWithin, relativePath, statOf } from '../../disk/paths.ts';
import { severityOf } from '../../engine/findings.ts';
import { runJob } from '../../engine/run-jobs.ts';
import { perRun } from '../../engine/run.ts';
import { firstChoice, follow, traceSources } from '../../migrate/detect.ts';
import { type FileIndex, indexFiles, isInside, languageOf } from '../../migrate/file-index.ts';
import { withImports } from '../../migrate/imports.ts';
import { type KeptTool, sourcesPathOf } from '../../migrate/kept-tool.ts';
import { mentionsIn, type PhpReferences } from '../../migrate/loaded-files.ts';
import { isWrittenBy, sourcesRead } from '../../pipelines/entries/sources.ts';
import type { Release } from '../../release/release-file.ts';
import type { CoreCheck, CoreFacts } from '../core-check.ts';

interface Unbuilt {
	/** One at most. */
	findings: Finding[];
	/** Outputs whose absence needs no other warning: that one names them, or the live site makes them. */
	explained: Set<string>;
	/** Sheets that only a build reads, so that their addresses may lead into packages. */
	parts: string[];
	/** The sources and outputs that the finding is about. */
	named: string[];
	kept?: KeptTool;
	index: FileIndex;
}

type Pair = [source: string, output: string, isGuess?: boolean];

/** A checkout writes its files within this time, in no order. */
const CHECKOUT_MS = 60_000;

/** The release names files as it ships them, and the sources have the names from before. */
function phpReferences({
	run: { project },
	prepared: { files },
	outlines,
	loads: { loads },
}: CoreFacts): PhpReferences {
	const before = new Map(files.map((file) => [file.path, relativePath(project.paths.theme, file.source)]));
	return {
		loads: loads.map((load) => ({ ...load, paths: load.paths.map((name) => before.get(name) ?? name) })),
		mentions: mentionsIn(new Map(outlines)),
	};
}

function checkKeptTool({ theme, files }: FileIndex, { files: shipped }: Release, tool: KeptTool): Finding[] {
	const timeOf = (file: string): number | undefined => statOf(path.join(theme, file))?.mtimeMs;
	const [built, folder] = [timeOf(tool.manifest), sourcesPathOf(tool)];
	const finding = (reason: string, at = tool.config, hint = `Run "${tool.command}" first.`): Finding[] => [
		{ file: at, message: `${tool.name} builds ${folder}, and ${reason}.`, hint },
	];
	if (!built) return finding(`its output is missing: there is no ${tool.manifest}`);
	if (!shipped.some(({ source }) => source === path.join(theme, tool.manifest)))
		return finding(`${tool.manifest} does not ship`, tool.config, 'List it in export.filesToCopy.');
	const isSource = (file: string): boolean => Boolean(languageOf(file)) && isInside(folder.replace(/\/$/, ''), file);
	const newer = [...files].find((file) => isSource(file) && (timeOf(file) ?? 0) > built + CHECKOUT_MS);
	return newer ? finding(`this file is newer than ${tool.manifest}`, newer) : [];
}

function listed(names: string[]): string {
	const all = [...new Set(names)];
	return all.slice(0, 3).join(', ') + (all.length > 3 ? ` and ${all.length - 3} more` : '');
}

async function findUnbuilt(facts: CoreFacts): Promise<Unbuilt> {
	const { run, prepared: release, outlines } = facts;
	const { paths, pipelines, config, header } = run.project;
	const index = indexFiles(paths.root, paths.theme);
	const isRelevant = (file: string): boolean => Boolean(languageOf(file)) || /\.(json|map|ya?ml|twig)$/.test(file);
	const { pairs, parts, kept } = await runJob(run, 'unbuilt', {
		source: header.file,
		settings: [
			[...index.files].filter(isRelevant),
			release.files.flatMap((file) => (outlines.has(file.path) ? file.hash : [])),
		],
		work: () => {
			const trace = traceSources(index, phpReferences(facts));
			const { blocks, loadedFiles, kept } = trace;
			// With no build to prove them, guesses by content are for `init` alone.
			const likely = new Map([...firstChoice(trace)].filter(([, { guess }]) => guess !== 'content'));
			const traced = follow(trace, likely).filter(({ file, sources }) => !sources.includes(file));
			const pairs = [
				...traced
					.filter(({ at, file }) => at ?? file === header.name)
					.map(({ sources, file, guess }): Pair => [
						sources.find((one) => index.files.has(one)) ?? sources.join(),
						file,
						Boolean(guess) && index.files.has(file),
					]),
				...blocks.map(({ src, dest }): Pair => [`${src}/`, `${dest}/`]),
			];
			const sources = withImports(
				index,
				traced.flatMap((one) => one.sources),
			);
			const parts = sources.filter((file) => file.endsWith('.css') && !loadedFiles.some((one) => one.file === file));
			return { data: { pairs, parts, kept }, reads: index.reads };
		},
	});
	const isBuilt = (output: string): boolean => {
		const file = path.resolve(paths.theme, output);
		if (pipelines.some((one) => isWrittenBy(one, file))) return true;
		return output.endsWith('/')
			? pipelines.some(({ type, dest }) => type === 'blocks' && isWithin(dest, file))
			: run.record.has(file);
	};
	const isUnwanted = (output: string): boolean =>
		release.leftOut.some((left) => isInside(left.path.replace(/\/$/, ''), output)) &&
		!isWithin(paths.dist, path.join(paths.theme, output));
	const onSite = exportGlobs(config.check.builtOnSite);
	// A file that only has a source's name is written by hand if that source makes another, or if the config says so.
	const isByHand = ([source, output, isGuess]: Pair): boolean =>
		Boolean(isGuess) &&
		(sourcesRead(run).has(path.resolve(paths.theme, source)) || exportGlobs(config.export.filesToCopy).covers(output));
	const unbuilt = pairs.filter((pair) => !isBuilt(pair[1]) && !isUnwanted(pair[1]) && !isByHand(pair));
	const stale = unbuilt.filter(([source]) => !onSite.covers(source));
	const isOn = severityOf(run.project, 'unbuilt-sources', unbuiltSources);
	const explained = new Set(unbuilt.flatMap((pair) => (isOn || !stale.includes(pair) ? pair[1] : [])));
	const named = isOn ? stale.flatMap(([source, output]) => [source, output]) : [];
	const byHand = kept && !isBuilt(kept.manifest) ? kept : undefined;
	const known = { index, explained, parts, named, kept };
	if (!stale[0]) return { findings: byHand ? checkKeptTool(index, release, byHand) : [], ...known };

	const outputs = stale.map(([, output]) => output);
	const absent = outputs.filter(
		(output) => !release.files.some(({ source }) => isWithin(path.resolve(paths.theme, output), source)),
	);
	const old = outputs.filter((output) => !absent.includes(output));
	const fates = [old.length > 0 && `an old ${listed(old)}`, absent.length > 0 && `no ${listed(absent)}`];
	const message = `No pipeline builds what the theme loads from ${listed(stale.map(([source]) => source))}, so the zip has ${fates.filter(Boolean).join(', and ')}.`;
	return { findings: [{ file: stale[0][0], message }], ...known };
}

const foundIn = perRun(() => new Map<Release, Promise<Unbuilt>>());

/** Worked out once for a release, since the rules about missing files need it too. */
export function unbuiltIn(facts: CoreFacts): Promise<Unbuilt> {
	const found = foundIn(facts.run);
	const unbuilt = found.get(facts.prepared) ?? findUnbuilt(facts);
	found.set(facts.prepared, unbuilt);
	return unbuilt;
}

export const unbuiltSources: CoreCheck = {
	description:
		'A loaded file whose [sources no pipeline builds](reference/existing-themes.md#sources-that-no-pipeline-builds).',
	hint: '"themewright init" works out the config that builds them. If the live site compiles them, list them in check.builtOnSite.',
	run: async (context) => (await unbuiltIn(context)).findings.forEach(context.report),
};
