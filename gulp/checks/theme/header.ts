import { readFileSync } from 'node:fs';
import path from 'node:path';
import { headerField, sourceTextDomain } from '../../config/header.ts';
import type { Project } from '../../config/project.ts';
import { positionAt } from '../../disk/diagnostic.ts';
import { decodeText } from '../../disk/text.ts';
import type { Release } from '../../release/release-file.ts';
import type { ThemeInfo } from '../facts.ts';
import type { Finding, RuleName } from '../rules.ts';

const REQUIRED_FIELDS = [
	'Description',
	'Author',
	'Version',
	'License',
	'License URI',
	'Text Domain',
	'Tested up to',
	'Requires PHP',
];

/** WordPress's own themes live on wordpress.org, and run the words of their slugs together. */
const DEFAULT_THEME = /^Twenty (Ten|Eleven|Twelve|\w+teen|Twenty(-\w+)?)$/;

export function stylesheetOf({ files }: Release): { text: string; encoding?: string } {
	const file = files.find(({ path: name }) => name === 'style.css');
	return file ? decodeText(readFileSync(file.stored)) : { text: '' };
}

/** `files` are the paths that ship. */
export function themeInfoOf(
	project: Project,
	{ slug, textDomain, parent }: Pick<ThemeInfo, 'slug' | 'textDomain' | 'parent'>,
	files: string[],
): ThemeInfo {
	const { theme, root } = project.paths;
	return {
		slug,
		textDomain,
		parent,
		isBlockTheme: files.some((name) => /^(block-)?templates\/index\.html$/.test(name)),
		devFolders: [path.basename(theme), path.basename(root), sourceTextDomain(project)],
	};
}

/** The slug that the theme directory makes of a name, where that can be told without its table of letters. */
function directorySlug(name: string): string | undefined {
	const plain = name
		.normalize('NFKD')
		.replace(/\p{M}|['’]/gu, '')
		.toLowerCase();
	if (/(?![a-z])\p{L}/u.test(plain)) return undefined;
	const words = plain.match(/[a-z0-9]+/g) ?? [];
	return words.join(DEFAULT_THEME.test(name) ? '' : '-');
}

export function checkHeader(release: Release, { slug, parent, isBlockTheme }: ThemeInfo): Finding[] {
	const { text, encoding } = stylesheetOf(release);
	const findings: Finding[] = [];
	const field = (name: string): string => headerField(text, name) ?? '';
	const report = (rule: RuleName, name: string, message: string, hint?: string): void => {
		const offset = text.search(new RegExp(`^[ \\t/*#@]*${name}:`, 'im'));
		const line = encoding && positionAt(text, Math.max(0, offset)).line;
		findings.push({ rule, path: 'style.css', line: line || undefined, message, hint });
	};
	const name = field('Theme Name');
	if (!name || /^utf-(16|32)/.test(encoding ?? '')) {
		const cause = name ? `is saved as ${encoding?.toUpperCase()}` : 'has no "Theme Name" in its first 8 KiB';
		const message = `style.css ${encoding ? cause : 'is not in the zip'}, so WordPress will not install the theme.`;
		report('style-header', 'Theme Name', message, name ? 'Save it as UTF-8.' : undefined);
		return findings;
	}
	if (parent === slug) {
		report('style-header', 'Template', `The theme would be its own parent, "${slug}".`, 'Set another theme.slug.');
	}
	for (const missing of REQUIRED_FIELDS.filter((required) => !field(required))) {
		report('required-header', 'Theme Name', `The header has no "${missing}".`);
	}
	if (field('Update URI')) report('update-uri', 'Update URI', 'A theme in the directory may not have an "Update URI".');
	if (/^(https?:)?\/\/([\w-]+\.)*(wordpress|w)\.org(\/|$)/i.test(field('Theme URI')) && !DEFAULT_THEME.test(name)) {
		report('theme-uri', 'Theme URI', 'The "Theme URI" may not be on wordpress.org.');
	}
	for (const uri of ['Theme URI', 'Author URI'].filter((key) => /\bunderscores\.me\b/i.test(field(key)))) {
		report('underscores', uri, `The "${uri}" is left over from the Underscores starter.`);
	}
	if (/(^|,)\s*full-site-editing\s*(,|$)/i.test(field('Tags')) && !isBlockTheme && !parent) {
		report('theme-tags', 'Tags', 'The tag "full-site-editing" is for block themes.');
	}
	const expected = directorySlug(name) || slug;
	const other = [slug, field('Text Domain') || slug].find((actual) => actual !== expected);
	if (other) {
		const message = `The directory expects "${expected}" as the folder and text domain of "${name}", not "${other}".`;
		report('theme-slug', 'Text Domain', message);
	}
	return findings;
}
