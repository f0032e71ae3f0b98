// What goes wrong on the site, and how it becomes a diagnostic at the user's source.
import path from 'node:path';
import { createLocator } from '../checks/locate.ts';
import { VERIFY_RULES } from '../checks/rules/verify.ts';
import type { Diagnostic } from '../disk/diagnostic.ts';
import { type RuleFinding, toDiagnostics } from '../engine/findings.ts';
import type { Run } from '../engine/run.ts';
import type { Release } from '../release/release-file.ts';

/** The release, and the folder that WordPress has unpacked it to. */
export interface Installed {
	release: Release;
	folder: string;
}

export interface SiteFinding extends RuleFinding {
	rule: keyof typeof VERIFY_RULES;
	/** The label of the visit that showed it. */
	address: string;
}

/** In the release. */
export type ShippedLocation = Pick<SiteFinding, 'file' | 'line' | 'quote'>;

export const quoted = (word: string): string[] => [`'${word}'`, `"${word}"`];

/** One diagnostic for each finding, however many addresses showed it. */
export function diagnosticsFor(run: Run, { release, folder }: Installed, findings: SiteFinding[]): Diagnostic[] {
	const groups = new Map<string, { finding: SiteFinding; addresses: Set<string> }>();
	for (const finding of findings) {
		const key = [finding.message, finding.file, finding.line, finding.setting].join();
		groups.set(key, { finding, addresses: (groups.get(key)?.addresses ?? new Set<string>()).add(finding.address) });
	}
	const merged = [...groups.values()].map(({ finding, addresses }) => {
		const [first, ...more] = [...addresses].sort((a, b) => a.length - b.length || (a < b ? -1 : 1));
		// The site is gone by the time that this is read, so its folders would only be in the way.
		const said = [folder, path.join(folder, '../../..'), `/wordpress/wp-content/themes/${release.slug}`].reduce(
			(text, prefix) => text.replaceAll(`${prefix}/`, '').replaceAll(`${prefix}\\`, ''),
			finding.message,
		);
		const message = `${said.replace(/\.$/, '')}. Seen at ${first}${more.length > 0 ? ` and ${more.length} more` : ''}.`;
		return { ...finding, message };
	});
	const locate = createLocator(run, release.files);
	return Object.entries(VERIFY_RULES).flatMap(([name, rule]) => {
		const own = merged.filter((finding) => finding.rule === name);
		return toDiagnostics(run.project, name, rule, own, locate);
	});
}
