import { existsSync, readdirSync } from 'node:fs';
import path from 'node:path';
import { isFolder, isWithin } from '../../disk/paths.ts';
import type { Run } from '../../engine/run.ts';
import { isReleaseOutput } from './earlier-releases.ts';

/** A folder with a style.css is a release that another tool made. */
const isOfTheme = (file: string): boolean =>
	!isReleaseOutput(file) && (isFolder(file) ? !existsSync(path.join(file, 'style.css')) : /\.(php|css|js)$/.test(file));

/** Whether paths.dist is a folder of the theme that is left out whole. It is not where assets are built into it. */
export function leavesDistOut({ project: { paths, pipelines }, diagnostics }: Run): boolean {
	const { theme, dist } = paths;
	if (!isWithin(theme, dist) || pipelines.some(({ dest }) => isWithin(dist, dest))) return false;
	const names = isFolder(dist) ? readdirSync(dist).filter((name) => !name.startsWith('.')) : [];
	const strays = names.map((name) => path.join(dist, name)).filter(isOfTheme);
	const code = strays.find((file) => file.endsWith('.php'));
	if (strays.length > 0) {
		diagnostics.push({
			severity: code ? 'error' : 'warning',
			file: code ?? strays[0],
			message: 'This is in the folder that releases go to, so it cannot ship.',
			hint: 'If the theme needs it, set paths.dist to another folder, such as "release".',
		});
	}
	return true;
}
