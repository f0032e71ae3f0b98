// Turns the Site Editor's templates, parts and patterns into theme files.
import path from 'node:path';
import { unescape } from 'node:querystring';
import { UserError } from '../../disk/diagnostic.ts';
import { isFile } from '../../disk/paths.ts';
import { readText } from '../../disk/text.ts';
import { walk } from '../../disk/walk.ts';
import { mountName } from '../../site/mount.ts';
import type { Pull } from './addresses.ts';
import { allBlocks, isBlank, isBlock, serialize, slugOf, warnOfIds } from './blocks.ts';
import { checkReplaced } from './conflicts.ts';
import type { Block, Item, Markup, SiteWork } from './site.ts';
import { hasAddress, phpWriter } from './text.ts';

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

function addPattern(pull: Pull, name: string, header: Record<string, string | undefined>, body: string): void {
	const fields = Object.entries({ Title: name, Slug: `${mountName(pull.project)}/${name}` });
	const lines = [...new Map([...fields, ...Object.entries(header).filter(([, value]) => value?.trim())])].map(
		// WordPress ends a header field at the end of a comment or of PHP, so those are broken up.
		([field, value = '']) =>
			` * ${field}: ${value.replace(/\s+/g, ' ').replace(/\*\/|\?>/g, (mark) => [...mark].join(' '))}\n`,
	);
	pull.files.set(patternFile(pull, name), Buffer.from(`<?php\n/**\n${lines.join('')} */\n\n?>\n${body}\n`));
}

/** The files of the theme, as the pull will leave them, that refer to a pattern. */
function usersOf({ project, files }: Pull, slug: string): string[] {
	const all = new Set(files.keys());
	for (const folder of ['templates', 'parts', 'patterns', 'block-templates', 'block-template-parts'])
		walk(path.join(project.paths.theme, folder), ({ file, kind }) => void (kind === 'file' && all.add(file)));
	const textOf = (file: string): string => (files.get(file)?.toString() ?? readText(file)).replaceAll('\\/', '/');
	return [...all].filter((file) => /\.(html|php)$/.test(file) && textOf(file).includes(`"${slug}"`));
}

/**
 * A template is plain HTML, which can neither translate nor compute an address. So each stretch of blocks that needs PHP
 * moves to a hidden pattern, and the rest stays.
 */
function withHiddenPatterns(pull: Pull, item: Item, file: string, nodes: Markup): Markup {
	const php = phpWriter(pull, item);
	const theme = mountName(pull.project);
	const stem = `hidden-${item.kind}-${item.slug.replaceAll('%', '')}`;
	const named = (item.patterns ?? []).filter(({ isNamed }) => isNamed);
	const ownFiles = [file, ...named.map((pattern) => path.join(pull.project.paths.theme, pattern.file))];
	/** Whether an earlier pull made this pattern for the item, and nothing else has come to use it. */
	const isOwn = (slug: unknown): boolean =>
		named.some(
			(pattern) => pattern.slug === slug && new RegExp(`^patterns/${stem}(-\\d+)?\\.php$`).test(pattern.file),
		) && usersOf(pull, String(slug)).every((user) => ownFiles.includes(user));

	/** The block, and those inside that can only move with it. */
	const unit = (block: Block): Block[] => [
		block,
		...block.children.filter(isBlock).flatMap((inner) => (inner.standsAlone ? [] : unit(inner))),
	];
	const ownMarkup = (block: Block): string =>
		serialize([{ ...block, children: block.children.filter((child) => !isBlock(child)) }]);
	const note = (severity: 'note' | 'warning', message: string): void =>
		void pull.notes.push({ severity, file, message });
	function mustMove(node: Markup[number], isTop: boolean): boolean {
		if (!isBlock(node)) return isTop && hasAddress(pull, node);
		if (!node.standsAlone) return false;
		const needsAddress = unit(node).some((block) => hasAddress(pull, ownMarkup(block)));
		if (!needsAddress && !unit(node).some((block) => php.hasText(block))) return false;
		if (!allBlocks([node]).some((block) => block.hasShortcode)) return true;
		const why = "WordPress runs no shortcode in a template's pattern";
		if (needsAddress)
			note('warning', `A "${node.name}" block with a shortcode moved to a pattern for its address, but ${why}.`);
		else
			note('note', `The text of a "${node.name}" block with a shortcode is not marked for translation, since ${why}.`);
		return needsAddress;
	}

	const stretches: [reference: Block, nodes: Markup][] = [];
	function split(list: Markup, isTop: boolean): Markup {
		const moves = list.map((node) => mustMove(node, isTop));
		// Text that is typed beside what an earlier pull moved joins that.
		const joins = list.map(
			(node, at) => moves[at] || isBlank(node) || (isBlock(node) && node.was && isOwn(slugOf(node))),
		);
		const result: Markup = [];
		for (let from = 0, to; from < list.length; from = to) {
			for (to = from; !isBlank(list[from] ?? '') && joins[to];) to++;
			while (to > from && isBlank(list[to - 1] ?? '')) to--;
			if (moves.slice(from, to).includes(true)) {
				const reference = { name: 'core/pattern', attrs: {}, children: [] };
				stretches.push([reference, list.slice(from, to).flatMap((node) => (isBlock(node) && node.was) || [node])]);
				result.push(reference);
				continue;
			}
			const node = list[from] ?? '';
			result.push(isBlock(node) ? { ...node, children: split(node.children, false) } : node);
			to = from + 1;
		}
		return result;
	}
	const result = split(nodes, true);

	const kept = allBlocks([...result, ...stretches.flatMap(([, moved]) => moved)]).map(slugOf);
	for (const [reference, moved] of stretches) {
		for (let count = 1; !reference.attrs.slug; count++) {
			const name = stem + (count > 1 ? `-${count}` : '');
			const [slug, target] = [`${theme}/${name}`, patternFile(pull, name)];
			if (pull.files.has(target) || kept.includes(slug) || (isFile(target) && !isOwn(slug))) continue;
			addPattern(pull, name, { Title: item.title, Inserter: 'no' }, php.write(moved));
			reference.attrs.slug = slug;
		}
	}
	return result;
}

