// Loads a snapshot or an export into a throwaway site. `verify` uses that site itself. The site of `dev` takes its
// database and uploads at the end, so a file that fails half way has touched nothing.
import {
	closeSync,
	cpSync,
	mkdirSync,
	openSync,
	readdirSync,
	readSync,
	rmSync,
	statSync,
	writeFileSync,
} from 'node:fs';
import path from 'node:path';
import type { Project } from '../../config/project.ts';
import { allOrNothing, makeFolder, type Undo } from '../../disk/all-or-nothing.ts';
import { codeOf, UserError } from '../../disk/diagnostic.ts';
import { hashOf } from '../../disk/hash.ts';
import { entryAt, isFile, isFolder, relativePath } from '../../disk/paths.ts';
import { counted, printable } from '../../disk/terminal.ts';
import { renamePatiently } from '../../disk/write.ts';
import { createProgress, type Progress } from '../../engine/progress.ts';
import { linkTree, startFreshSite } from '../fresh-site.ts';
import { devSiteFolder, ownPlugins } from '../mount.ts';
import type { SitePlan } from '../project-site.ts';
import { PhpStopped, runPhp, runPhpFile } from '../run-php.ts';
import { contentFolder, databaseFile, databaseFolder, uploadsFolder } from '../site-files.ts';
import type { Site } from '../site.ts';
import { type Exported, writeRows } from './export-rows.ts';
import { respell, type Spelling, themeName } from './names.ts';
import { copyDatabase, damaged, MANIFEST, manifestText, OTHER_KIND, unpackSnapshot } from './snapshot-file.ts';
import { fetchUploads } from './uploads.ts';

/** What loading a file needs. */
interface Loading {
	file: string;
	lead: Project;
	plan: SitePlan;
	/** A trial installs the release, and `dev` runs the sources. */
	spelling: Spelling;
	progress: Progress;
}

/** The file that `dev.wordpress.content` names. */
export function configuredContent({ config, paths }: Project): string | undefined {
	const { content } = config.dev.wordpress;
	if (!content) return undefined;
	if (entryAt(path.resolve(paths.root, content))) return path.resolve(paths.root, content);
	throw new UserError({
		setting: 'dev.wordpress.content',
		message: `dev.wordpress.content names no file: "${content}".`,
		hint: 'Ask for it, or make it with "snapshot --to FILE" where the site is.',
	});
}

function startOf(file: string): string {
	const [start, handle] = [Buffer.alloc(1000), openSync(file, 'r')];
	readSync(handle, start);
	closeSync(handle);
	return start.toString('latin1');
}

/** By its first bytes, whatever it is called. */
function kindOf(file: string): 'snapshot' | 'export' {
	const start = isFile(file) ? startOf(file) : '';
	if (isFolder(file) || start.startsWith('PK')) return 'snapshot';
	if (/<(\?xml|rss)\s/.test(start)) return 'export';
	const pointer = start.startsWith('version https://git-lfs') && {
		hint: 'It is a pointer of Git LFS. Run "git lfs pull".',
	};
	throw new UserError({ file, ...OTHER_KIND, ...pointer });
}

/** Adds to the plan's warnings. A trial's are notes, since they say nothing against the release. */
function tell({ plan, file, spelling }: Loading, message: string, hint: string): void {
	if (plan.warnings.some((one) => one.message === message)) return;
	plan.warnings.push({ severity: spelling === 'release' ? 'note' : 'warning', file, message, hint });
}

/** Each trial starts a new site, so what was downloaded for this export is kept for the next. */
function downloadsFor({ file, lead }: Loading): string {
	const { size, mtimeMs } = statSync(file);
	const [all, name] = [path.join(lead.paths.state, 'attachments'), hashOf(`${file} ${size} ${mtimeMs}`).slice(0, 12)];
	mkdirSync(path.join(all, name), { recursive: true });
	for (const other of readdirSync(all))
		if (other !== name) rmSync(path.join(all, other), { recursive: true, force: true });
	return path.join(all, name);
}

