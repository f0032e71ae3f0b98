// Works out what a deploy or a rollback would change, and shows it.
import { headerField } from '../../api/checks.ts';
import { type BundledRelease, reports, type TaskContext, UserError } from '../../api/tasks.ts';
import { backupsOf, filesOfBackup } from './backups.ts';
import { type Difference, differences, type Files, type Hashes, hashesOf } from './folders.ts';
import {
	closestVersion,
	type DeployRecord,
	type Live,
	readLive,
	readRecord,
	realDifferences,
	refuseOwnSources,
} from './live.ts';
import type { Site, Target } from './target.ts';

/** The files that each folder, such as `themes/heron`, is to have. */
export type Wanted = Map<string, Files>;

export interface Change {
	folder: string;
	live?: Live;
	files: Files;
	differences: Difference[];
	/** What was done to the folder on the server since the last deploy, and would be undone. */
	edits: Difference[];
}

export interface Plan {
	changes: Change[];
	record: DeployRecord;
}

/** The bytes are read now, so that a later bundle cannot change what is sent. */
export const wantedBy = (release: BundledRelease): Wanted =>
	new Map(
		[...release.projects, release].map(({ kind, slug, files }) => [
			`${kind}s/${slug}`,
			new Map(files.map((file) => [file.path, file.bytes()])),
		]),
	);

/** What the deploy that is live has replaced. Going by the site's record, it is right after failed deploys and rollbacks too. */
function wantedBack({ project, flags, report }: TaskContext, target: Target, record: DeployRecord): Wanted {
	const isAsked = (folder: string): boolean => !flags.only || folder.endsWith(`/${flags.only}`);
	const isLive = (folder: string, files: Hashes): boolean =>
		(record[folder] ?? []).some((version) => differences(version, files).length === 0);
	const backups = backupsOf(project, target);
	for (const backup of backups) {
		const folders = Object.entries(backup.folders).filter(([folder]) => isAsked(folder));
		if (!folders.some(([, { before }]) => before) || !folders.every(([folder, { after }]) => isLive(folder, after)))
			continue;
		for (const [folder] of folders.filter(([, { before }]) => !before))
			report({
				severity: 'note',
				message: `${folder} was new in that deploy. It stays, since the site may use it by now.`,
			});
		return new Map(
			folders.filter(([, { before }]) => before).map(([folder]) => [folder, filesOfBackup(backup, folder)]),
		);
	}
	throw new UserError({
		message: `This machine has nothing that the live release on ${target.name} replaced.`,
		hint: 'Roll back on the machine that deployed it, or check out the older sources and deploy those.',
	});
}

/** Without `wanted`, it plans a rollback. */
export async function planChanges(context: TaskContext, target: Target, site: Site, wanted?: Wanted): Promise<Plan> {
	const record = await readRecord(site);
	const changes: Change[] = [];
	for (const [folder, files] of wanted ?? wantedBack(context, target, record)) {
		if (!target.login) refuseOwnSources(context.project, site, folder);
		const progress = context.progress(`reading ${folder}`, files.size);
		const live = await readLive(site, folder, progress.step).finally(progress.end);
		const [now, next] = [hashesOf(live?.files), hashesOf(files)];
		const deployed = live && closestVersion(record[folder], now);
		const changed = realDifferences(now, next);
		// An edit that has since been made in the sources too is not lost.
		const edits = (deployed ? realDifferences(deployed, now) : []).filter(([, name]) => now[name] !== next[name]);
		changes.push({ folder, live, files, differences: changed, edits });
	}
	return { changes, record };
}

const MOST_SHOWN = 30;

const printable = (text: string): string => text.replace(/[\p{Cc}\p{Bidi_Control}]/gu, '\ufffd');

function versionIn(folder: string, files: Files | undefined): string | undefined {
	const [pattern, name] = folder.startsWith('themes/')
		? [/^style\.css$/, 'Theme Name']
		: [/^[^/]+\.php$/, 'Plugin Name'];
	const texts = [...(files ?? [])]
		.filter(([file]) => pattern.test(file))
		.map(([, bytes]) => Buffer.from(bytes).toString());
	return headerField(texts.find((text) => headerField(text, name)) ?? '', 'Version');
}

function linesOf({ folder, live, files, differences: changed }: Change, most: number): string[] {
	const versions = [...new Set([versionIn(folder, live?.files), versionIn(folder, files)].filter(Boolean))].join(
		' to ',
	);
	const title = `  ${[folder, versions].filter(Boolean).join('  ')}`;
	if (!live) return [`${title}  new, ${reports.counted(files.size, 'file')}`];
	const more = changed.length > most ? [`    and ${changed.length - most} more, which --verbose lists`] : [];
	const rows = changed.slice(0, most).map(([how, name]) => `    ${how.padEnd(7)}  ${name}`);
	return [changed.length > 0 ? title : `${title}  unchanged`, ...rows, ...more];
}

/** Shows the plan, and throws if it would undo edits that `--force` does not give up. */
export function showPlan({ flags }: TaskContext, { changes }: Plan): void {
	const lines = changes.flatMap((change) => linesOf(change, flags.verbose ? Infinity : MOST_SHOWN));
	console.log(lines.map(printable).join('\n'));
	const edited = changes.flatMap(({ folder, edits }) => edits.map(([how, name]) => `${folder}/${name} (${how})`));
	if (edited.length === 0) return;
	console.log(
		['', 'Edited on the server since the last deploy:', ...edited.map((line) => `  ${line}`)].map(printable).join('\n'),
	);
	if (flags.force) return;
	throw new UserError({
		message: `This would undo edits to ${reports.counted(edited.length, 'file')} on the server, so nothing was deployed.`,
		hint: 'Make those edits in your sources too, or overwrite them with --force. The edited files are then kept in .themewright/deploys/.',
	});
}
