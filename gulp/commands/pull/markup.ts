// Turns the Site Editor's templates, parts and patterns into theme files.
import path from 'node:path';
import { unescape } from 'node:querystring';
import { UserError } from '../../disk/diagnostic.ts';
import { isFile } from '../../disk/paths.ts';
import { phpString } from '../../parsers/php/literal.ts';
import { mountName } from '../../site/mount.ts';
import { type Pull, replaceSiteAddresses } from './addresses.ts';
import type { Item, SiteWork } from './site.ts';

const patternFile = ({ project }: Pull, name: string): string =>
	path.join(project.paths.theme, 'patterns', `${name}.php`);

const plainName = ({ slug, id }: Item): string =>
	unescape(slug)
		.replace(/[^a-z\d_-]+/gi, '-')
		.replace(/^-+|-+$/g, '') || `pattern-${id}`;

/** A file name for each saved pattern. A pattern made in the editor never overwrites one of the theme's own. */
export function namePatterns(pull: Pull, { items, patternNames }: SiteWork): Record<number, string> {
	const names = { ...patternNames };
	for (const item of items.filter(({ kind }) => kind === 'pattern')) {
		for (let count = 1; !names[item.id]; count++) {
			const name = plainName(item) + (count > 1 ? `-${count}` : '');
			if (!isFile(patternFile(pull, name)) && !Object.values(names).includes(name)) names[item.id] = name;
		}
	}
	return names;
}

/** Turns markup into PHP that prints it unchanged, except that its addresses follow the site that it runs on. */
function asPhp(pull: Pull, markup: string): string {
	const text = markup.replaceAll('<?', "<?php echo '<?'; ?>");
	const code = replaceSiteAddresses(
		pull,
		text,
		(file) => `<?php echo esc_url( ${file ? `get_theme_file_uri( ${phpString(file)} )` : 'home_url()'} ); ?>`,
	);
	// PHP swallows the line break after its closing tag.
	return code.replace(/(?<=(?: \)|'<\?'); \?>)\r?\n/g, '$&$&');
}

function addPattern(pull: Pull, name: string, header: Record<string, string | undefined>, body: string): void {
	const fields = Object.entries({ Title: name, Slug: `${mountName(pull.project)}/${name}` });
	const lines = [...new Map([...fields, ...Object.entries(header).filter(([, value]) => value?.trim())])].map(
		// WordPress ends a header field at the end of a comment or of PHP, so those are broken up.
		([field, value = '']) =>
			` * ${field}: ${value.replace(/\s+/g, ' ').replace(/\*\/|\?>/g, (mark) => [...mark].join(' '))}\n`,
	);
	pull.files.set(patternFile(pull, name), Buffer.from(`<?php\n/**\n${lines.join('')} */\n\n?>\n${body}\n`));
}

export function pullMarkup(pull: Pull, item: Item, patternNames: Record<number, string>): void {
	const { kind, slug, title, description, folder = '', categories = [] } = item;
	const theme = mountName(pull.project);
	const markup = item.content.trim().replace(/"themewright-pattern-(\d+)"/g, (_, id: string) => {
		const name = patternNames[Number(id)];
		if (name) return `"${theme}/${name}"`;
		throw new UserError({ message: 'it uses a synced pattern that is deleted or cannot be pulled' });
	});
	if (kind === 'pattern') {
		const header = { Title: title, Description: description, Categories: categories.join(', ') };
		return addPattern(pull, patternNames[item.id] ?? '', header, asPhp(pull, markup));
	}

	if (!/^[\w%-]+$/.test(slug)) throw new UserError({ message: 'its slug cannot be the name of a file' });
	let html = markup;
	if (replaceSiteAddresses(pull, markup, () => '') !== markup) {
		// A template is plain HTML and cannot compute an address, so its markup moves into a hidden pattern.
		const name = `hidden-${kind}-${slug.replaceAll('%', '')}`;
		addPattern(pull, name, { Title: title, Inserter: 'no' }, asPhp(pull, markup));
		html = `<!-- wp:pattern {"slug":"${theme}/${name}"} /-->`;
	}
	pull.files.set(path.join(pull.project.paths.theme, folder, `${slug}.html`), Buffer.from(`${html}\n`));
}
