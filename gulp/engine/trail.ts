import { type Diagnostic, diagnosticsOf } from '../disk/diagnostic.ts';
import type { Output } from './outputs/output.ts';
import type { FolderRead, Result } from './unit.ts';

/** What the steps of a unit have read, made and found so far. */
export interface Trail {
	reads: Set<string>;
	folders: FolderRead[];
	outputs: Output[];
	diagnostics: Diagnostic[];
}

/** The result of steps that leave a trail. One that throws keeps what was read, so that `watch` sees the mending. */
export async function withTrail<Data>(steps: (trail: Trail) => Promise<Data>): Promise<Result<Data>> {
	const trail: Trail = { reads: new Set(), folders: [], outputs: [], diagnostics: [] };
	try {
		return { ...trail, data: await steps(trail) };
	} catch (error) {
		return { ...trail, diagnostics: [...trail.diagnostics, ...diagnosticsOf(error)] };
	}
}
