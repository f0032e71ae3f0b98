// Reads and writes the trees of blocks that php/read.php gives.
import { valueAt } from '../../disk/json.ts';
import type { Pull } from './addresses.ts';
import type { Block, Markup } from './site.ts';

export const isBlock = (node: Markup[number]): node is Block => typeof node !== 'string';
export const isBlank = (node: Markup[number]): boolean => !isBlock(node) && node.trim() === '';
export const allBlocks = (nodes: Markup): Block[] =>
	nodes.filter(isBlock).flatMap((block) => [block, ...allBlocks(block.children)]);
export const slugOf = (node: Markup[number]): unknown =>
	isBlock(node) && node.name === 'core/pattern' && node.attrs.slug;

/** Writes blocks as WordPress does. */
export function serialize(nodes: Markup): string {
	const inHex = (sign: string): string => `\\u00${sign.charCodeAt(sign.length - 1).toString(16)}`;
	const written = nodes.map((node) => {
		if (!isBlock(node)) return node;
		const name = node.name.replace(/^core\//, '');
		const json = JSON.stringify(node.attrs).replace(/\\["\\]|[<>&]|-(?=-)|(?<=-)-/g, inHex);
		const start = `<!-- wp:${name} ${json.length > 2 ? `${json} ` : ''}`;
		return node.children.length > 0 ? `${start}-->${serialize(node.children)}<!-- /wp:${name} -->` : `${start}/-->`;
	});
	return written.join('');
}

/** The attributes that hold the ids of terms, users or posts, which no name can stand in for. */
const IDS: Record<string, string[]> = {
	'core/query': [
		'query.taxQuery',
		'query.categoryIds',
		'query.tagIds',
		'query.author',
		'query.parents',
		'query.exclude',
	],
	'core/latest-posts': ['categories', 'selectedAuthor'],
	'core/terms-query': ['termQuery.include'],
	'core/page-list': ['parentPageID'],
	'core/avatar': ['userId'],
};

function idsIn(value: unknown): number[] {
	if (typeof value === 'string' || typeof value === 'number')
		return String(value).split(',').map(Number).filter(Boolean);
	return idsOfList(valueAt(value, ['id']) ?? Object.values(value ?? {}));
}

const idsOfList = (list: unknown): number[] => [list].flat().flatMap(idsIn);

export function warnOfIds({ notes }: Pull, file: string, nodes: Markup): void {
	for (const { name, attrs } of allBlocks(nodes)) {
		for (const key of IDS[name] ?? []) {
			const ids = idsIn(valueAt(attrs, key.split('.'))).join(', ');
			const message = `The block "${name}" has this site's id ${ids} in ${key}, and that number means nothing on another site.`;
			if (ids)
				notes.push({ severity: 'warning', file, message, hint: 'Remove the filter, or set it again on each site.' });
		}
	}
}
