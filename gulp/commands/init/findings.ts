// What `init` tells of a theme that is there already: what it builds, how that compares with the old build, and what is left.
import path from 'node:path';
import { headerField, THEME_HEADER_FILE } from '../../config/header.ts';
import type { Diagnostic } from '../../disk/diagnostic.ts';
import { exportGlobs } from '../../disk/globs.ts';
import { relativePath } from '../../disk/paths.ts';
import { counted } from '../../disk/terminal.ts';
import type { DetectedTheme } from '../../migrate/detect.ts';
import { isBrowserReady, isInside, leftToRight } from '../../migrate/file-index.ts';
import { sourcesPathOf } from '../../migrate/kept-tool.ts';
import { coveringPaths, staleOutputs, unreadSources } from '../../migrate/leftovers.ts';
import type { LoadedFile } from '../../migrate/loaded-files.ts';
import type { Plan } from '../../migrate/plan/plan.ts';
import { whyNotForDirectory, zipFolderOf } from '../../migrate/plan/release.ts';
import type { Proof, Verdict } from '../../migrate/prove.ts';

const lineOf = (at: LoadedFile['at']): string => (at ? `${at.file}:${at.line}` : '');

export function describeTheme(detected: DetectedTheme, wpRig: boolean): string {
	const { root, fileIndex, header } = detected;
	if (detected.kind === 'plugin') return `A plugin, "${headerField(header, 'Plugin Name')}".`;
	const parent = headerField(header, 'Template');
	const isBlockTheme = ['templates', 'block-templates'].some((folder) => fileIndex.files.has(`${folder}/index.html`));
	const kind = wpRig ? 'WP Rig' : parent ? 'child' : isBlockTheme ? 'block' : 'classic';
	const name = headerField(header, 'Theme Name') ?? path.basename(fileIndex.theme);
	const where = root === fileIndex.theme ? '' : `, in ${relativePath(root, fileIndex.theme)}`;
	return `A ${kind} theme, "${name}"${where}${parent ? `, whose parent is ${parent}` : ''}.`;
}

export function notesOf(detected: DetectedTheme, plan: Plan): string[] {
	const { config, built, copies, steps } = plan;
	const { kept, onSite, blocks } = detected;
	const folder = zipFolderOf(detected);
	const why = whyNotForDirectory(detected);
	const isIdle = !kept && [built, copies, blocks, onSite, steps].every((list) => list.length === 0);
	return [
		kept &&
			`${kept.name} must stay: the theme finds what is built from ${sourcesPathOf(kept)} through ${kept.manifest}.${isOfStep(plan, kept.manifest) ? '' : ` That output is ${detected.fileIndex.read(kept.manifest) ? 'zipped as it is' : 'missing, and will be zipped as it is once it is there'}.`}`,
		onSite.length > 0 &&
			`The live site compiles ${onSite.flatMap(({ sources }) => sources).join(', ')} itself, so the sources ship.`,
		isIdle && 'Nothing that it loads has a source, so it ships as it is.',
		!config.theme?.name &&
			config.theme?.slug === folder.slug &&
			`The zip unpacks to ${folder.name}/, since ${folder.why}. If live sites have it in another folder, set theme.slug.`,
		config.paths?.dist && `dist/ is part of the theme and ships, so the zip goes to ${config.paths.dist}/.`,
		why && `It is not for the theme directory, since ${why}, so check.profile is "client".`,
	].filter((line) => typeof line === 'string');
}

export function tableOf({ fileIndex, blocks }: DetectedTheme, { built, copies }: Plan): string[] {
	const rows = [
		...built.map(({ sources, file, at }) => [
			(sources.find((one) => fileIndex.files.has(one)) ?? '') +
				(sources.length > 1 ? ` and ${sources.length - 1} more` : ''),
			sources.includes(file) ? file.replace(/\.css$/, '-rtl.css') : file,
			lineOf(at) || (file === THEME_HEADER_FILE ? '(WordPress)' : '(only the old build names it)'),
		]),
		...blocks.map(({ src, dest, at }) => [`${src}/`, `${dest}/`, lineOf(at)]),
		...copies.map(({ src, dest }) => [`${src}/`, `${dest}/`, '']),
	];
	const all = [['Source', 'Output', 'Loaded at'], ...rows];
	const widths = [0, 1].map((column) => Math.max(...all.map((row) => row[column]?.length ?? 0)));
	return rows.length > 0
		? all.map((row) =>
				row
					.map((cell, at) => cell.padEnd(widths[at] ?? 0))
					.join('  ')
					.trimEnd(),
			)
		: [];
}

function errorText({ root }: DetectedTheme, { file, line, message }: Diagnostic): string {
	const place = file ? `${relativePath(root, file)}${line ? `:${line}` : ''}: ` : '';
	return place + message.split('\n')[0];
}

const isOfStep = ({ steps }: Plan, file: string): boolean =>
	steps.some(({ lacks, pipeline: { src, dest } }) => !lacks && (isInside(dest, file) || isInside(src, file)));

