import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { isDeepStrictEqual } from 'node:util';
import { UserError } from '../project/diagnostic.ts';
import { isFile } from '../project/paths.ts';
import type { Project } from '../project/project.ts';
import { showDiagnostics } from '../run/report/show-diagnostics.ts';
import { type Session, untilStopped } from '../watch/session.ts';
import { ThemeWatch } from '../watch/theme-watch.ts';
import { freePort } from '../wordpress/port.ts';
import type { Site } from '../wordpress/site.ts';
import { showBanner } from './banner.ts';
import { startEmbeddedSite } from './embedded-site.ts';
import { certificateFor } from './https.ts';
import { findOwnSite } from './own-site.ts';
import type { ShownError } from './page-state.ts';
import { pageUpdate } from './page-update.ts';
import { startProxy, type Proxy } from './proxy.ts';

/** The rest of a rebuild would keep the proxy busy just when the browser asks for the new sheet or page. */
const HEAD_START_MS = 30;

async function portFor({ flags, config }: Project): Promise<number> {
	const wanted = flags.port ?? config.dev.browserSync.bypassPort;
	const port = await freePort(wanted);
	if (port) return port;
	throw new UserError({
		message: `Port ${wanted} is taken. Stop what uses it, or choose another with --port or dev.browserSync.bypassPort.`,
	});
}

/** The servers keep the settings that they started with, so a change to those is pointed out. */
async function noticingServerSettings(first: Project, reopen: Session['reopen']): Promise<Project> {
	const project = await reopen();
	const [before, after] = [first, project].map(({ config: { dev } }) => [dev.browserSync, dev.wordpress]);
	if (isDeepStrictEqual(before, after)) return project;
	const message = 'Changes to dev.browserSync and dev.wordpress apply when dev is started again.';
	return { ...project, diagnostics: [...project.diagnostics, { severity: 'note', message }] };
}

/** Watches, and serves a site whose pages follow each change. */
export async function serveTheme(project: Project, { steps, reopen, signal }: Session): Promise<void> {
	const { paths, env, config } = project;
	const { proxyURL, https, external } = config.dev.browserSync;

	// What can be refused is refused before the slow work starts.
	const port = await portFor(project);
	const own = proxyURL ? await findOwnSite(proxyURL, signal) : undefined;
	if (own?.warning) showDiagnostics([{ severity: 'warning', message: own.warning }], paths.root, env);
	// A site on HTTPS marks its cookies as secure, so logging in through plain HTTP would fail.
	const certificate = https || own?.url.protocol === 'https:' ? await certificateFor(project) : undefined;

	let proxy: Proxy | undefined;
	let embedded: Site | undefined;
	let errors: ShownError[] = [];
	const watch = new ThemeWatch(project, {
		steps,
		reopen: () => noticingServerSettings(project, reopen),
		async onUpdate(changes) {
			const update = pageUpdate(changes);
			errors = update.errors;
			proxy?.update(update);
			if (proxy && (update.reload || update.styles.length > 0)) await sleep(HEAD_START_MS);
		},
	});
	try {
		await watch.start();
		// Where Sass builds style.css and fails to, there is no theme to activate until that is mended.
		while (!own && !isFile(path.join(paths.theme, 'style.css'))) await sleep(200, undefined, { signal });
		const behind = own?.url ?? (embedded = await startEmbeddedSite(project, signal));

		const site = behind instanceof URL ? behind : new URL(behind.url);
		proxy = await startProxy({ site, port, external, certificate });
		proxy.update({ reload: false, styles: [], errors });
		showBanner(project, new URL(`${certificate ? 'https' : 'http'}://localhost:${proxy.port}${site.pathname}`), behind);
		await untilStopped(signal);
	} finally {
		watch.stop();
		proxy?.stop();
		await embedded?.stop();
	}
}