async function unpackExport(loading: Loading, site: string): Promise<Exported> {
	const { file, lead, plan, spelling, progress } = loading;
	const exported = await writeRows(file, path.join(site, 'rows.jsonl'), progress);
	const uploads = exported.uploads.all(exported.home);
	progress.say(`Loading ${counted(exported.posts, 'post')} and ${counted(uploads.length, 'attachment')}`);
	// An export of the embedded site names a server that is not running now.
	const isOwn = /^https?:\/\/(localhost|127\.0\.0\.1):/.test(exported.home);
	const nearby = [path.join(path.dirname(file), 'uploads'), ...(isOwn ? [uploadsFolder(devSiteFolder(lead))] : [])];
	const folder = spelling === 'release' ? downloadsFor(loading) : uploadsFolder(site);
	const missing = await fetchUploads(uploads, folder, { ...plan.options, progress, nearby });
	if (missing) tell(loading, missing, "To supply them, put a copy of the site's uploads/ folder beside the export.");
	if (spelling === 'release') linkTree(folder, uploadsFolder(site));
	return exported;
}

/** The name that the theme had on the exported site. A zip from GitHub, say, unpacks to `heron-main`. */
async function themeIn({ themes }: Exported, loading: Loading): Promise<string | undefined> {
	const [released, own] = [await themeName(loading.lead, 'release'), await themeName(loading.lead, 'sources')];
	if (!released || !own) return undefined;
	const versioned = themes.filter((name) => name.replace(/-(main|master|trunk|v?\d[\d.-]*)$/, '') === released);
	const found = [released, own, ...versioned].find((name) => themes.includes(name));
	if (!found && themes.length > 0)
		tell(
			loading,
			`The export's templates, styles and Additional CSS belong to ${printable(themes.join(', '))}, and not to ${released}, so they do not show.`,
			"If that is this theme's folder on the live site, make it theme.slug in the config.",
		);
	return found ?? released;
}

const SET_THEME = `<?php
	foreach ( array( 'themewright_theme', 'stylesheet', 'template' ) as $option ) {
		update_option( $option, $input );
	}`;

/** Returns the starts of the addresses that are now this site's, each with its path here. */
async function importExport(site: Site, exported: Exported, loading: Loading): Promise<string[][]> {
	const { signal } = loading.plan.options;
	for (let offset: unknown = 0; offset !== null;)
		offset = await runPhpFile(site, 'import.php', { input: offset, installing: true, signal });
	const theme = await themeIn(exported, loading);
	if (theme) await runPhp(site, SET_THEME, { input: theme, installing: true });
	const starts = [
		...exported.uploads.bases(exported.home).map((base) => [base, '/wp-content/uploads/']),
		...(/^https?:\/\/./.test(exported.home) ? [[exported.home.replace(/^https?:/, ''), '']] : []),
	];
	return starts.flatMap(([start, here = '']) => ['http:', 'https:'].map((scheme) => [scheme + start, here]));
}

const CHECK_DATABASE = `<?php return ( new PDO( 'sqlite:' . FQDB ) )->query( 'PRAGMA quick_check' )->fetchColumn();`;

