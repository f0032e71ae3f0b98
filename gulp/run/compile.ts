import { copyWhole } from '../disk/write.ts';
import { isError } from '../project/diagnostic.ts';
import { relativePath } from '../project/paths.ts';
import { cachedAll, type Section } from './cached.ts';
import type { BuiltFile } from './outputs/output.ts';
import { hasOurSeal, mayReplace, removeOutputs } from './ownership.ts';
import { perRun, type Run } from './run.ts';
import type { Outcome, Unit } from './unit.ts';

interface Claim extends BuiltFile {
	source: string;
	fromCache: boolean;
}

/** Every output of the run so far, whatever its task, by lower-case path. */
const claimsOf = perRun(() => new Map<string, Claim>());

export const twoSources = (run: Run, output: string, first: string, second: string): string => {
	const [built, a, b] = [output, first, second].map((file) => relativePath(run.project.paths.root, file));
	return `${a} and ${b} would both be built to ${built}.`;
};

/** The outputs that no other source of this run wants too. */
function claimOutputs(run: Run, outcomes: Outcome<unknown>[]): Claim[] {
	const claims = claimsOf(run);
	const granted = new Set<Claim>();
	for (const { source, fromCache, outputs } of outcomes) {
		for (const output of outputs) {
			const claim = { ...output, source, fromCache };
			const rival = claims.get(output.path.toLowerCase());
			if (!rival || (rival.source === source && !granted.has(rival))) {
				claims.set(output.path.toLowerCase(), claim);
				granted.add(claim);
			} else if (rival.path !== output.path || rival.hash !== output.hash || !(rival.shared && output.shared)) {
				granted.delete(rival);
				const message = twoSources(run, output.path, rival.source, source);
				run.diagnostics.push({ severity: 'error', file: source, message, hint: 'Rename one of them.' });
			}
		}
	}
	return [...granted];
}

function writeOutputs(run: Run, task: string, claims: Claim[]): void {
	const pending: Claim[] = [];
	for (const claim of claims) {
		const { path: file, hash } = claim;
		if (run.fingerprints.hash(file) === hash) {
			const found = run.record.has(file) ? run.record.get(file)?.found : !hasOurSeal(file) || undefined;
			run.record.set(file, { task, hash, found });
		} else if (mayReplace(run, claim)) {
			run.record.set(file, { task, hash });
			pending.push(claim);
		} else {
			continue;
		}
		run.outputs.push({ file, size: claim.size, gzipSize: claim.gzipSize, fromCache: claim.fromCache });
	}
	// Recorded first, so that a killed run leaves no file that the next one takes for a user's.
	if (pending.length > 0) run.record.save();
	for (const { path: file, stored } of pending) {
		copyWhole(run.project.paths.state, file, stored);
		run.written.push(file);
	}
}

/**
 * Brings a task's outputs in the theme up to date: works on the units that changed, writes the bytes that differ, and
 * removes what the task wrote before and makes no more. A failed unit's earlier outputs stay.
 */
export async function compile<Data>(run: Run, section: Section, units: Unit<Data>[]): Promise<Outcome<Data>[]> {
	const outcomes = await cachedAll(run, { measure: true, ...section }, units);
	const claims = claimOutputs(run, outcomes);
	if (!run.diagnostics.some(isError)) {
		const stale = run.record.files(section.name).filter((file) => claimsOf(run).get(file.toLowerCase())?.path !== file);
		await removeOutputs(run, stale);
	}
	writeOutputs(run, section.name, claims);
	return outcomes;
}
