import path from 'node:path';
import { locator } from '../checks/locate.ts';
import { type Diagnostic, positionAt } from '../disk/diagnostic.ts';
import { LIMITS } from '../disk/limits.ts';
import { isWithin, relativePath } from '../disk/paths.ts';
import { readText } from '../disk/text.ts';
import type { Run } from '../engine/run.ts';
import type { Release } from '../release/release-file.ts';
import type { Frame } from '../site/trace.ts';

/** The release, and the folder that WordPress has unpacked it to. */
export interface Installed {
	release: Release;
	folder: string;
}

/** A place in the release. For a built file, `quote` is text by which to find the place in its sources. */
export interface Place {
	path?: string;
	line?: number;
	quote?: string;
}

/** Something that went wrong on the site. */
export interface Fault extends Place, Pick<Diagnostic, 'severity' | 'message' | 'hint' | 'setting'> {
	/** The label of the visit that showed it. */
	address: string;
}

export const placeOf = (frame: Frame | undefined, { folder }: Installed): Place =>
	frame && isWithin(folder, frame.file) ? { path: relativePath(folder, frame.file), line: frame.line } : {};

/** The first place in the release's code that has one of these texts, trying each text in turn. */
export function findText({ release }: Installed, texts: string[]): Place | undefined {
	const isVendor = (file: string): number => Number(file.startsWith('vendor/'));
	const files = release.files
		.filter((file) => /\.(php|html|json|twig)$/.test(file.path) && file.size < LIMITS.textBytes)
		.sort((a, b) => isVendor(a.path) - isVendor(b.path))
		.map((file) => ({ path: file.path, code: readText(file.stored) }));
	for (const quote of texts) {
		const file = files.find(({ code }) => code.includes(quote));
		if (file) return { path: file.path, line: positionAt(file.code, file.code.indexOf(quote)).line, quote };
	}
	return undefined;
}

export const quoted = (word: string): string[] => [`'${word}'`, `"${word}"`];

/** One diagnostic for each fault, at the user's source, however many addresses showed it. */
export function diagnosticsFor(run: Run, { release, folder }: Installed, faults: Fault[]): Diagnostic[] {
	const groups = new Map<string, { fault: Fault; addresses: Set<string> }>();
	for (const fault of faults) {
		const key = [fault.message, fault.path, fault.line, fault.setting].join();
		groups.set(key, { fault, addresses: (groups.get(key)?.addresses ?? new Set<string>()).add(fault.address) });
	}
	const locate = locator(run, release);
	return [...groups.values()].map(({ fault, addresses }) => {
		const { severity, hint, setting } = fault;
		const [first, ...more] = [...addresses].sort((a, b) => a.length - b.length || (a < b ? -1 : 1));
		// The site is gone by the time that this is read, so its folders would only be in the way.
		const said = [folder, path.join(folder, '../../..'), `/wordpress/wp-content/themes/${release.slug}`].reduce(
			(text, prefix) => text.replaceAll(`${prefix}/`, '').replaceAll(`${prefix}\\`, ''),
			fault.message,
		);
		const message = `${said.replace(/\.$/, '')}. Seen at ${first}${more.length > 0 ? ` and ${more.length} more` : ''}.`;
		return { severity, ...locate({ ...fault, rule: 'missing-file' }), message, hint, setting };
	});
}
