import path from 'node:path';
import { relativePath } from '../../disk/paths.ts';
import { cachedAll } from '../../engine/cached.ts';
import type { Run } from '../../engine/run.ts';
import type { Unit } from '../../engine/unit.ts';
import { findPoSources, type PoSource } from '../../i18n/po/po-sources.ts';
import { scriptHash, scriptUses } from '../../i18n/po/script-uses.ts';
import { themeStrings } from '../../i18n/strings/extract.ts';
import { exclusionTest } from '../../i18n/strings/scanned-files.ts';
import type { ReleaseFile, Renaming } from '../release-file.ts';
import { catalogueUnits, templateUnit } from './units.ts';

const FOR_PHP = ['.mo', '.l10n.php'];

/** The names in the languages folder under which an earlier build, ours or another tool's, of a .po may lie. */
function namesFrom({ file, stem, locale }: PoSource, domains: string[], hashes: string[]): string[] {
	const prefixed = locale ? domains.map((domain) => `${domain}-${locale}`) : [];
	return [
		path.basename(file),
		...[stem, locale ?? stem, ...prefixed].flatMap((base) => FOR_PHP.map((extension) => base + extension)),
		...prefixed.flatMap((base) => hashes.map((hash) => `${base}-${hash}.json`)),
	];
}

/** WordPress never asks a theme for `<domain>-de_DE.mo`, but a theme that has one may load it by name. */
function prefixedTwins(replaced: ReleaseFile[], made: ReleaseFile[], renaming: Renaming): ReleaseFile[] {
	return replaced.flatMap((file) => {
		const shipsAs = renaming.path(file.path);
		if (!FOR_PHP.some((extension) => shipsAs.endsWith(extension)) || made.some((one) => one.path === shipsAs))
			return [];
		const fresh = made.find((one) => one.path === shipsAs.replace(/[^/]*-(?=[^/]*$)/, ''));
		return fresh ? { ...fresh, path: shipsAs } : [];
	});
}

/** A script's .json that has no .po is named after the script's path, and follows it. */
function followScripts(files: ReleaseFile[], scripts: string[], renaming: Renaming): ReleaseFile[] {
	const hashes = new Map(scripts.map((script) => [scriptHash(script), scriptHash(renaming.path(script))]));
	const follow = (name: string): string => name.replace(/[\da-f]{32}(?=\.json$)/, (hash) => hashes.get(hash) ?? hash);
	return files.map((file) => ({ ...file, path: follow(file.path) }));
}

async function makeFiles(run: Run, units: Unit[]): Promise<ReleaseFile[]> {
	const outcomes = await cachedAll(run, { name: 'catalogues' }, units);
	return outcomes.flatMap(({ source, outputs }) =>
		outputs.map(({ path: file, stored, hash, size }) => ({
			path: relativePath(run.project.paths.theme, file),
			source,
			stored,
			hash,
			size,
		})),
	);
}

/**
 * Takes the release's files in the languages folder, not yet renamed in path or content, and returns those that ship
 * in their place. `others` are the files that it knows nothing about, which are renamed like any other.
 */
export async function releaseCatalogues(
	run: Run,
	files: ReleaseFile[],
	renaming: Renaming,
): Promise<{ catalogues: ReleaseFile[]; others: ReleaseFile[] }> {
	const { paths, config } = run.project;
	const sources = await findPoSources(run);
	const strings = files.length + sources.length > 0 ? await themeStrings(run) : undefined;
	if (!strings) return { catalogues: [], others: files };

	const domains = [strings.domain, renaming.textDomain];
	const scripts = scriptUses(strings.files).scripts.map(([script]) => script);
	const names = [
		...sources.flatMap((source) => namesFrom(source, domains, scripts.map(scriptHash))),
		...(config.export.generatePotFile ? domains.map((domain) => `${domain}.pot`) : []),
	];
	const superseded = new Set(names.map((name) => relativePath(paths.theme, path.join(paths.languages, name))));
	// Demo.pot and demo.pot are one file where the zip is unpacked on macOS or Windows.
	const templates = new Set([...superseded].filter((name) => name.endsWith('.pot')).map((name) => name.toLowerCase()));
	const isSuperseded = ({ path: name }: ReleaseFile): boolean =>
		superseded.has(name) || templates.has(name.toLowerCase());
	const replaced = files.filter(isSuperseded);
	const others = files.filter((file) => !isSuperseded(file));

	const units = catalogueUnits(run.project, sources, strings.files, renaming);
	if (replaced.some((file) => /\.pot$/i.test(file.path)))
		units.push(templateUnit(run.project, strings.files, renaming));

	// export.exclude may name a file as the sources do, or as the release does.
	const isExcluded = exclusionTest(run.project);
	const unwanted = new Set([...superseded].filter(isExcluded).map((file) => renaming.path(file)));
	// A .po is compiled whether or not it ships itself.
	const isLeftOut = (file: ReleaseFile): boolean =>
		/\.po$/i.test(file.path) ? !replaced.some(({ source }) => source === file.source) : unwanted.has(file.path);
	const made = (await makeFiles(run, units)).filter((file) => !isLeftOut(file) && !isExcluded(file.path));
	return {
		catalogues: [...made, ...prefixedTwins(replaced, made, renaming)],
		others: followScripts(others, scripts, renaming),
	};
}
