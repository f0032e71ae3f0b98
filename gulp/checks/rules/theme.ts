// The files that WordPress itself reads before any of the theme's code runs: the header, the index template, and JSON.
import { readFileSync } from 'node:fs';
import path from 'node:path';
import type { CheckedFile, Finding } from '../../config/extension-types.ts';
import { fieldPosition, THEME_HEADER_FILE } from '../../config/header.ts';
import type { Project } from '../../config/project.ts';
import { listedParent, type Member, parentProject } from '../../config/projects.ts';
import { positionAt } from '../../disk/diagnostic.ts';
import { isObject, positionOfKey, strictError, strictValue } from '../../disk/json.ts';
import { decodeText } from '../../disk/text.ts';
import type { CoreFile } from '../checked-file.ts';
import type { CoreCheck } from '../core-check.ts';

export const styleHeader: CoreCheck = {
	kind: 'theme',
	description: `No \`${THEME_HEADER_FILE}\`, no \`Theme Name\` in its first 8 KiB, or a theme that is its own parent.`,
	severity: 'error',
	hint: `Start ${THEME_HEADER_FILE} with a comment that has a line such as "Theme Name: Blue Heron".`,
	run({ project, prepared, release: { slug, parent }, header, report }) {
		const file = project.header.name;
		const refuse = (cause: string, more?: Omit<Finding, 'message'>): void =>
			report({ file, message: `${file} ${cause}, so WordPress will not install the theme.`, ...more });
		const stored = prepared.files.find((one) => one.path === file)?.stored;
		if (!stored) return refuse('is not in the zip');
		const { text, encoding } = decodeText(readFileSync(stored));
		const lineOf = (field: string): number =>
			positionAt(text, Math.max(0, text.search(new RegExp(`^[ \\t/*#@]*${field}:`, 'im')))).line;
		const line = lineOf('Theme Name');
		if (!header('Theme Name')) return refuse('has no "Theme Name" in its first 8 KiB', { line });
		if (/^utf-(16|32)/.test(encoding))
			return refuse(`is saved as ${encoding.toUpperCase()}`, { line, hint: 'Save it as UTF-8.' });
		const message = `The theme would be its own parent, "${slug}".`;
		if (parent === slug) report({ file, line: lineOf('Template'), message, hint: 'Set another theme.slug.' });
	},
};

const parentSlug = (find: (child: Project) => Member | undefined): Omit<CoreCheck, 'description'> => ({
	kind: 'theme',
	run({ project, release: { parent: named }, report }) {
		const { slug = named } = find(project) ?? {};
		if (slug === named) return;
		report({
			file: project.header.name,
			line: fieldPosition(project.header, 'Template').line,
			message: `A site will not find the parent "${named}", since the parent's zip unpacks to "${slug}".`,
			hint: `Write "Template: ${slug}", or set the parent's theme.slug to "${named}".`,
		});
	},
});

export const listedParentSlug: CoreCheck = {
	...parentSlug(listedParent),
	description: 'A child whose `Template` is not the slug of its parent, which is among the `projects`.',
	severity: 'error',
};

export const nearbyParentSlug: CoreCheck = {
	...parentSlug((child) => (listedParent(child) ? undefined : parentProject(child))),
	description: "The same, for a parent whose project only lies beside the child's.",
	warnsUnder: { edition: 2 },
};

export const indexTemplate: CoreCheck = {
	kind: 'theme',
	description: 'Neither `index.php` nor `templates/index.html`, in a theme with no parent.',
	severity: 'error',
	hint: 'Add index.php, or templates/index.html for a block theme, or name a parent in "Template".',
	run({ files, release, report }) {
		if (release.parent || release.isBlockTheme || files.some((file) => file.path === 'index.php')) return;
		report({ file: 'index.php', message: 'The zip has no index template, so WordPress will call the theme broken.' });
	},
};

/** Why WordPress cannot read a file as JSON, if it cannot. */
async function unreadable(file: CoreFile): Promise<Finding | undefined> {
	const { text, encoding, bom } = file.decoded();
	if (encoding === 'utf-8' && !bom) return strictValue(text) === undefined ? strictError(text) : undefined;
	const cause = encoding === 'utf-8' ? 'starts with a byte-order mark' : `is saved as ${encoding.toUpperCase()}`;
	return { message: `This file ${cause}, so WordPress cannot read it.`, line: 1 };
}

