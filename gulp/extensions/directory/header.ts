// The fields of the theme's header.
import { type Check, type CheckContext, positionAt } from '../../api/checks.ts';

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

/** Reports at the line of a field. A header that WordPress cannot read has an error already, and gets nothing more. */
export function reportField({ project, files, header, report }: CheckContext, field: string, message: string): void {
	const file = files.find((one) => one.path === project.header.name);
	// UTF-16 has a zero byte in each letter.
	if (!file || !header('Theme Name') || file.bytes().subarray(0, 8).includes(0)) return;
	const text = file.text();
	const offset = text.search(new RegExp(`^[ \\t/*#@]*${field}:`, 'im'));
	report({ file: file.path, line: positionAt(text, Math.max(0, offset)).line, message });
}

export const requiredHeader: Check = {
	description: `No ${REQUIRED_FIELDS.slice(0, -1).join(', ')} or ${REQUIRED_FIELDS.at(-1)}.`,
	hint: 'Add it to the comment at the top of this file.',
	run(context) {
		for (const field of REQUIRED_FIELDS) {
			if (!context.header(field)) reportField(context, 'Theme Name', `The header has no "${field}".`);
		}
	},
};

export const updateUri: Check = {
	description: 'An `Update URI` header.',
	hint: 'Remove it, or switch this rule off for a theme that is updated from elsewhere.',
	run(context) {
		if (context.header('Update URI'))
			reportField(context, 'Update URI', 'A theme in the directory may not have an "Update URI".');
	},
};

export const themeUri: Check = {
	description: 'A `Theme URI` on wordpress.org or w.org.',
	hint: 'Link to a page of your own about the theme, or remove the line.',
	run(context) {
		const [uri = '', name = ''] = ['Theme URI', 'Theme Name'].map(context.header);
		if (/^(https?:)?\/\/([\w-]+\.)*(wordpress|w)\.org(\/|$)/i.test(uri) && !DEFAULT_THEME.test(name))
			reportField(context, 'Theme URI', 'The "Theme URI" may not be on wordpress.org.');
	},
};

export const themeTags: Check = {
	description: 'The tag `full-site-editing` on a classic theme.',
	hint: 'Remove the tag, or add templates/index.html.',
	run(context) {
		const { header, release } = context;
		if (/(^|,)\s*full-site-editing\s*(,|$)/i.test(header('Tags') ?? '') && !release.isBlockTheme && !release.parent)
			reportField(context, 'Tags', 'The tag "full-site-editing" is for block themes.');
	},
};

export const themeSlug: Check = {
	description: "A folder or text domain that is not the theme's name as a slug.",
	hint: 'Set theme.name and theme.slug so that they agree.',
	run(context) {
		const { header, release } = context;
		const name = header('Theme Name') ?? '';
		const expected = directorySlug(name) || release.slug;
		const other = [release.slug, header('Text Domain') ?? release.slug].find((actual) => actual !== expected);
		const message = `The directory expects "${expected}" as the folder and text domain of "${name}", not "${other}".`;
		if (other) reportField(context, 'Text Domain', message);
	},
};
