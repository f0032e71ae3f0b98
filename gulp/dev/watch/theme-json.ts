import { readFileSync } from 'node:fs';
import path from 'node:path';
import { inspectJson } from '../../checks/json.ts';
import { isFile, isFolder, relativePath } from '../../disk/paths.ts';
import { decodeText } from '../../disk/text.ts';
import type { Run } from '../../engine/run.ts';
import { filesMatching } from '../../engine/user-files.ts';

/** Nothing compiles theme.json and the style variations, and WordPress drops a broken one whole. */
export async function checkThemeJson(run: Run): Promise<void> {
	const { paths, config } = run.project;
	if (config.check.rules['theme-json'] === false) return;
	const traits = {
		slug: '',
		textDomain: '',
		devFolders: [],
		isBlockTheme: isFolder(path.join(paths.theme, 'templates')),
	};
	const variations = traits.isBlockTheme ? filesMatching(run, path.join(paths.theme, 'styles'), '**/*.json') : [];
	for (const file of [path.join(paths.theme, 'theme.json'), ...variations].filter(isFile)) {
		run.reads.add(file);
		const { findings } = await inspectJson(relativePath(paths.theme, file), decodeText(readFileSync(file)), traits);
		run.diagnostics.push(...findings.map((finding) => ({ ...finding, severity: 'error' as const, file })));
	}
}
