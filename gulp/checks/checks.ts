import { headerField } from '../config/header.ts';
import type { Diagnostic } from '../disk/diagnostic.ts';
import { didYouMean } from '../disk/suggest.ts';
import type { Run } from '../engine/run.ts';
import { TOKEN_RULES } from '../extensions/tokens/rules.ts';
import { AUDITS } from '../i18n/audits.ts';
import { UNCHECKED } from '../parsers/php/parse.ts';
import type { Release } from '../release/release-file.ts';
import { inspectFiles, loadsIn } from './inspect.ts';
import { locator } from './locate.ts';
import { type Finding, MOST_SHOWN, RULES } from './rules.ts';
import { checkAutoloading } from './theme/autoloading.ts';
import { checkFiles } from './theme/files.ts';
import { checkHeader, stylesheetOf, themeInfoOf } from './theme/header.ts';
import { checkLandmarks } from './theme/landmarks.ts';
import { checkOutput, checkReferences } from './theme/references.ts';
import { checkScreenshot } from './theme/screenshot.ts';
import { checkCuts, checkDuplicates } from './theme/symbols.ts';
import { checkUnbuilt } from './theme/unbuilt.ts';
import { checkHandles, checkPhpVersion } from './theme/versions.ts';

/** `check.rules` also switches off the audits of `pot`. */
const RULE_NAMES = [...Object.keys(RULES), ...Object.keys(AUDITS), ...TOKEN_RULES];

const unknownRule = async (name: string): Promise<Diagnostic> => ({
	severity: 'warning',
	setting: `check.rules.${name}`,
	message: `Unknown rule "${name}" in check.rules has no effect.`,
	hint: (await didYouMean(name, RULE_NAMES)) ?? 'The name of a rule is shown in brackets after its message.',
});

function abridged(findings: Finding[]): Finding[] {
	const counts = new Map<string, number>();
	return findings.flatMap((finding) => {
		const key = `${finding.rule} ${finding.path}`;
		const earlier = counts.get(key) ?? 0;
		counts.set(key, earlier + 1);
		if (earlier !== MOST_SHOWN) return earlier < MOST_SHOWN ? finding : [];
		return { ...finding, message: `${finding.message} Any more of this kind in this file are not shown.` };
	});
}

/** Adds to the run's diagnostics what would break a site, and what the theme directory would reject. */
export async function checkRelease(run: Run, release: Release): Promise<void> {
	const { rules: switches, profile } = run.project.config.check;
	const unknown = Object.keys(switches).filter((name) => !RULE_NAMES.includes(name));
	run.diagnostics.push(...(await Promise.all(unknown.map(unknownRule))));

	const { text: header } = stylesheetOf(release);
	const shipped = release.files.map(({ path }) => path);
	const traits = themeInfoOf(run.project, { ...release, parent: headerField(header, 'Template') }, shipped);
	const facts = await inspectFiles(run, release, traits);
	const loads = await loadsIn(run, release, facts);
	const { findings: unbuilt, explained, parts } = await checkUnbuilt(run, release, facts, loads);
	const unexplained = loads.loads.map((load) => ({
		...load,
		paths: load.paths.filter((name) => !explained.has(name)),
	}));
	const findings = [
		...unbuilt,
		...[...facts].flatMap(([path, file]) => file.findings.map((finding) => ({ ...finding, path }))),
		...checkHeader(release, traits),
		...checkFiles(release, traits),
		...checkScreenshot(release),
		...checkLandmarks(facts, traits),
		...checkReferences(release, facts, { ...loads, loads: unexplained }, traits).filter(
			({ path = '' }) => !parts.includes(path),
		),
		...checkOutput(facts, loads),
		...checkDuplicates(release, facts, new Set(loads.always)),
		...(await checkCuts(run, release, facts)),
		...checkPhpVersion(facts, loads, headerField(header, 'Requires PHP')),
		...checkHandles(run.project, facts, headerField(header, 'Requires at least')),
		...checkAutoloading(release, facts, traits),
	];

	for (const { path, source: file } of release.files) {
		if (facts.get(path)?.isUnchecked) run.diagnostics.push({ ...UNCHECKED, file });
	}
	const locate = locator(run, release);
	for (const finding of abridged(findings)) {
		const { rule, message } = finding;
		const { severity, hint, classicOnly, directoryOnly } = RULES[rule];
		const isOn = switches[rule] ?? !(directoryOnly && profile === 'client');
		if (!isOn || (classicOnly && traits.isBlockTheme)) continue;
		const place = locate(finding);
		if (place) run.diagnostics.push({ severity, ...place, message, hint: finding.hint ?? hint, rule });
	}
}
