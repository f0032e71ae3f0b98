import { setTimeout as sleep } from 'node:timers/promises';
import type { Project } from '../../config/project.ts';
import { diagnosticsOf } from '../../disk/diagnostic.ts';
import { statOf } from '../../disk/paths.ts';
import type { Session } from './session.ts';

/** The project, once its config can be read. A mistake that is at no line of a file, such as a wrong flag, is thrown. */
export async function onceMended({ reopen, signal }: Session, show: (error: unknown) => unknown): Promise<Project> {
	for (;;) {
		const started = Date.now();
		try {
			return await reopen();
		} catch (error) {
			const files = diagnosticsOf(error).flatMap(({ file, line }) => (file && line ? file : []));
			if (files.length === 0) throw error;
			const stamps = (): (number | undefined)[] => files.map((file) => statOf(file)?.ctimeMs);
			const before = stamps();
			// It may have been mended while it was being read.
			if (before.some((stamp = 0) => stamp >= started && stamp <= Date.now())) continue;
			show(error);
			console.log('\nWaiting for the config to be mended. Ctrl-C stops.');
			while (stamps().join() === before.join()) await sleep(200, undefined, { signal });
		}
	}
}
