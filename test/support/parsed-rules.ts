/** The rules that Chromium reads from a sheet. It keeps some values as written, so those are given as their tokens. */
export const parsedRules = (page, css) =>
	page.evaluate(async (text) => {
		const TOKEN =
			/\\[\da-f]{1,6}\s?|\\.|"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'|url\((?!["'\s])(?:\\.|[^)\\])*\)|\/\*.*?\*\/|\s+|./gis;
		const isGap = (token) => /^(\s|\/\*)/.test(token);
		const tidy = (rule) => {
			const tokens = rule.cssText.match(TOKEN).filter((token, at, all) => !(isGap(token) && isGap(all[at + 1] ?? '')));
			const isLoose = (at) => /^[(,/:]$/.test(tokens[at - 1]) || /^[),/;]$/.test(tokens[at + 1]);
			return tokens.map((token, at) => (isGap(token) ? (isLoose(at) ? '' : ' ') : token)).join('');
		};
		const isGroup = (rule) => rule instanceof CSSConditionRule || rule instanceof CSSLayerBlockRule;
		const flat = ({ cssRules }, around) =>
			[...cssRules].flatMap((rule) => {
				if (isGroup(rule)) return flat(rule, `${around}@${rule.conditionText ?? rule.name} `);
				return rule instanceof CSSStyleRule && rule.style.length + rule.cssRules.length === 0
					? []
					: around + tidy(rule);
			});
		return flat(await new CSSStyleSheet().replace(text), '');
	}, css);
