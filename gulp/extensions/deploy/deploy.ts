// `deploy`: uploads the release beside the live folders, swaps them, and swaps back if the site breaks.
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { defineExtension } from '../../api/define-extension.ts';
import { reports, type TaskContext, UserError } from '../../api/tasks.ts';
import { dropBackup, keepBackup } from './backups.ts';
import { type Hashes, hashesOf, upload } from './folders.ts';
import { isUntouched, writeRecord } from './live.ts';
import { brokenPages, type Pages, visit, workingPages } from './pages.ts';
import { type Change, planChanges, showPlan, type Wanted, wantedBy } from './plan.ts';
import {
	type Lock,
	lockOf,
	OPCACHE_SECONDS,
	placesOf,
	refuseOthersMaintenance,
	startMaintenance,
	swap,
	takeLock,
	waitForOpcache,
} from './swap.ts';
import { chooseTarget, connect, findSite, type Site, type Target } from './target.ts';

/** For the requests that began before maintenance did. One that outlasts this may load files of both releases. */
const DRAIN_MS = 2000;
const LONGEST_OPCACHE_SECONDS = 120;

interface Deploy {
	context: TaskContext;
	target: Target;
	site: Site;
	lock: Lock;
	/** The seconds that the site's OPcache needs to see a change. */
	opcache: number;
	backup?: string;
}

async function uploadAll({ context, site }: Deploy, changes: Change[]): Promise<void> {
	const progress = context.progress(
		'uploading',
		changes.reduce((sum, { files }) => sum + files.size, 0),
	);
	try {
		for (const { folder, files, live } of changes) {
			const { mode = 0 } = live ?? (await site.server.stat(`${site.content}/${path.dirname(folder)}`, true)) ?? {};
			// If the site's group may write there, as for updates in wp-admin, it still may.
			await upload(site.server, (await placesOf(site, folder)).fresh, files, (mode & 0o2775) | 0o755, progress.step);
		}
	} finally {
		progress.end();
	}
}

/** Asks the site in maintenance whether it is in maintenance, and how its OPcache is set. */
async function askSite(deploy: Deploy, url: URL, pass: string): Promise<void> {
	const { report } = deploy.context;
	const { status, opcache } = await visit(url, pass);
	if (status === 503)
		throw new UserError({
			message: `${url.href} cannot be visited during maintenance, since a proxy drops the header X-Themewright-Deploy.`,
			hint: 'Let that header through, or remove "url" for this site.',
		});
	if (opcache === null)
		report({
			message: `${url.href} did not go into maintenance, so what it shows may not be this deploy's result.`,
			hint: 'Check that "url" and "to" are the same site, and that no cache answers in its place.',
		});
	else if (Number(opcache) <= LONGEST_OPCACHE_SECONDS) deploy.opcache = Math.max(deploy.opcache, Number(opcache));
	else
		report({
			message:
				"This site's OPcache goes on running the old PHP, so the release is not yet in effect and was not checked.",
			hint: "Restart PHP, or clear OPcache in your host's panel.",
		});
}

/** Swaps under maintenance. Gives the pages that were checked, and throws if one has broken. */
async function goLive(deploy: Deploy, changes: Change[]): Promise<Pages> {
	const { context, target, site, lock } = deploy;
	let pages: Pages = new Map();
	if (target.url) pages = await workingPages(target.url, context.project.config.verify.urls);
	await lock.confirm();
	const pass = await startMaintenance(site);
	if (pass && target.url && pages.size > 0) await askSite(deploy, target.url, pass);
	if (pass) await sleep(DRAIN_MS);
	for (const { folder, live } of changes)
		if (!(await isUntouched(site, folder, live)))
			throw new UserError({ message: `${folder} was edited on the server during the upload.`, hint: 'Deploy again.' });
	await swap(
		site,
		changes.map(({ folder }) => folder),
	);
	if (pass ?? target.url) await waitForOpcache(deploy.opcache);

	const [first, ...others] = await brokenPages(pages, pass);
	if (first)
		throw new UserError({
			message: `The release breaks the site: ${first}${others.length > 0 ? `, and ${reports.counted(others.length, 'more page')} failed` : ''}.`,
			hint: "The site's PHP error log has the cause. Look for a plugin, a PHP version or a setting that only this site has.",
		});
	if (target.url && pages.size === 0 && (await visit(target.url, pass)).status !== 200)
		context.report({
			message: `${target.url.href} gave no page before the deploy or after it, so the release was not checked there.`,
		});
	return pages;
}

