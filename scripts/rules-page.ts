// docs/rules.md, from the registry of rules.
import { ruleGroups } from '../gulp/checks/registry.ts';
import type { Rule } from '../gulp/config/extension-types.ts';
import { BUILT_IN } from '../gulp/extensions/built-in.ts';

const INTRODUCTION = `A finding shows the name of its rule in brackets. An error fails the task, a warning fails it under \`--strict\`, and a note
never does. \`check.rules\` [switches a rule off or changes its severity](checks.md#changing-a-rule).`;

/** The heading and the first paragraph of each group. */
const GROUPS: Record<string, [string, string]> = {
	core: [
		'Any theme',
		'`check`, `verify` and `bundle` run these. An error would break a site, and a warning would leave something dead on it.',
	],
	directory: [
		'The theme directory',
		`These follow the REQUIRED level of Theme Check, the plugin that screens themes for WordPress.org. Passing them does not
guarantee acceptance. The profile \`client\` drops them.`,
	],
	tokens: [
		'Design tokens',
		'`watch` and `dev` run these too. [Design tokens](tokens.md) says what counts as declared.',
	],
	translations: ['Translations', "These are WP-CLI's audits. They run whenever [the POT is written](translations.md)."],
	verify: ['On a site', '[`verify`](verify.md) finds these in a fresh WordPress.'],
};

const conditions = ({ edition, profile }: NonNullable<Rule['warnsUnder']>): string =>
	[edition && `[edition ${edition}](checks.md#editions)`, profile && `the profile \`${profile}\``]
		.filter(Boolean)
		.join(' and ');

export function rulesPage(notice: string, table: (head: string[], rows: string[][]) => string): string {
	const sections = ruleGroups(BUILT_IN).flatMap(({ name, rules }) => {
		const [heading, text] = GROUPS[name] ?? [name];
		const rows = Object.entries(rules).map(([rule, { severity = 'warning', warnsUnder, description = '' }]) => [
			`\`${rule}\``,
			warnsUnder ? `note, or warning under ${conditions(warnsUnder)}` : severity,
			description,
		]);
		return [`## ${heading}`, text ?? [], table(['Rule', 'Severity', 'Finds'], rows)].flat();
	});
	return `${[notice, '# Rules', INTRODUCTION, ...sections].join('\n\n')}\n`;
}
