// What a classic theme must have somewhere, whichever file it is in.
import { type Check, type CheckContext, type Finding, php, type PhpVisit } from '../../api/checks.ts';
import { ownFiles, proseOf } from './text.ts';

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

/** The first line of each required call, hook or tag that a file has. */
type Lines = Record<string, number>;

function requiredAt({ node, parent, calls }: PhpVisit): string | undefined {
	if (php.is(node, 'identifier') && node.name === 'get_widgets') return 'dynamic_sidebar()';
	if (calls) return `${calls.replace(/^get_|(?<=sidebar)s$/, '')}()`;
	if (!php.is(node, 'string')) return undefined;
	// Features are often listed in an array and added in a loop, so the string alone counts.
	return parent?.calls === 'do_action' ? `${node.value}()` : node.value;
}

function callsInPhp(file: string, visits: readonly PhpVisit[], prose: string): Lines {
	const wanted = new Set([...Object.keys(MARKUP), ...SUPPORTS, ...WIDGETS]);
	const found: Lines = {};
	for (const visit of visits) {
		const name = requiredAt(visit);
		if (name && wanted.has(name)) found[name] ??= visit.node.loc?.start.line ?? 1;
	}
	// To PHP's parser, the code in a Blade template is text.
	const isBlade = file.endsWith('.blade.php');
	return { ...(isBlade ? callsInTemplate(prose.replace(/\{\{--[^]*?--\}\}/g, '')) : tagsIn(prose)), ...found };
}

const tagsIn = (markup: string): Lines => ({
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
function callsInTemplate(code: string): Lines {
	const found = tagsIn(code);
	for (const call of [...Object.keys(MARKUP), ...SUPPORTS, ...WIDGETS].filter((one) => !one.startsWith('<'))) {
		const name = call.replace('()', '');
		const forms = [`\\b(?:get_)?${name}\\b`, `@${name.replaceAll('_', '')}\\b`, IN_TIMBER[name] ?? []].flat();
		if (new RegExp(forms.join('|')).test(code)) found[call] = 1;
	}
	return found;
}

/** The three rules share this one reading of a file. `null` stands for PHP that could not be read. */
const readsCalls: Check<Lines | null> = {
	filter: ownFiles('php twig'),
	eachFile({ file, release }) {
		if (release.isBlockTheme || release.parent) return undefined;
		if (/\.twig$/i.test(file.path)) return callsInTemplate(file.code());
		const visits = file.php()?.visits;
		return visits ? callsInPhp(file.path, visits, proseOf(file)) : null;
	},
};

type Context = CheckContext<Lines | null>;

/** What seems to be missing may be in the parent theme, or in a file that could not be read. */
const canTell = ({ release, results }: Context): boolean =>
	!release.isBlockTheme && !release.parent && ![...results.values()].includes(null);

function firstUse({ results }: Context, name: string): Pick<Finding, 'file' | 'line'> | undefined {
	for (const [file, lines] of results) if (lines?.[name]) return { file, line: lines[name] };
	return undefined;
}

function reportMissing(context: Context, name: string, usual: string, message: string): void {
	if (canTell(context) && !firstUse(context, name))
		context.report({ file: context.results.has(usual) ? usual : 'index.php', message });
}

export const requiredMarkup: Check<Lines | null> = {
	description:
		'No doctype, charset, `language_attributes()`, `wp_head()`, `body_class()`, `wp_body_open()`, `wp_footer()`, `post_class()` or `wp_link_pages()` in PHP, Twig or Blade. Classic themes only.',
	hint: 'WordPress and plugins rely on it. Add it to the template that it belongs in.',
	...readsCalls,
	run(context) {
		for (const [name, usual] of Object.entries(MARKUP)) reportMissing(context, name, usual, `No template has ${name}.`);
	},
};

export const themeSupport: Check<Lines | null> = {
	description: 'No support for `automatic-feed-links` or `title-tag`. Classic themes only.',
	hint: 'Call add_theme_support() for it on after_setup_theme.',
	...readsCalls,
	run(context) {
		for (const name of SUPPORTS)
			reportMissing(context, name, 'functions.php', `The theme does not declare support for "${name}".`);
	},
};

export const widgets: Check<Lines | null> = {
	description:
		'`register_sidebar()` or `dynamic_sidebar()` without the other, or no `widgets_init` hook. Classic themes only.',
	hint: 'Call register_sidebar() on widgets_init, and show it with dynamic_sidebar().',
	...readsCalls,
	run(context) {
		if (!canTell(context)) return;
		const { report } = context;
		const [registered, shown, hooked] = WIDGETS.map((name) => firstUse(context, name));
		if (shown && !registered) report({ ...shown, message: 'This shows a sidebar, and the theme registers none.' });
		if (registered && !shown)
			report({ ...registered, message: 'This registers a sidebar, and no template shows one.' });
		if (registered && !hooked)
			report({ ...registered, message: 'This registers a sidebar, and nothing is hooked to widgets_init.' });
	},
};