/** Starts a site that has a file's content, and that stopping removes. */
export async function startSiteWith(loading: Loading, options = loading.plan.options): Promise<Site> {
	const { file, lead, plan, spelling, progress } = loading;
	const kind = kindOf(file);
	progress.say(`Reading ${relativePath(lead.paths.root, file)}`);
	const job = progress.start('content, step', 4);
	let exported: Exported | undefined;
	const site = await startFreshSite(options, async (folder) => {
		rmSync(uploadsFolder(folder), { recursive: true, force: true });
		if (kind === 'export') return void (exported = await unpackExport(loading, folder));
		rmSync(databaseFolder(folder), { recursive: true });
		await unpackSnapshot(file, folder, progress);
		if (!startOf(databaseFile(folder)).startsWith('SQLite format 3')) throw damaged(file, 'its database is not SQLite');
	}).catch((error: unknown) => {
		job.end();
		throw error instanceof PhpStopped && kind === 'snapshot'
			? damaged(file, `WordPress cannot open its database (${error.reason})`)
			: error;
	});
	try {
		// WordPress installs itself afresh in a database that it cannot make out.
		if (!exported && (site.wasInstalled || (await runPhp(site, CHECK_DATABASE, { installing: true })) !== 'ok'))
			throw damaged(file, 'its database is not that of a whole WordPress');
		job.step();
		const addresses = exported ? await importExport(site, exported, loading) : [];
		job.step();
		await respell(site, lead, plan, spelling);
		job.step();
		const input = {
			kind,
			addresses,
			theme: (await themeName(lead, spelling)) ?? null,
			isTrial: spelling === 'release',
		};
		await runPhpFile(site, 'adopt.php', { input, installing: true, signal: options.signal });
		return spelling === 'release' ? { ...site, activePlugins: [] } : site;
	} catch (error) {
		await site.stop();
		throw error;
	} finally {
		job.end();
	}
}

/** The cache, where the throwaway site is, may be on another disk. */
function move(undo: Undo, from: string, to: string): void {
	if (!entryAt(from)) return;
	makeFolder(undo, path.dirname(to));
	try {
		renamePatiently(from, to);
		undo.push(() => renamePatiently(to, from));
	} catch (error) {
		if (codeOf(error) !== 'EXDEV') throw error;
		const beside = `${to}-unfinished`;
		undo.push(() => [beside, to].forEach((one) => rmSync(one, { recursive: true, force: true })));
		rmSync(beside, { recursive: true, force: true });
		cpSync(from, beside, { recursive: true });
		renamePatiently(beside, to);
	}
}

/** Gives the site of `dev`, which is not running, a file's content. Returns the folder that keeps what it had, if any. */
export async function replaceContent(
	file: string,
	lead: Project,
	plan: SitePlan,
	progress = createProgress(lead.env),
): Promise<string | undefined> {
	const loading: Loading = { file, lead, plan, spelling: 'sources', progress };
	const [site, staged] = [
		devSiteFolder(lead),
		await startSiteWith(loading, { ...plan.options, onProgress: undefined }),
	];
	const kept = path.join(lead.paths.state, 'replaced', `site-${new Date().toISOString().replace(/[:.]/g, '-')}`);
	try {
		const database = await copyDatabase(staged);
		allOrNothing((undo) => {
			if (isFile(databaseFile(site))) {
				move(undo, databaseFolder(site), path.join(kept, 'database'));
				writeFileSync(path.join(kept, MANIFEST), manifestText());
				undo.push(() => rmSync(path.join(kept, MANIFEST)));
			}
			move(undo, uploadsFolder(site), path.join(kept, 'uploads'));
			move(undo, uploadsFolder(staged.folder), uploadsFolder(site));
			// Last, since a site without a database is filled again at its next start.
			rmSync(databaseFolder(site), { recursive: true, force: true });
			move(undo, database, databaseFile(site));
		});
	} finally {
		await staged.stop();
	}
	const names = [...plan.plugins, ...ownPlugins(lead)].map(({ name }) => name);
	const lacking = staged.activePlugins
		.map((plugin) => plugin.split('/')[0] ?? '')
		.filter((name) => !names.includes(name) && !entryAt(path.join(contentFolder(site), 'plugins', name)));
	if (lacking.length > 0)
		tell(
			loading,
			`The snapshot's site had plugins that this one lacks: ${printable(lacking.join(', '))}.`,
			'List them in dev.wordpress.plugins.',
		);
	return isFolder(kept) ? kept : undefined;
}