/** A verdict for each file that the old build left, and for each that could not be built. */
export function verdictsOf({ detected, plan, verdicts, refused, error }: Proof): string[] {
	const { fileIndex } = detected;
	const rows: [verdict: string, text: string][] = [];
	const waiting = new Map<string, string[]>();
	for (const [file, { comparison, error: own, waitsFor }] of verdicts) {
		const cause = waitsFor?.join(', ');
		if (cause) waiting.set(cause, [...(waiting.get(cause) ?? []), file]);
		else if (own)
			rows.push(['not made', `${file}: the build waits until this is corrected. ${errorText(detected, own)}`]);
		else if (comparison?.differences.length) rows.push(['differs', `${file}: ${comparison.differences.join('; ')}`]);
		else if (comparison) rows.push(['matches', file]);
	}
	const why = ({ error: own, waitsFor, sources }: Verdict & { sources: string[] }): string =>
		own && !waitsFor ? errorText(detected, own) : `it does not resemble ${sources[0]}.`;
	for (const [file, verdict] of refused) rows.push(['not made', `${file} ships as it is: ${why(verdict)}`]);
	const made = [...verdicts.keys(), ...plan.built.map(({ file }) => file)];
	for (const file of staleOutputs(fileIndex, made, plan.sources)) {
		const isExplained =
			refused.has(file) ||
			isOfStep(plan, file) ||
			(verdicts.get(leftToRight(file)) ?? refused.get(leftToRight(file)))?.error;
		if (!isExplained) rows.push(['not made', `${file} ships as it is: no source was found.`]);
	}
	const isUncompared = ({ file }: LoadedFile): boolean => !fileIndex.files.has(file) && !verdicts.get(file)?.waitsFor;
	const unproved =
		plan.built.filter(isUncompared).length +
		detected.blocks.filter(({ dest }) => ![...fileIndex.files].some((file) => isInside(dest, file))).length;
	const order = ['matches', 'differs', 'not made'];
	return [
		...rows
			.sort(([a, one], [b, other]) => order.indexOf(a) - order.indexOf(b) || (one < other ? -1 : 1))
			.map(([verdict, text]) => `${verdict.padEnd(8)}  ${text}`),
		...(rows.some(([verdict, text]) => verdict === 'differs' && /^\S*-rtl[.:]/.test(text))
			? ['Unlike plain rtlcss, Themewright does not mirror rules that are for one side, such as .alignleft and .rtl.']
			: []),
		...[...waiting].map(
			([cause, files]) => `not made  ${listed(files)}: waits for ${cause}. Install that, and run init again.`,
		),
		...(error && ![...verdicts.values()].some((one) => one.error === error)
			? [`The config waits until this is corrected. ${errorText(detected, error)}`]
			: []),
		...(unproved > 0 || (waiting.size > 0 && !made.some((file) => fileIndex.files.has(file)))
			? [
					`There is no old file for ${unproved > 0 ? counted(unproved, 'output') : 'any output'}. Run the old build first, and init can prove the result.`,
				]
			: []),
	];
}

const listed = (names: string[]): string =>
	names.slice(0, 5).join(', ') + (names.length > 5 ? ` and ${names.length - 5} more` : '');

export const stepsOf = ({ steps }: Plan): string[] =>
	steps.flatMap(({ name, pipeline, lacks }) =>
		lacks
			? [
					`"${pipeline.run}" makes ${pipeline.dest}, and ${lacks} is not installed. Install it, and add this to "pipelines":`,
					`  "${name}": ${JSON.stringify(pipeline)}`,
				]
			: `"${pipeline.run}" makes ${pipeline.dest}, so each build runs it. It has not been run yet.`,
	);

export function untracedOf({ detected, plan, verdicts }: Proof): string[] {
	const { fileIndex, loadedFiles, ties, php, kept, onSite, old } = detected;
	const isCopied = (file: string): boolean =>
		plan.copies.some(({ src, dest }) => isInside(dest, file) && fileIndex.files.has(src + file.slice(dest.length)));
	const isMade = (file: string): boolean =>
		[...detected.traced, ...onSite].some((one) => [file, leftToRight(file)].includes(one.file)) ||
		verdicts.has(file) ||
		isCopied(file) ||
		isOfStep(plan, file);
	const lines = loadedFiles
		.filter(
			({ file, optional }) =>
				!kept && !isMade(file) && (fileIndex.files.has(file) ? ties.has(file) && isBrowserReady(file) : !optional),
		)
		.map(({ file, at }) => {
			const cause = ties.has(file)
				? `could come from ${ties.get(file)?.join(' or ')}`
				: 'has no source that could be found';
			return `${file}${at ? `, loaded at ${lineOf(at)},` : ''} ${cause}. ${fileIndex.files.has(file) ? 'It ships as it is.' : 'It is missing.'}`;
		});
	const isExcluded = exportGlobs(plan.config.export?.exclude ?? []).covers;
	const read = [
		...plan.sources,
		...old.tooling,
		...onSite.flatMap(({ sources }) => sources),
		...[...ties.values()].flat(),
	];
	const unread = kept
		? []
		: unreadSources(fileIndex, read).filter((file) => !isOfStep(plan, file) && !isExcluded(file));
	if (unread.length > 0)
		lines.push(
			`Nothing is built from ${listed(coveringPaths(unread, fileIndex.files))}. List in export.exclude what is no longer in use.`,
		);
	const versions = php.mentions.find(([name]) => name.endsWith('mix-manifest.json'));
	if (versions && !kept)
		lines.push(
			`${versions[1]}:${versions[2]} reads mix-manifest.json, whose versions no longer change with the files.`,
		);
	return [...lines, ...plan.gaps];
}
