// The embedded WordPress as the dev server's backend: starts it, fills it with content, and reports PHP's errors.
import { locateSettings } from '../../config/layers.ts';
import type { Project } from '../../config/project.ts';
import { activeTheme, allProjects } from '../../config/projects.ts';
import { type Diagnostic, messageOf, UserError } from '../../disk/diagnostic.ts';
import { showDiagnostics } from '../../disk/show-diagnostics.ts';
import { printable } from '../../disk/terminal.ts';
import { createProgress } from '../../engine/progress.ts';
import { fillSite } from '../../site/dev-site.ts';
import { mountName, ownPlugins } from '../../site/mount.ts';
import { activatePlugins } from '../../site/plugins.ts';
import { devSiteOptions, planSite } from '../../site/project-site.ts';
import { labelOf, type Saved, savedInEditor } from '../../site/saved.ts';
import { loginQuery } from '../../site/site-files.ts';
import { type Site, startSite } from '../../site/site.ts';
import { diagnosticsIn, followLog } from '../../site/trace.ts';
import { logEvent } from '../watch/watch-log.ts';
import { type Backend, cachedPatterns, editorNameOf, overridden } from './backend.ts';
import { type Pages, shownErrors } from './pages.ts';

/** An editor makes dozens of requests, and each raises the same warning. It is shown once between two reloads. */
function warningsOnce(pages: Pages): (entry: Diagnostic) => boolean {
	const shownAt = new Map<string, number>();
	return ({ severity, file, line, message }) => {
		if (severity !== 'warning') return true;
		const key = [file, line, message].join();
		const isNews = shownAt.get(key) !== pages.state.reload;
		shownAt.set(key, pages.state.reload);
		return isNews;
	};
}

function asBackend(project: Project, site: Site): Required<Backend> {
	const { user, password, versions, runtime } = site;
	const names = new Map(allProjects(project).map((one) => [one.paths.root, mountName(one)]));
	const theme = activeTheme(allProjects(project));
	const active = theme && mountName(theme);
	const saved = (): Promise<Saved[]> => (active ? savedInEditor(site, active).catch(() => []) : Promise.resolve([]));
	const { WP_DEVELOPMENT_MODE: mode = 'theme' } = project.config.dev.wordpress.constants;
	const patterns = mode === 'theme' || mode === 'all' ? undefined : cachedPatterns(project);
	let told = '';
	return {
		url: new URL(site.url),
		rows: [
			['Login', `${user} / ${password}`],
			['Running', `WordPress ${versions.wordpress} on ${runtime === 'wasm' ? 'WebAssembly ' : ''}PHP ${versions.php}`],
		],
		login: () => loginQuery(site.folder),
		async whyNotShown(update) {
			const found = patterns?.(update) ?? [];
			const name = names.get(update.project.paths.root);
			if (update.project.kind === 'theme' && update.sources.some((file) => editorNameOf(update.project, file)))
				found.push(...overridden(update, await saved()));
			if (mountName(update.project) !== name)
				found.push({
					severity: 'note',
					message: `The site knows the ${update.project.kind} as "${name}" until dev is started again.`,
				});
			return found;
		},
		async announceSaved() {
			const list = (await saved()).map(labelOf).join(', ');
			if (list && list !== told)
				logEvent(project, `The Site Editor has saved ${printable(list)}. Run pull to write that into the theme.`);
			told = list;
		},
		stop: site.stop,
	};
}

/** Starts the project's own WordPress with the theme active, and shows what happens in it until it is stopped. */
export async function startEmbeddedSite(project: Project, pages: Pages, signal: AbortSignal): Promise<Backend> {
	const { paths, env, configFiles } = project;
	const show = (diagnostics: Diagnostic[]): void => showDiagnostics(diagnostics, paths.root, env);

	const plan = await planSite(project, { env, signal, onProgress: createProgress(env).say }).catch(async (error) => {
		throw error instanceof UserError ? new UserError(await locateSettings(configFiles, error.diagnostics)) : error;
	});
	if (plan.core.warning) show([{ severity: 'warning', message: plan.core.warning }]);
	const [options, own] = [devSiteOptions(project, plan), ownPlugins(project)];
	const mounts = { ...options.themes, ...Object.fromEntries(own.map(({ name, folder }) => [name, folder])) };
	const site = await startSite({
		...options,
		trace: true,
		online: !plan.core.isFromNpm,
		onRestart: (error) =>
			show([
				error
					? { severity: 'error', message: messageOf(error), hint: 'Stop dev with Ctrl-C, and run it again.' }
					: { severity: 'warning', message: 'The PHP server stopped. Restarting it.' },
			]),
	});
	const backend = asBackend(project, site);
	const isNews = warningsOnce(pages);
	// A fatal error in the set-up file reaches the log too, a moment after it has been shown.
	let setupErrors: Diagnostic[] = [];
	const isShown = (entry: Diagnostic): boolean =>
		setupErrors.some(({ file, line }) => line && file === entry.file && line === entry.line);
	const stopFollowing = followLog(
		site.folder,
		mounts,
		(entries) => show(entries.filter((entry) => !isShown(entry) && isNews(entry))),
		(trace) => {
			if (trace.kind === 'mail') logEvent(project, printable(trace.message));
			else if (trace.kind === 'saved') void backend.announceSaved();
			else if (trace.page)
				pages.raise(trace.page, shownErrors(diagnosticsIn(trace, Object.values(mounts)), paths.root));
		},
	);
	const stop = (): Promise<void> => (stopFollowing(), site.stop());
	try {
		const notActivated = await activatePlugins(site, [...plan.plugins, ...own], signal);
		show(await locateSettings(configFiles, [...plan.warnings, ...notActivated]));
		setupErrors = await fillSite(site, plan, signal);
		show(setupErrors);
	} catch (error) {
		await stop();
		throw error;
	}
	return { ...backend, stop };
}
