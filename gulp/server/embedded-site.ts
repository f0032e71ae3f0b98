import path from 'node:path';
import { diagnosticsOf, messageOf, UserError, type Diagnostic } from '../project/diagnostic.ts';
import { placeSettings } from '../project/place-settings.ts';
import type { Project } from '../project/project.ts';
import { createProgress } from '../run/report/progress.ts';
import { showDiagnostics } from '../run/report/show-diagnostics.ts';
import { followLog } from '../wordpress/follow-log.ts';
import { devSiteFolder, type ParentTheme } from '../wordpress/parent-theme.ts';
import { activatePlugins } from '../wordpress/plugins.ts';
import { planSite, runSetup, type SitePlan } from '../wordpress/project-site.ts';
import { runPhpFile } from '../wordpress/run-php.ts';
import { startSite, type Site } from '../wordpress/site.ts';

/** The theme, and its parent unless WordPress has that installed, by the names to mount them under. */
function themesToMount({ paths: { theme } }: Project, parent?: ParentTheme): Record<string, string> {
	const name = path.basename(theme);
	return {
		[name === parent?.name ? `${name}-child` : name]: theme,
		...(parent && !parent.isInstalled && { [parent.name]: parent.folder }),
	};
}

/** Gives a new site its content. A theme whose PHP is broken gets it at a later start, and its error is in the log. */
async function fillSite(site: Site, { setup }: SitePlan, signal: AbortSignal): Promise<Diagnostic[]> {
	try {
		if (!site.hasSamples) {
			for (const name of ['samples.php', 'place-samples.php']) await runPhpFile(site, name, { signal });
		}
	} catch {
		return [];
	}
	return runSetup(site, setup, signal).then(() => [], diagnosticsOf);
}

/** Starts the project's own WordPress with the theme active, and shows what goes wrong in it until it is stopped. */
export async function startEmbeddedSite(project: Project, signal: AbortSignal): Promise<Site> {
	const { paths, env, configFiles } = project;
	const show = (diagnostics: Diagnostic[]): void => showDiagnostics(diagnostics, paths.root, env);
	const folder = devSiteFolder(project);

	const plan = await planSite(project, { env, signal, onProgress: createProgress(env).say }).catch(async (error) => {
		throw error instanceof UserError ? new UserError(await placeSettings(configFiles, error.diagnostics)) : error;
	});
	if (plan.core.warning) show([{ severity: 'warning', message: plan.core.warning }]);
	const themes = themesToMount(project, plan.parent);
	const site = await startSite({
		...plan.options,
		folder,
		themes,
		trace: true,
		online: !plan.core.isFromNpm,
		onRestart: (error) =>
			show([
				error
					? { severity: 'error', message: messageOf(error), hint: 'Stop dev with Ctrl-C, and run it again.' }
					: { severity: 'warning', message: 'The PHP server stopped. Restarting it.' },
			]),
	});
	const stopFollowing = followLog(folder, themes, show);
	const stop = (): Promise<void> => (stopFollowing(), site.stop());
	try {
		const refusals = await activatePlugins(site, plan.plugins, signal);
		show(await placeSettings(configFiles, [...plan.warnings, ...refusals]));
		show(await fillSite(site, plan, signal));
	} catch (error) {
		await stop();
		throw error;
	}
	return { ...site, stop };
}
