import { existsSync } from 'node:fs';
import path from 'node:path';
import { walk } from '../disk/walk.ts';
import { hasOurSignature } from '../engine/ownership.ts';
import type { Run } from '../engine/run.ts';
import { isNeverSource } from '../engine/user-files.ts';
import { TYPES } from './types.ts';

/** Records the sealed files in the folders of a task, or of all, where the record has lost them, so that stale ones still go. */
export function recoverRecord(run: Run, only?: string): void {
	const { pipelines } = run.project;
	const elsewhere = new Set(pipelines.map(({ src }) => src));
	const lost = pipelines.filter(
		({ type }) => (only ?? TYPES[type].task) === TYPES[type].task && run.record.files(TYPES[type].task).length === 0,
	);
	for (const { type, dest } of lost) {
		const { task, names } = TYPES[type];
		if (!names) continue;
		walk(dest, (found) => {
			const { file, kind, linksTo } = found;
			if (linksTo || isNeverSource(run, found) || elsewhere.has(file)) return false;
			if (kind === 'file' && names.signed.test(file) && hasOurSignature(file)) {
				run.record.set(file, { task, hash: run.fingerprints.hash(file) });
			}
			// Another theme or project inside this folder has outputs of its own.
			return kind === 'folder' && !['style.css', '.themewright'].some((name) => existsSync(path.join(file, name)));
		});
	}
}
