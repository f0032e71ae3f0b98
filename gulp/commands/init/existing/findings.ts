// What `init` tells about an existing theme.
import path from 'node:path';
import { headerField } from '../../../config/header.ts';
import { relativePath } from '../../../disk/paths.ts';
import { withImports } from '../../../migrate/imports.ts';
import { placeOfSources } from '../../../migrate/kept-tool.ts';
import { isPartial, isUsable, languageOf } from '../../../migrate/names.ts';
import { isInside } from '../../../migrate/survey.ts';
import type { Wanted } from '../../../migrate/wanted.ts';
import type { Evidence } from './evidence.ts';
import type { Plan } from './plan.ts';
import { whyNotForDirectory } from './release.ts';

const lineOf = (at: Wanted['at']): string => (at ? `${at.file}:${at.line}` : '');

export function describeTheme({ root, survey, header }: Evidence, wpRig: boolean): string {
	const parent = headerField(header, 'Template');
	const isBlockTheme = ['templates', 'block-templates'].some((folder) => survey.files.has(`${folder}/index.html`));
	const kind = wpRig ? 'WP Rig' : parent ? 'child' : isBlockTheme ? 'block' : 'classic';
	const name = headerField(header, 'Theme Name') ?? path.basename(survey.theme);
	const place = root === survey.theme ? '' : `, in ${relativePath(root, survey.theme)}`;
	return `A ${kind} theme, "${name}"${place}${parent ? `, whose parent is ${parent}` : ''}.`;
}

export function remarksOf(evidence: Evidence, { config, built, copies }: Plan): string[] {
	const { kept, onSite, blocks } = evidence;
	const why = whyNotForDirectory(evidence);
	const isIdle = !kept && [built, copies, blocks, onSite].every((list) => list.length === 0);
	return [
		kept &&
			`${kept.name} must stay: the theme finds what is built from ${placeOfSources(kept)} through ${kept.manifest}. That output is ${evidence.survey.read(kept.manifest) ? 'zipped as it is' : 'missing, and will be zipped as it is once it is there'}.`,
		onSite.length > 0 &&
			`The live site compiles ${onSite.flatMap(({ sources }) => sources).join(', ')} itself, so the sources ship.`,
		isIdle && 'Nothing that it loads has a source, so it ships as it is.',
		config.paths?.dist && `dist/ is part of the theme and ships, so the zip goes to ${config.paths.dist}/.`,
		why && `It is not for the theme directory, since ${why}, so check.profile is "client".`,
	].filter((line) => typeof line === 'string');
}

export function tableOf({ survey, blocks }: Evidence, { built, copies }: Plan): string[] {
	const rows = [
		...built.map(({ sources, file, at }) => [
			(sources.find((one) => survey.files.has(one)) ?? '') +
				(sources.length > 1 ? ` and ${sources.length - 1} more` : ''),
			file,
			lineOf(at) || (file === 'style.css' ? '(WordPress)' : '(only the old build names it)'),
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

/** Sass, Less and TypeScript that lead to nothing which the theme loads. */
function unusedSources({ survey, traced, onSite, blocks, old, kept }: Evidence): string[] {
	const used = new Set([
		...withImports(
			survey,
			[...traced, ...onSite].flatMap(({ sources }) => sources),
		),
		...old.tooling,
	]);
	const folders = [
		...[...used].map((file) => path.posix.dirname(file)).filter((one) => one !== '.'),
		...blocks.map(({ src }) => src),
	];
	const isNearUsed = (file: string): boolean =>
		folders.some((folder) => folder !== path.posix.dirname(file) && isInside(folder, file));
	return kept
		? []
		: [...survey.files].filter(
				(file) => languageOf(file) && !isUsable(file) && !isPartial(file) && !used.has(file) && !isNearUsed(file),
			);
}

export function untracedOf(evidence: Evidence, { gaps, copies }: Plan): string[] {
	const { survey, untraced, php } = evidence;
	const isCopied = ({ file }: Wanted): boolean =>
		copies.some(({ src, dest }) => isInside(dest, file) && survey.files.has(src + file.slice(dest.length)));
	const lines = untraced
		.filter((one) => !isCopied(one))
		.map(({ file, at, rivals }) => {
			const cause = rivals.length > 0 ? `could come from ${rivals.join(' or ')}` : 'has no source that could be found';
			const fate = survey.files.has(file) ? 'It ships as it is.' : 'It is missing.';
			return `${file}${at ? `, loaded at ${lineOf(at)},` : ''} ${cause}. ${fate}`;
		});
	const unused = unusedSources(evidence);
	const more = unused.length > 5 ? ` and ${unused.length - 5} more` : '';
	if (unused.length > 0) lines.push(`Nothing that the theme loads comes from ${unused.slice(0, 5).join(', ')}${more}.`);
	const versions = php.mentions.find(([name]) => name.endsWith('mix-manifest.json'));
	if (versions && !evidence.kept)
		lines.push(
			`${versions[1]}:${versions[2]} reads mix-manifest.json, whose versions no longer change with the files.`,
		);
	return [...lines, ...gaps];
}
