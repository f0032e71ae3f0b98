import type { Run } from '../engine/run.ts';
import { series } from './graph.ts';
import { task } from './task.ts';

// Each is a series, so that it runs once however many projects share the site.

export const snapshot = task(
	'snapshot',
	'Save the embedded site: --to FILE.zip for a colleague, or --to FILE.xml for a live site.',
	series(async (run: Run) => (await import('../site/content/snapshot.ts')).snapshotSite(run)),
);

export const restore = task(
	'restore',
	'Load a snapshot or a WordPress export into the embedded site: --from FILE.',
	series(async (run: Run) => (await import('../site/content/restore.ts')).restoreSite(run)),
);