export function pullMarkup(pull: Pull, item: Item, patternNames: Record<number, string>): void {
	const { kind, slug, title, description, categories = [], patterns = [] } = item;
	const { theme } = pull.project.paths;
	const json = JSON.stringify(item.nodes).replace(/(?<="slug":)"themewright-pattern-(\d+)"/g, (_, id: string) => {
		const name = patternNames[Number(id)];
		if (name) return `"${mountName(pull.project)}/${name}"`;
		throw new UserError({ message: 'it uses a synced pattern that is deleted or cannot be pulled' });
	});
	const nodes = JSON.parse(json) as Markup;
	if (kind === 'pattern') {
		const name = patternNames[item.id] ?? '';
		const header = { Title: title, Description: description, Categories: categories.join(', ') };
		warnOfIds(pull, patternFile(pull, name), nodes);
		checkReplaced(pull, item, patternFile(pull, name));
		return addPattern(pull, name, header, phpWriter(pull, item).write(nodes));
	}

	if (!/^[\w%-]+$/.test(slug)) throw new UserError({ message: 'its slug cannot be the name of a file' });
	if (item.isSame) return;
	const file = path.join(theme, item.file ?? '');
	warnOfIds(pull, file, nodes);
	const html = withHiddenPatterns(pull, item, file, nodes);
	pull.files.set(file, Buffer.from(`${serialize(html)}\n`));
	checkReplaced(pull, item, file);
	// A change to a pattern that stays a reference is safe. The template no longer shows a change to any other.
	const shown = new Set<unknown>();
	const visit = (list: Markup): void =>
		allBlocks(list).forEach((block) => (shown.add(slugOf(block)), visit(block.was ?? [])));
	visit(nodes);
	for (const pattern of patterns.filter(({ isNamed }) => isNamed)) {
		const source = path.join(theme, pattern.file);
		if (pull.files.has(source) || (!shown.has(pattern.slug) && item.before?.changed.includes(pattern.file)))
			checkReplaced(pull, item, source);
	}
}

/** A pattern that the inserter does not offer is of no use once nothing refers to it, but its strings stay in the POT. */
export function noteUnusedPatterns(pull: Pull, items: Item[]): void {
	const hidden = items.flatMap(({ patterns = [] }) => patterns.filter(({ isNamed, isHidden }) => isNamed && isHidden));
	for (const [slug, file] of new Map(hidden.map((pattern) => [pattern.slug, pattern.file]))) {
		if (usersOf(pull, slug).length > 0) continue;
		pull.notes.push({
			severity: 'note',
			file: path.join(pull.project.paths.theme, file),
			message: 'No template, part or pattern uses this pattern any more, since it was edited or removed in the editor.',
			hint: 'Delete it, unless your PHP uses it.',
		});
	}
}
