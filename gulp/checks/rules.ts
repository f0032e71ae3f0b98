interface Rule {
	/** An error would break a site. A warning is a dead reference, or what the theme directory would reject. */
	severity: 'error' | 'warning';
	hint: string;
	/** Block themes are exempt. */
	classicOnly?: boolean;
	/** Only the theme directory asks for it, so the "client" profile drops it. */
	directoryOnly?: boolean;
}

const error = (hint: string): Rule => ({ severity: 'error', hint });
const warning = (hint: string): Rule => ({ severity: 'warning', hint });
const directory = (hint: string): Rule => ({ ...warning(hint), directoryOnly: true });
const classic = (hint: string): Rule => ({ ...directory(hint), classicOnly: true });

/** Every release check, under its name in `check.rules`. docs/checks.md describes them. */
export const RULES = {
	'php-syntax': error('If PHP itself accepts the file, list it in check.acceptPhp.'),
	'style-header': error('Start style.css with a comment that has a line such as "Theme Name: Blue Heron".'),
	'index-template': error('Add index.php, or templates/index.html for a block theme, or name a parent in "Template".'),
	'block-name': error('Each half starts with a letter and has only a-z, 0-9 and "-". Change it, or theme.slug.'),
	'theme-json': error('WordPress reads it as strict JSON in UTF-8: no comments, trailing commas or byte-order mark.'),
	autoload: error('The namespace, folders, file and class must agree, in upper and lower case too.'),
	'missing-include': error('Correct the path, or put the line between "// @dev-only:start" and "// @dev-only:end".'),
	'duplicate-name': error('Give one of them another name.'),
	'dev-only': error('Move this into a dev-only block too, or move the declaration out of its block.'),

	'missing-file': warning('Correct the path. On most servers, upper and lower case differ.'),
	'unbuilt-sources': warning(
		'"themewright init" works out the config that builds them. If the live site compiles them, list them in check.builtOnSite.',
	),
	'theme-folder': warning('Use get_theme_file_uri() in PHP, and a relative address in CSS.'),
	'text-domain': warning('Pass the Text Domain of style.css, as a plain string.'),
	'byte-order-mark': warning('Save the file as UTF-8 without a byte-order mark.'),
	'stray-output': warning('Remove the closing "?>", and anything before the first "<?php".'),
	'php-version': warning('Raise "Requires PHP" in style.css, or load the file only after a test of PHP_VERSION.'),
	'script-handle': warning(
		'WordPress drops a script that needs one it lacks. Correct the name, or raise "Requires at least".',
	),
	malware: warning('If you did not write this, compare the file with a copy that you trust.'),

	'required-header': directory('Add it to the comment at the top of style.css.'),
	'update-uri': directory('Remove it, or switch this rule off for a theme that is updated from elsewhere.'),
	'theme-uri': directory('Link to a page of your own about the theme, or remove the line.'),
	'theme-tags': directory('Remove the tag, or add templates/index.html.'),
	'theme-slug': directory('Set theme.name and theme.slug so that they agree.'),
	'required-file': directory('Add it at the top of the theme.'),
	screenshot: directory('Save a picture of 1200 x 900 pixels as screenshot.png or screenshot.jpg.'),
	'forbidden-file': directory('Rename it, or leave it out with export.exclude.'),
	'line-endings': directory('Save the file with one kind of line ending.'),
	'required-markup': classic('WordPress and plugins rely on it. Add it to the template that it belongs in.'),
	'theme-support': classic('Call add_theme_support() for it on after_setup_theme.'),
	'forbidden-function': directory('Hosts often disable it, and reviewers take it for hidden code. Do without it.'),
	'plugin-territory': directory('Move it to a plugin, so that it outlasts a change of theme.'),
	'old-constant': classic('Use get_template_directory() and its kin, or the arguments of add_theme_support().'),
	escaping: directory('Wrap the call in esc_url().'),
	'customizer-sanitize': classic('Give it a "sanitize_callback", such as "sanitize_text_field".'),
	'nav-menu': classic('Register a location with register_nav_menus(), and pass it as "theme_location".'),
	widgets: classic('Call register_sidebar() on widgets_init, and show it with dynamic_sidebar().'),
	advertising: directory('Remove it. A theme may not carry its own advertising or affiliate ids.'),
	cdn: directory('Ship the file with the theme: install it from npm and import it, or put it in assets/static/.'),
	'non-gpl-source': directory('Use pictures and icons under the GPL or a compatible licence, such as CC0.'),
	spelling: directory('Write "WordPress".'),
	underscores: classic('Replace it with words and links of your own.'),
} satisfies Record<string, Rule>;

export type RuleName = keyof typeof RULES;

/** How many findings of one rule are shown for one file. More would bury the others. */
export const MOST_SHOWN = 20;

export interface Position {
	/** In the file as it ships. */
	line?: number;
	column?: number;
}

/** What a rule found. It becomes a diagnostic once its place in the sources is known. */
export interface Finding extends Position {
	rule: RuleName;
	message: string;
	/** The path in the zip, where the finding is not about the file in hand or the theme as a whole. */
	path?: string;
	/** The words at fault, by which a finding in a built file is traced to its source. */
	quote?: string;
	/** In place of the rule's own. */
	hint?: string;
}
