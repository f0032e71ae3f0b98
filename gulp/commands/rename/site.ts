// Moves what the embedded site stores under the old names. php/rename.php finds the names, and this decides which are
// the theme's.
import { readdirSync, readFileSync, statSync } from 'node:fs';
import path from 'node:path';
import { allProjects } from '../../config/projects.ts';
import type { Project } from '../../config/project.ts';
import { writeUserFiles } from '../../disk/all-or-nothing.ts';
import { UserError } from '../../disk/diagnostic.ts';
import { isKnownBinary, LIMITS } from '../../disk/limits.ts';
import { isFile, isFolder, relativePath } from '../../disk/paths.ts';
import { isThirdParty } from '../../disk/third-party.ts';
import { walk } from '../../disk/walk.ts';
import type { Run } from '../../engine/run.ts';
import { isFreeText, type RenameRules } from '../../release/rename/release-names.ts';
import { createRenamer } from '../../release/rename/renamer.ts';
import { devSiteFolder } from '../../site/mount.ts';
import { planSite } from '../../site/project-site.ts';
import { runPhpFile } from '../../site/run-php.ts';
import { runningAt } from '../../site/site-record.ts';
import { startSite } from '../../site/site.ts';
import { readBytes } from '../edits.ts';
import type { RenamePlan } from './plan.ts';

/**
 * Where a name stands. A `key` can only be a name in code, as a post type is. A `value` may be a word that an author
 * typed. A `path` leads to a file of the theme.
 */
type Stored = [kind: 'key' | 'value' | 'path', name: string];

export interface SiteMove {
	names: [from: string, to: string][];
	/** Copies the database to a folder, and then changes it, wholly or not at all. */
	move: (copy: string) => Promise<void>;
	stop: () => Promise<void>;
}

export async function refuseWhileServing(project: Project): Promise<void> {
	if (!(await runningAt(devSiteFolder(project)))) return;
	throw new UserError({
		message: 'The embedded site is running, and an open editor would save the old names again.',
		hint: 'Stop dev, and run rename again.',
	});
}

const textOf = (file: string): string =>
	isKnownBinary(file) || statSync(file).size > LIMITS.textBytes ? '' : readBytes(file);

function codeIn(folder: string): string[] {
	const texts: string[] = [];
	walk(folder, ({ file, relative, name, kind }) => {
		if (kind === 'file' && /\.(php|json|html)$/.test(name)) texts.push(textOf(file));
		return !name.startsWith('.') && !isThirdParty(relative);
	});
	return texts;
}

/** The words in some texts, with each name such as `wp-rig/hero` both whole and in its parts. */
const wordsIn = (texts: string[]): string[] => [
	...new Set(texts.flatMap((text) => [...(text.match(/[\w-]+/g) ?? []), ...(text.match(/[\w-]+\/[\w-]+/g) ?? [])])),
];

/** The stored names that are to change, each with its new spelling. `others` is the code of the parent and the plugins. */
function chooseNames(stored: Stored[], rules: RenameRules, own: string[], others: string[]): [...Stored, string][] {
	const { value: rename } = createRenamer(rules);
	const spellings = rules.placeholders.flatMap(({ to, inIdentifier = to }) => [to, inIdentifier]);
	// All is compared in its new spelling, so that a site can also follow sources that a colleague has renamed.
	const isTelling = (word: string): boolean =>
		spellings.some((one) => word.includes(one)) && !spellings.includes(word.replace(/^[-_]+|[-_]+$/g, ''));
	const ours = wordsIn(own).filter(isTelling);
	const theirs = wordsIn(others).flatMap((word) => (rename(word) === word ? [] : [rename(word)].filter(isTelling)));
	const longestIn = (name: string, words: string[]): number =>
		words.reduce((most, word) => {
			// A block's class has a hyphen in place of the slash in its name.
			const isIn = name.includes(word) || name.includes(word.replace('/', '-'));
			return isIn ? Math.max(most, word.length) : most;
		}, 0);
	const keys = new Set(stored.flatMap(([kind, name]) => (kind === 'key' ? name : [])));
	return stored.flatMap(([kind, name]): [...Stored, string][] => {
		const to = rename(name);
		const [inOurs, inTheirs] = [longestIn(to, ours), longestIn(to, theirs)];
		const isCode = kind !== 'value' || inOurs > 0 || (keys.has(name) && isTelling(to));
		const isTheirs = kind !== 'path' && inTheirs > 0 && inTheirs >= inOurs;
		return to !== name && isCode && !isTheirs ? [[kind, name, to]] : [];
	});
}

/** Starts the embedded site, if the project has one, with no theme loaded, and finds what is to move there. */
export async function openSiteMove({ project, lead, progress }: Run, plan: RenamePlan): Promise<SiteMove | undefined> {
	const folder = devSiteFolder(project);
	const database = path.join(folder, 'database');
	const rules = { ...plan.rules, placeholders: plan.rules.placeholders.filter((one) => !isFreeText(one)) };
	const hints = rules.placeholders.flatMap(({ from, to }) => (from === to ? [] : from.split('\\').slice(0, 1)));
	if (!isFolder(database) || hints.length === 0) return undefined;

	const { options, parent, plugins } = await planSite(lead, { env: project.env, onProgress: progress.say });
	const url = await runningAt(folder);
	const site = url ? { folder, url, stop: () => Promise.resolve() } : await startSite({ ...options, folder });
	const visit = (names: unknown[]): Promise<unknown> =>
		runPhpFile(site, 'rename.php', { input: { hints, names }, installing: true });
	try {
		const stored = (await visit([])) as Stored[];
		const own = plan.sources.flatMap(({ file, to, contents }) => [
			relativePath(project.paths.theme, to),
			contents?.toString('latin1') ?? textOf(file),
		]);
		const folders = [...(parent ? [parent] : []), ...plugins].map((other) => other.folder);
		const others = [...new Set([...folders, ...allProjects(lead).map(({ paths }) => paths.theme)])]
			.filter((other) => other !== project.paths.theme)
			.flatMap(codeIn);
		const chosen = chooseNames(stored, rules, own, others);
		return {
			names: [...new Map(chosen.map(([, from, to]) => [from, to]))].sort(),
			async move(copy) {
				if (chosen.length === 0) return;
				const files = readdirSync(database).filter((name) => isFile(path.join(database, name)));
				writeUserFiles(files.map((name) => [path.join(copy, name), readFileSync(path.join(database, name))]));
				await visit(chosen);
			},
			stop: site.stop,
		};
	} catch (error) {
		await site.stop();
		throw error;
	}
}
