// From what a rule has found to what the user is told. The findings of every rule come through here.
import type { Finding, Rule, Severity } from '../config/extension-types.ts';
import type { Project } from '../config/project.ts';
import type { Diagnostic, Location } from '../disk/diagnostic.ts';

/** docs/rules.md is generated from these, so the description is Markdown. */
export interface BuiltInRule extends Rule {
	description: string;
}

/** A finding of ours may be about a key of the config. */
export type RuleFinding = Finding & Pick<Diagnostic, 'setting'>;

/** Where the user can correct a finding. There is nowhere for one that is not theirs to correct. */
export type Locate = (finding: Omit<Finding, 'message'>, rule: Rule) => Location | Promise<Location | undefined>;

/** How many findings of one rule are shown for one file. More would bury the others. */
export const MOST_SHOWN = 20;

/** The `check.edition` that `init` writes. A warning that is added after its release belongs to the next one. */
export const NEWEST_EDITION = 2;

/** The severity that a rule has in this project, or nothing where it is off. */
export function severityOf({ config, extensions, kind }: Project, name: string, rule: Rule): Severity | undefined {
	// A user's check replaces ours of the same name, so that a rule that we add later breaks nobody.
	const theirs = extensions.flatMap(({ checks, probes }) => [checks, probes]);
	if (theirs.some((rules) => Object.hasOwn(rules, name) && rules[name] !== rule)) return undefined;
	const { rules, profile, edition } = config.check;
	const { severity = 'warning', warnsUnder = {} } = rule;
	const setting = Object.hasOwn(rules, name) ? rules[name] : undefined;
	if (setting !== undefined) return setting === true ? severity : setting || undefined;
	if ((rule.profile ?? profile) !== profile || (rule.kind ?? kind) !== kind) return undefined;
	const warns = edition >= (warnsUnder.edition ?? 1) && (warnsUnder.profile ?? profile) === profile;
	return severity === 'warning' && !warns ? 'note' : severity;
}

export async function toDiagnostics(
	project: Project,
	name: string,
	rule: Rule,
	findings: readonly RuleFinding[],
	locate: Locate,
): Promise<Diagnostic[]> {
	const severity = severityOf(project, name, rule);
	if (!severity) return [];
	const counts = new Map<string | undefined, number>();
	// Several built files repeat one source: an RTL stylesheet, a minified copy, two entries that import it.
	const diagnostics = new Map<string, Diagnostic>();
	for (const finding of findings) {
		const { file, hint = rule.hint, setting } = finding;
		const earlier = counts.get(file) ?? 0;
		const location = earlier <= MOST_SHOWN && (await locate(finding, rule));
		if (!location) continue;
		counts.set(file, earlier + 1);
		const more = earlier === MOST_SHOWN ? ` Any more of this kind${file ? ' in this file' : ''} are not shown.` : '';
		const message = finding.message + more;
		const key = [location.file, location.line, location.column, setting, message].join();
		diagnostics.set(key, { severity, ...location, message, hint, rule: name, ...(setting && { setting }) });
	}
	return [...diagnostics.values()];
}
