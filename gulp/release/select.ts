import { existsSync, readdirSync, readFileSync, realpathSync } from 'node:fs';
import path from 'node:path';
import type { Run } from '../build/run.ts';
import { pipelinesOf } from '../build/sources.ts';
import { type Found, walk } from '../build/walk.ts';
import { isFolder, isWithin, relativePath } from '../project/paths.ts';
import type { Composer } from './composer.ts';
import { EXCLUSIONS, NOT_SEARCHED, PROJECT_EXCLUSIONS, SOURCE_MAP, WP_RIG_EXCLUSIONS } from './exclusions.ts';
import { exportGlobs } from './export-globs.ts';
import { isReleaseOutput } from './manifest.ts';
import type { Release } from './release-file.ts';
import { sourceTest } from './source-files.ts';
import { hasCliMarks } from './wp-rig.ts';

export interface Selection {
	/** Paths inside the theme. */
	files: string[];
	leftOut: Release['leftOut'];
}

/** The function that says why the built-in list leaves something out, if it does. */
function builtInReasons(run: Run, composer: Composer | undefined): (found: Found, label: string) => string | undefined {
	const { paths, flags, config, configFiles, wpRig } = run.project;
	const exclusions = [
		...EXCLUSIONS,
		...(paths.theme === paths.root ? PROJECT_EXCLUSIONS : []),
		...(wpRig ? WP_RIG_EXCLUSIONS : []),
		...(flags.prod ? [SOURCE_MAP] : []),
	];
	if (hasCliMarks(run.project)) exclusions.push([/^wp-cli\/$/, "WP Rig's toolchain"]);
	const isSource = sourceTest(run);
	const isGenerated = (file: string): boolean =>
		run.record.has(file) || /^"X-Generator: Themewright/m.test(readFileSync(file, 'utf8'));
	return ({ file, kind }, label) => {
		const reason = composer?.leftOut.get(label) ?? exclusions.find(([pattern]) => pattern.test(label))?.[1];
		if (reason || kind !== 'file') return reason;
		if (configFiles.includes(file)) return 'build config';
		if (!config.export.generatePotFile && file.endsWith('.pot') && isGenerated(file))
			return 'export.generatePotFile is false';
		return isSource(file) ? 'a source of the build' : undefined;
	};
}

function linkFault({ project: { paths } }: Run, { kind, linksTo }: Found): string | undefined {
	if (kind === 'other') return 'not a readable file or folder';
	if (!linksTo) return undefined;
	const theme = realpathSync(paths.theme);
	if (!isWithin(paths.root, linksTo) && !isWithin(theme, linksTo)) return 'a link that leads out of the project';
	const isPrivate = /(^|\/)\.[^./]/.test(relativePath(isWithin(theme, linksTo) ? theme : paths.root, linksTo));
	const leadsBack = isWithin(linksTo, theme) || linksTo === paths.dist || isReleaseOutput(linksTo);
	return isPrivate && !linksTo.includes('node_modules')
		? 'a link to something hidden'
		: leadsBack
			? 'a link to the theme or its release'
			: undefined;
}

/** Whether paths.dist is a folder in the theme that has no other use. It has where assets are built into dist/. */
function isDistApart({ project: { paths }, diagnostics }: Run): boolean {
	const { theme, dist } = paths;
	if (!isWithin(theme, dist) || pipelinesOf(paths).some(({ dest }) => isWithin(dist, dest))) return false;
	const isOfTheme = (file: string): boolean =>
		!isReleaseOutput(file) &&
		(isFolder(file) ? !existsSync(path.join(file, 'style.css')) : /\.(php|css|js)$/.test(file));
	const stray =
		isFolder(dist) && readdirSync(dist).find((name) => !name.startsWith('.') && isOfTheme(path.join(dist, name)));
	if (stray) {
		diagnostics.push({
			severity: 'warning',
			file: path.join(dist, stray),
			message: 'This is in the folder that releases go to, so it does not ship.',
			hint: 'If the theme needs it, set paths.dist to another folder, such as "release".',
		});
	}
	return true;
}

/** Sorts the theme's files into those that ship, which is the default, and those that do not. */
export function selectFiles(run: Run, composer: Composer | undefined): Selection {
	const { paths, config } = run.project;
	const [excluded, forced] = [exportGlobs(config.export.exclude), exportGlobs(config.export.filesToCopy)];
	const builtIn = builtInReasons(run, composer);
	const distApart = isDistApart(run);
	const files: string[] = [];
	const leftOut = distApart ? [{ path: `${relativePath(paths.theme, paths.dist)}/`, reason: 'earlier releases' }] : [];
	/** Left-out folders that are entered all the same, in search of what `filesToCopy` wants. */
	const searched = new Map<string, string>();

	walk(paths.theme, (found) => {
		const { file, relative, name, kind } = found;
		if (file === paths.state || (distApart && file === paths.dist) || isReleaseOutput(file)) return false;
		const label = kind === 'folder' ? `${relative}/` : relative;
		const inherited = searched.get(path.dirname(file));
		const own = builtIn(found, label);
		const isExcluded = excluded.covers(relative) && !(kind === 'folder' && excluded.hasExceptions);
		let reason = own ?? inherited ?? (isExcluded ? 'export.exclude' : undefined);
		// Only a glob that names it brings back what is hidden or installed.
		const isGuarded = name.startsWith('.') || NOT_SEARCHED.test(label);
		const mayReturn = name !== '.git' && !composer?.leftOut.has(label) && (!isGuarded || forced.leadsInto(relative));
		if (reason && mayReturn && kind === 'file' && forced.covers(relative)) reason = undefined;
		const isSearched =
			reason &&
			mayReturn &&
			kind === 'folder' &&
			(forced.isOpen || forced.leadsInto(relative) || forced.covers(relative));
		const fault = !reason || isSearched ? linkFault(run, found) : undefined;
		if (fault && !reason)
			run.diagnostics.push({ severity: 'warning', file, message: `This is ${fault}, so it does not ship.` });
		reason ??= fault;
		if (!reason && kind === 'file') files.push(relative);
		if (reason && !inherited) leftOut.push({ path: label, reason });
		if (reason && isSearched && !fault) searched.set(file, reason);
		return !reason || searched.has(file);
	});
	return { files, leftOut };
}