const STRICT = 'WordPress reads it as strict JSON in UTF-8: no comments, trailing commas or byte-order mark.';

async function wrongShape(text: string): Promise<Finding | undefined> {
	const value = strictValue(text);
	if (!isObject(value) || !(Number(value.version) >= 1)) {
		return {
			message: 'WordPress ignores all of a theme.json that has no "version" number.',
			hint: 'Make it an object that starts with "version": 2, or 3 from WordPress 6.6.',
			...(await positionOfKey(text, ['version'])),
		};
	}
	const key = ['settings', 'styles', 'customTemplates', 'templateParts', 'patterns'].find(
		(name) => name in value && typeof value[name] !== 'object',
	);
	if (!key) return undefined;
	const message = `"${key}" is a ${typeof value[key]}, not an object or a list.`;
	return { message, hint: 'Correct or remove it.', ...(await positionOfKey(text, [key])) };
}

export const isBlockJson = (file: CheckedFile): boolean =>
	path.posix.basename(file.path) === 'block.json' && !file.isThirdParty;

/** theme.json, or a style variation of a block theme. */
export const isGlobalStyles = (file: CheckedFile, isBlockTheme = true): boolean =>
	file.path === 'theme.json' ||
	(isBlockTheme && /^styles\/.*\.json$/i.test(file.path) && !file.isThirdParty && !isBlockJson(file));

export const themeJson: CoreCheck = {
	kind: 'theme',
	description:
		"A `theme.json`, or a block theme's style variation, that is not strict JSON in UTF-8. A `theme.json` with no `version`, or with a section of the wrong type. `watch` and `dev` check this too.",
	severity: 'error',
	hint: STRICT,
	filter: (file) => isGlobalStyles(file),
	async eachFile({ file, release, report }) {
		if (!isGlobalStyles(file, release.isBlockTheme)) return;
		const finding = (await unreadable(file)) ?? (file.path === 'theme.json' && (await wrongShape(file.text())));
		if (finding) report(finding);
	},
};

export const blockJson: CoreCheck = {
	description: 'A `block.json` that is empty, nested over 512 deep, or otherwise no object of strict JSON in UTF-8.',
	severity: 'error',
	hint: STRICT,
	filter: isBlockJson,
	async eachFile({ file, report }) {
		const finding = await unreadable(file);
		if (finding) report(finding);
		else if (!isObject(strictValue(file.text()))) report({ message: 'A block.json must hold an object.', line: 1 });
	},
};

export const jsonSyntax: CoreCheck = {
	description: 'Any other `.json` file that is empty, nested over 512 deep, or not strict JSON.',
	warnsUnder: { edition: 2 },
	hint: 'json_decode() gives null for it. Correct it, or list it in export.exclude if the site does not read it.',
	// TypeScript's config may have comments.
	filter: (file) => /(?<!(^|\/)[jt]sconfig[^/]*)\.json$/i.test(file.path) && !file.isThirdParty && !isBlockJson(file),
	async eachFile({ file, release, report }) {
		if (isGlobalStyles(file, release.isBlockTheme) || strictValue(file.text()) !== undefined) return;
		report(await strictError(file.text()));
	},
};

/** A slug may hold what a block's name may not, so a name can be right in the sources and wrong once it is renamed. */
export const blockName: CoreCheck = {
	description: "A block's name that the editor refuses, as after renaming to the slug `7seas`.",
	severity: 'error',
	hint: 'Each half starts with a letter and has only a-z, 0-9 and "-". Change it, or theme.slug.',
	filter: isBlockJson,
	async eachFile({ file, report }) {
		const block = strictValue(file.text());
		const name = isObject(block) && !block.acf && typeof block.name === 'string' ? block.name : '';
		if (!name.includes('/') || /^[a-z][a-z\d-]*\/[a-z][a-z\d-]*$/.test(name)) return;
		const message = `The editor refuses "${name}" as the name of a block.`;
		report({ message, ...(await positionOfKey(file.text(), ['name'])) });
	},
};