/** Gives the closing lines. */
async function replace(deploy: Deploy, wanted?: Wanted): Promise<string[]> {
	const { context, target, site } = deploy;
	const plan = await planChanges(context, target, site, wanted);
	showPlan(context, plan);
	const changes = plan.changes.filter(({ differences }) => differences.length > 0);
	/** Adds to the site's record. Without `versionsOf`, it is as it was. */
	const record = (versionsOf?: (change: Change) => Hashes[]): Promise<void> => {
		const entries = versionsOf ? plan.changes.map((change) => [change.folder, versionsOf(change)] as const) : [];
		return writeRecord(site, lockOf(site), { ...plan.record, ...Object.fromEntries(entries) });
	};
	const asDeployed = ({ files }: Change): Hashes[] => [hashesOf(files)];
	if (changes.length === 0) return record(asDeployed).then(() => [`${target.name} is up to date.`]);

	await refuseOthersMaintenance(site);
	await uploadAll(deploy, changes);
	const replaced = changes.map(({ folder, live, files }) => ({ folder, before: live?.files, after: files }));
	deploy.backup = keepBackup(context.project, target, !wanted, replaced);
	// Until the end, either version may be the one that stays.
	await record((change) => [...(plan.record[change.folder] ?? [hashesOf(change.live?.files)]), ...asDeployed(change)]);
	const pages = await goLive(deploy, changes).catch(async (error: unknown) => {
		await record().catch(() => undefined);
		throw error;
	});
	await record(asDeployed);

	const kept = path.relative(context.project.paths.root, deploy.backup).replaceAll(path.sep, '/');
	return [
		`${wanted ? 'Deployed to' : 'Rolled back'} ${target.name}. ${target.url ? `${reports.counted(pages.size, 'page')} checked.` : 'No page was checked, since the site has no "url".'}`,
		...(changes.some(({ live }) => live) ? [`What it replaced is in ${kept}/.`] : []),
	];
}

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/** However the work ends, the site is left whole and unlocked, over a new connection if it has to be. */
async function replaceSafely(deploy: Deploy, wanted?: Wanted): Promise<void> {
	const { context, target, site, lock } = deploy;
	// A second Ctrl-C ends the process, and the next deploy clears up.
	let stopped: UserError | undefined;
	function stop(): void {
		stopped = new UserError({ message: 'The deploy was stopped.' });
		site.server.close();
	}
	for (const signal of SIGNALS) process.once(signal, stop);
	const [result] = await Promise.allSettled([replace(deploy, wanted)]);
	for (const signal of SIGNALS) process.off(signal, stop);

	const undoes = result.status === 'rejected';
	let { server } = site;
	try {
		if (server.isClosed) server = await connect(target, context.project);
		const hasMovedBack = await lock.release({ ...site, server }, { undoes, opcache: deploy.opcache });
		if (undoes && deploy.backup) dropBackup(deploy.backup);
		if (hasMovedBack) console.log('\nThe old files have been put back, and are live.');
	} catch (error) {
		if (!(error instanceof UserError)) throw error;
		const message = `The deploy could not clear up after itself. ${error.message}`;
		context.report({ severity: 'error', message, hint: 'Run deploy again. It first mends what this one has left.' });
	} finally {
		server.close();
	}
	if (undoes) throw stopped ?? result.reason;
	console.log(['', ...result.value].join('\n'));
}

async function run(context: TaskContext): Promise<void> {
	const { project, flags, report } = context;
	const target = await chooseTarget(project, flags.to).catch((error: unknown) => {
		// These say why the config's "deploy" was not understood.
		throw error instanceof UserError ? new UserError([...project.diagnostics, ...error.diagnostics]) : error;
	});
	const wanted = flags.rollback ? undefined : wantedBy(await context.release({ prod: true }));
	console.log(`\n${flags.rollback ? 'Rolling back' : 'Deploying to'} ${target.name}: ${target.to}`);
	const server = await connect(target, project);
	try {
		const say = (message: string): void => report({ severity: 'note', message });
		const site = await findSite(server, target, say);
		if (!flags['dry-run'])
			return await replaceSafely(
				{ context, target, site, lock: await takeLock(site, say), opcache: OPCACHE_SECONDS },
				wanted,
			);
		if (await server.stat(lockOf(site))) say('Another deploy to this site is under way, or was cut short.');
		showPlan(context, await planChanges(context, target, site, wanted));
		console.log('\nNothing was sent, because of --dry-run.');
	} finally {
		server.close();
	}
}

export const deployExtension = defineExtension({ name: 'deploy', tasks: { deploy: { run } } });
