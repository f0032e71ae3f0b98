import { existsSync } from 'node:fs';
import path from 'node:path';
import { walk } from '../../disk/walk.ts';
import { hasOurSeal } from '../../run/ownership.ts';
import type { Run } from '../../run/run.ts';
import { isNeverSource } from '../../run/user-files.ts';
import { pipelinesOf } from './sources.ts';

const SEALED = { styles: /\.css(\.map)?$/, scripts: /\.(js|js\.map|asset\.php)$/ };

/** Records the sealed files in a task's folder, where the record has lost them, so that stale ones still go. */
export function recoverRecord(run: Run, task: keyof typeof SEALED): void {
	if (run.record.files(task).length > 0) return;
	const { paths } = run.project;
	const elsewhere = new Set(pipelinesOf(paths).map(({ src }) => src));
	walk(paths[task].dest, (found) => {
		const { file, kind, linksTo } = found;
		if (linksTo || isNeverSource(run, found) || elsewhere.has(file)) return false;
		if (kind === 'file' && SEALED[task].test(file) && hasOurSeal(file)) {
			run.record.set(file, { task, hash: run.fingerprints.hash(file) });
		}
		// Another theme or project inside this folder has outputs of its own.
		return kind === 'folder' && !['style.css', '.themewright'].some((name) => existsSync(path.join(file, name)));
	});
}
