import path from 'node:path';
import { checkInPlace } from '../../checks/checks.ts';
import { themeJson } from '../../checks/rules/theme.ts';
import { isFile, isFolder, relativePath } from '../../disk/paths.ts';
import { severityOf } from '../../engine/findings.ts';
import type { Run } from '../../engine/run.ts';
import { filesMatching } from '../../engine/user-files.ts';

/** Nothing compiles theme.json and the style variations, and WordPress drops a broken one whole. */
export async function checkThemeJson(run: Run): Promise<void> {
	const name = 'theme-json';
	if (!severityOf(run.project, name, themeJson)) return;
	const { theme } = run.project.paths;
	const isBlockTheme = isFolder(path.join(theme, 'templates'));
	const variations = isBlockTheme ? filesMatching(run, path.join(theme, 'styles'), '**/*.json') : [];
	const paths = [path.join(theme, 'theme.json'), ...variations].filter(isFile).map((file) => relativePath(theme, file));
	if (paths.length > 0) await checkInPlace(run, { name, paths, isBlockTheme }, [{ name, check: themeJson }]);
}
