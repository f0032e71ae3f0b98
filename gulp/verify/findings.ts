// What goes wrong on the site, and how it becomes a diagnostic at the user's source.
import path from 'node:path';
import { createLocator } from '../checks/locate.ts';
import { VERIFY_RULES } from '../checks/rules/verify.ts';
import type { Probe, Rule } from '../config/extension-types.ts';
import { locateSettings } from '../config/layers.ts';
import type { Diagnostic, Location } from '../disk/diagnostic.ts';
import { type RuleFinding, toDiagnostics } from '../engine/findings.ts';
import { type Installed, type InstalledProject, ownerOf } from './installed.ts';

export interface SiteFinding extends RuleFinding {
	/** The name of a rule of ours, or a user's probe. */
	rule: keyof typeof VERIFY_RULES | Probe;
	/** The label of the visit that showed it. */
	address: string;
	/** A folder or file on the site, which says whose finding it is where it has no `file`. */
	about?: string;
	/** Of the browser's window. */
	width?: number;
	/** For a script's line: the lines that called it, for when it turns out to be in a bundled package. */
	callers?: ShippedLocation[];
	/** Of the repeats of a finding, the heaviest is shown. */
	weight?: number;
}

/** On the site. */
export type ShippedLocation = Pick<SiteFinding, 'file' | 'line' | 'column' | 'quote'>;

export const quoted = (word: string): string[] => [`'${word}'`, `"${word}"`];

function grouped<Item>(items: Item[], keyOf: (item: Item) => unknown[]): [Item, ...Item[]][] {
	const groups = new Map<string, [Item, ...Item[]]>();
	for (const item of items) {
		const key = JSON.stringify(keyOf(item));
		if (!groups.get(key)?.push(item)) groups.set(key, [item]);
	}
	return [...groups.values()];
}

const keyOf = ({ message, file, line, setting }: SiteFinding): unknown[] => [message, file, line, setting];

function whereSeen(repeats: SiteFinding[]): string {
	const addresses = new Set(repeats.map(({ address }) => address));
	const [first, ...more] = [...addresses].sort((a, b) => a.length - b.length || (a < b ? -1 : 1));
	const [width, ...otherWidths] = new Set(repeats.map((finding) => finding.width));
	const only = width && otherWidths.length === 0 ? `, ${width} px wide` : '';
	return `Seen at ${first}${more.length > 0 ? ` and ${more.length} more` : ''}${only}.`;
}

/** One diagnostic for each finding, however many addresses showed it. The files are named as in the project's zip. */
async function diagnosticsFor(
	{ run, release, folder }: InstalledProject,
	content: string,
	findings: SiteFinding[],
): Promise<Diagnostic[]> {
	const locate = createLocator(run, release.files);
	// The site is gone by the time that this is read, so its folders would only be in the way.
	const folders = [path.join(content, folder), path.dirname(content), `/wordpress/wp-content/${folder}`];
	const shortened = (message: string): string =>
		folders.reduce((text, prefix) => text.replaceAll(`${prefix}/`, '').replaceAll(`${prefix}\\`, ''), message);

	const rules: [string, Rule][] = [VERIFY_RULES, ...run.project.extensions.map(({ probes }) => probes)].flatMap(
		(group) => Object.entries<Rule>(group),
	);
	async function trace(finding: SiteFinding, rule: Rule): Promise<Location | undefined> {
		for (const candidate of [finding, ...(finding.callers ?? [])]) {
			const location = await locate(candidate, rule);
			if (!location?.file || !run.record.has(location.file)) return location;
		}
		return locate(finding, rule);
	}

	const diagnostics: Diagnostic[] = [];
	for (const [name, rule] of rules) {
		const own = findings.filter((one) => (typeof one.rule === 'string' ? VERIFY_RULES[one.rule] : one.rule) === rule);
		// Traced before they are merged, since a stylesheet and its RTL stylesheet lead to one line.
		const traced: SiteFinding[] = [];
		for (const repeats of grouped(own, (one) => [...keyOf(one), one.column, one.quote, one.callers])) {
			const location = await trace(repeats[0], rule);
			if (location) traced.push(...repeats.map((one) => ({ ...one, line: undefined, column: undefined, ...location })));
		}
		const merged = grouped(
			traced.sort((a, b) => (b.weight ?? 0) - (a.weight ?? 0)),
			keyOf,
		).map((repeats) => ({
			...repeats[0],
			message: `${shortened(repeats[0].message).replace(/\.$/, '')}. ${whereSeen(repeats)}`,
		}));
		diagnostics.push(
			...(await toDiagnostics(run.project, name, rule, merged, ({ file, line, column }) => ({ file, line, column }))),
		);
	}
	return locateSettings(run.project.configFiles, diagnostics);
}

/** Gives each finding to the run of the project that it is about. */
export async function reportFindings(installed: Installed, findings: SiteFinding[]): Promise<void> {
	// Only its own project knows a user's probe.
	const whose = ({ rule, file, about }: SiteFinding): InstalledProject =>
		(typeof rule === 'string' ? ownerOf(installed, file) : undefined) ??
		ownerOf(installed, `${about}/`) ??
		installed.projects[0];
	for (const project of installed.projects) {
		const isOwn = ({ file }: ShippedLocation): boolean => ownerOf(installed, file) === project;
		const inZip = <One extends ShippedLocation>(one: One): One =>
			isOwn(one)
				? { ...one, file: one.file?.slice(project.folder.length + 1) }
				: { ...one, file: undefined, line: undefined, column: undefined };
		const own = findings
			.filter((one) => whose(one) === project)
			.map((one) => ({ ...inZip(one), callers: one.callers?.filter(isOwn).map(inZip) }));
		project.run.diagnostics.push(...(await diagnosticsFor(project, installed.content, own)));
	}
}
