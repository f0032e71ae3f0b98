// What a classic theme must have somewhere, whichever file it is in.
import { is } from '../../parsers/php/nodes.ts';
import type { ThemeFacts, ThemeInfo } from '../facts.ts';
import type { Visit } from '../php/visit.ts';
import type { Finding } from '../rules.ts';

/** Each with the template that usually has it. */
const MARKUP = {
	'<!DOCTYPE html>': 'header.php',
	'<meta charset>': 'header.php',
	'language_attributes()': 'header.php',
	'wp_head()': 'header.php',
	'body_class()': 'header.php',
	'wp_body_open()': 'header.php',
	'wp_footer()': 'footer.php',
	'post_class()': 'single.php',
	'wp_link_pages()': 'single.php',
};
const SUPPORTS = ['automatic-feed-links', 'title-tag'];
const WIDGETS = ['register_sidebar()', 'dynamic_sidebar()', 'widgets_init'];

function landmarkAt({ node, up, calls }: Visit): string | undefined {
	if (is(node, 'identifier') && node.name === 'get_widgets') return 'dynamic_sidebar()';
	if (calls) return `${calls.replace(/^get_|(?<=sidebar)s$/, '')}()`;
	if (!is(node, 'string')) return undefined;
	// Features are often listed in an array and added in a loop, so the string alone counts.
	return up?.calls === 'do_action' ? `${node.value}()` : node.value;
}

export function landmarksIn(file: string, visits: Visit[], prose: string): Record<string, number> {
	const wanted = new Set([...Object.keys(MARKUP), ...SUPPORTS, ...WIDGETS]);
	const found: Record<string, number> = {};
	for (const visit of visits) {
		const name = landmarkAt(visit);
		if (name && wanted.has(name)) found[name] ??= visit.node.loc?.start.line ?? 1;
	}
	// To PHP's parser, the code in a Blade template is text.
	const isBlade = file.endsWith('.blade.php');
	return { ...(isBlade ? landmarksInTemplate(prose.replace(/\{\{--[^]*?--\}\}/g, '')) : tagsIn(prose)), ...found };
}

const tagsIn = (markup: string): Record<string, number> => ({
	...(/<!doctype\s+html/i.test(markup) && { '<!DOCTYPE html>': 1 }),
	...(/\bcharset\s*=/i.test(markup) && { '<meta charset>': 1 }),
});

/** What Timber offers in place of a function. */
const IN_TIMBER: Record<string, string> = {
	post_class: String.raw`\.(?:css_)?class\b`,
	wp_link_pages: String.raw`\bpost\.pagination\b`,
	dynamic_sidebar: String.raw`\bget_widgets\b`,
};

/** Twig and Blade name a function in many ways: `fn( 'wp_head' )`, `{{ body_class }}`, `@php(wp_head())`, `@wphead`. */
export function landmarksInTemplate(code: string): Record<string, number> {
	const found = tagsIn(code);
	for (const landmark of [...Object.keys(MARKUP), ...SUPPORTS, ...WIDGETS].filter((one) => !one.startsWith('<'))) {
		const name = landmark.replace('()', '');
		const forms = [`\\b(?:get_)?${name}\\b`, `@${name.replaceAll('_', '')}\\b`, IN_TIMBER[name] ?? []].flat();
		if (new RegExp(forms.join('|')).test(code)) found[landmark] = 1;
	}
	return found;
}

export function checkLandmarks(facts: ThemeFacts, { parent }: ThemeInfo): Finding[] {
	// What seems to be missing may be in the parent theme, or in a file that could not be read.
	if (parent || [...facts].some(([file, { classes }]) => file.endsWith('.php') && !classes)) return [];
	const placeOf = (name: string): Pick<Finding, 'path' | 'line'> | undefined => {
		for (const [path, { landmarks }] of facts) if (landmarks?.[name]) return { path, line: landmarks[name] };
		return undefined;
	};
	const orIndex = (file: string): string => (facts.has(file) ? file : 'index.php');
	const findings: Finding[] = [];
	for (const [name, usual] of Object.entries(MARKUP)) {
		if (!placeOf(name))
			findings.push({ rule: 'required-markup', path: orIndex(usual), message: `No template has ${name}.` });
	}
	for (const name of SUPPORTS) {
		const message = `The theme does not declare support for "${name}".`;
		if (!placeOf(name)) findings.push({ rule: 'theme-support', path: orIndex('functions.php'), message });
	}
	const [registered, shown, hooked] = WIDGETS.map(placeOf);
	const widgets = (place: typeof shown, message: string): number =>
		findings.push({ rule: 'widgets', ...place, message });
	if (shown && !registered) widgets(shown, 'This shows a sidebar, and the theme registers none.');
	if (registered && !shown) widgets(registered, 'This registers a sidebar, and no template shows one.');
	if (registered && !hooked) widgets(registered, 'This registers a sidebar, and nothing is hooked to widgets_init.');
	return findings;
}
