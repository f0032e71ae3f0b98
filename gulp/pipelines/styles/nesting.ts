import type { Plugin, Rule } from 'postcss';
import { report, type Sheet } from './sheet.ts';

/** Sass joins `&__title` to its parent's name, and CSS does not. It comes after the plugins that would. */
export function checkNesting(sheet: Sheet): Plugin {
	const seen = new WeakSet<object>();
	const check = (rule: Rule): void => {
		const joined = /&[\w-]+/.exec(rule.selector.replace(/\\.|"[^"]*"|'[^']*'|\[[^\]]*\]/gs, '.'))?.[0];
		if (!joined || seen.has(rule.source ?? rule)) return;
		seen.add(rule.source ?? rule);
		const message = `CSS nesting does not join "${joined}" to the parent's name, so this rule will match nothing.`;
		const hint = 'Write the whole name, or install postcss-nested and add it to dev.styles.plugins.';
		report(sheet, rule, { severity: 'warning', message, hint });
	};
	// Nesting is flattened when the parent is visited.
	return { postcssPlugin: 'themewright-nesting', Rule: (parent) => void parent.walkRules(check) };
}
