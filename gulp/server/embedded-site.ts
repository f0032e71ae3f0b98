import { readFileSync } from 'node:fs';
import path from 'node:path';
import { messageOf, UserError, type Diagnostic } from '../project/diagnostic.ts';
import { themeField } from '../project/header.ts';
import { isFile, relativePath } from '../project/paths.ts';
import type { Project } from '../project/project.ts';
import { readText } from '../project/text.ts';
import { createProgress } from '../run/report/progress.ts';
import { showDiagnostics } from '../run/report/show-diagnostics.ts';
import { findCore } from '../wordpress/core.ts';
import { followLog } from '../wordpress/debug-log.ts';
import { runPhp } from '../wordpress/run-php.ts';
import { contentFolder, phpFile } from '../wordpress/site-files.ts';
import { startSite, type Site } from '../wordpress/site.ts';

const isTheme = (folder: string): boolean => isFile(path.join(folder, 'style.css'));

/** The theme, and its parent unless WordPress has that installed, by the names to mount them under. */
function themesToMount(project: Project, installed: string[]): Record<string, string> {
	const { theme, root } = project.paths;
	const name = path.basename(theme);
	const parent = themeField(project, 'Template');
	if (!parent) return { [name]: theme };

	const child = { [name === parent ? `${name}-child` : name]: theme };
	const isName = /^[^./\\][^/\\]*$/.test(parent);
	const places = isName ? [theme, root].map((folder) => path.join(folder, '..', parent)) : [];
	const found = places.find((place) => place !== theme && isTheme(place));
	if (found) return { ...child, [parent]: found };
	if (isName && installed.some((content) => isTheme(path.join(content, 'themes', parent)))) return child;

	const file = path.join(theme, 'style.css');
	throw new UserError({
		file,
		line:
			readText(file)
				.split('\n')
				.findIndex((line) => /Template:/i.test(line)) + 1,
		message: `The parent theme "${parent}" is missing.`,
		hint: isName
			? `Put it beside this theme, in ${relativePath(root, places[0] ?? '')}.`
			: "Template is the name of the parent's folder.",
	});
}

/** Starts the project's own WordPress with the theme active, and shows what goes wrong in it until it is stopped. */
export async function startEmbeddedSite(project: Project, signal: AbortSignal): Promise<Site> {
	const { paths, env, config } = project;
	const { core: setting, runtime, phpVersion } = config.dev.wordpress;
	const show = (diagnostics: Diagnostic[]): void => showDiagnostics(diagnostics, paths.root, env);
	const installer = { env, signal, onProgress: createProgress(env).say };
	const folder = path.join(paths.state, 'site');

	const core = await findCore(setting, paths.root, installer);
	if (core.warning) show([{ severity: 'warning', message: core.warning }]);
	const themes = themesToMount(project, [contentFolder(folder), path.join(core.folder, 'wp-content')]);
	const site = await startSite({
		...installer,
		folder,
		themes,
		core: core.folder,
		online: !core.isFromNpm,
		runtime: runtime === 'auto' ? undefined : runtime,
		phpVersion: phpVersion || undefined,
		onRestart: (error) =>
			show([
				error
					? { severity: 'error', message: messageOf(error), hint: 'Stop dev with Ctrl-C, and run it again.' }
					: { severity: 'warning', message: 'The PHP server stopped. Restarting it.' },
			]),
	});
	const stopFollowing = followLog(folder, themes, show);
	return { ...site, stop: () => (stopFollowing(), site.stop()) };
}

/** Adds the sample content, once. A theme whose PHP is broken gets it at a later start, and its error is in the log. */
export async function addSamples(site: Site): Promise<void> {
	if (!site.hasSamples) await runPhp(site, readFileSync(phpFile('samples.php'), 'utf8')).catch(() => undefined);
}
