import { setTimeout as sleep } from 'node:timers/promises';
import { isDeepStrictEqual } from 'node:util';
import type { Project } from '../../config/project.ts';
import { allProjects } from '../../config/projects.ts';
import { type Diagnostic, messageOf } from '../../disk/diagnostic.ts';
import { isFile } from '../../disk/paths.ts';
import { showDiagnostics } from '../../disk/show-diagnostics.ts';
import { printable } from '../../disk/terminal.ts';
import { devSiteFolder } from '../../site/mount.ts';
import { recordSeenAt } from '../../site/site-record.ts';
import type { Update } from '../watch/rebuilder.ts';
import { type Session, untilStopped, watchProjects } from '../watch/session.ts';
import { logEvent } from '../watch/watch-log.ts';
import { type Backend, staleMinifiedFiles } from './backend.ts';
import { addressRows, openBrowser, showRows } from './banner.ts';
import { certificateFor } from './certificate.ts';
import { startEmbeddedSite } from './embedded-site.ts';
import { findOwnSite, ownBackend } from './own-site.ts';
import { Pages, pageUpdate } from './pages.ts';
import { holdPort, portFor, type Proxy, proxyAccess, startProxy } from './proxy.ts';
import { ScriptErrors } from './script-errors.ts';

/** The rest of a rebuild would keep the proxy busy just when the browser asks for the new sheet or page. */
const HEAD_START_MS = 30;

/** The servers keep the settings that they started with, so a change to those is pointed out. */
async function noticingServerSettings(first: Project, reopen: Session['reopen']): Promise<Project> {
	const project = await reopen();
	const [before, after] = [first, project].map(({ config: { dev } }) => [dev.browserSync, dev.wordpress]);
	if (isDeepStrictEqual(before, after)) return project;
	const message = 'Changes to dev.browserSync and dev.wordpress apply when dev is started again.';
	return { ...project, diagnostics: [...project.diagnostics, { severity: 'note', message }] };
}

/** Watches, and serves a site whose pages follow each change. */
export async function serveTheme(project: Project, { build, reopen, signal }: Session): Promise<void> {
	const { paths, env, config, flags } = project;
	const projects = allProjects(project);
	const { proxyURL, https, external } = config.dev.browserSync;
	const show = (diagnostics: Diagnostic[]): void => showDiagnostics(diagnostics, paths.root, env);

	// Check the settings before the slow work starts.
	const port = await portFor(project);
	const own = proxyURL ? await findOwnSite(proxyURL, signal) : undefined;
	// A site on HTTPS marks its cookies as secure, so logging in through plain HTTP would fail.
	const certificate = https || own?.url.protocol === 'https:' ? await certificateFor(project) : undefined;
	const homeOn = (open: number): URL =>
		new URL(`${certificate ? 'https' : 'http'}://localhost:${open}${own?.url.pathname ?? ''}`);
	const releasePort = await holdPort(port, certificate);
	showRows(project, addressRows(project, homeOn(port)));
	if (own?.warning) show([{ severity: 'warning', message: own.warning }]);

	const pages = new Pages().on('fixed', (page) => logEvent(project, `${printable(page)}: fixed`));
	let proxy: Proxy | undefined;
	let backend: Backend | undefined;

	async function onUpdate(changes: Update): Promise<string | undefined> {
		const update = pageUpdate(changes);
		pages.update(update);
		if (!proxy || (!update.reload && update.styles.length === 0)) return undefined;
		backend?.whyNotShown(changes).then(
			(found) => show([...staleMinifiedFiles(changes, pages.themeFiles), ...found]),
			(error) =>
				show([{ severity: 'note', message: `Whether the save can show was not checked: ${messageOf(error)}` }]),
		);
		if (!proxy.hasPages()) return 'no page is open';
		await sleep(HEAD_START_MS);
		return update.reload ? 'reloaded' : 'styles swapped';
	}

	const watch = watchProjects(project, { build, reopen: () => noticingServerSettings(project, reopen), onUpdate });
	try {
		await watch.start();
		// If the header file is built from Sass and that failed, there is no theme to activate until it is fixed.
		while (!own && !projects.every(({ header }) => isFile(header.file))) await sleep(200, undefined, { signal });
		backend = own ? ownBackend(project, own.url, pages) : await startEmbeddedSite(project, pages, signal);

		const access = proxyAccess(project, own?.url, certificate);
		const folders = projects.flatMap((one) => [one.paths.theme, one.paths.root]);
		const site = backend.url;
		const scriptErrors = new ScriptErrors(project, site, pages, show);
		proxy = await startProxy({
			site,
			port,
			releasePort,
			external,
			certificate,
			access,
			folders,
			pages,
			scriptErrors,
			kinds: projects.map(({ kind }) => kind),
		});
		const home = homeOn(proxy.port);
		if (!own) recordSeenAt(devSiteFolder(project), home.origin);
		showRows(project, [
			...(proxy.port === port ? [] : addressRows(project, home)),
			['Admin', `${home.href}wp-admin/`],
			...backend.rows,
		]);
		if (flags.open) openBrowser(home.href + (backend.login?.() ?? ''), env);
		void backend.announceSaved?.();
		await untilStopped(signal);
	} finally {
		watch.stop();
		proxy?.stop();
		await Promise.all([releasePort(), backend?.stop?.()]);
	}
}
