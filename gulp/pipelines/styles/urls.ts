import path from 'node:path';
import type { Declaration, Plugin, Root } from 'postcss';
import type { Node, StringNode, WordNode } from 'postcss-value-parser';
import { isFile, isWithin, relativePath } from '../../disk/paths.ts';
import { locateAsset } from './assets.ts';
import { authoredFile, report, type Sheet } from './sheet.ts';

type Address = StringNode | WordNode;

const MAY_HOLD_ADDRESS = /(url|image-set)\(/i;
const PARKED = 'themewright-parked:';

const isRelative = (address: string): boolean => !/^([a-z][a-z\d+.-]*:|[/#?]|$)/i.test(address);

/** Also a path of this machine, as a plugin may write it, which is to be treated as a relative one. */
const namesFile = ({ run }: Sheet, address: string): boolean => {
	const file = decode(address.replace(/[?#].*/s, ''));
	return (
		isRelative(address) ||
		(path.isAbsolute(file) && isWithin(run.project.paths.root, path.resolve(file)) && isFile(file))
	);
};

function addressesIn(nodes: Node[]): Address[] {
	return nodes.flatMap((node) => {
		if (node.type !== 'function') return [];
		const isUrl = node.value.toLowerCase() === 'url';
		const own = node.nodes.filter(
			(child): child is Address =>
				(child.type === 'string' && (isUrl || /image-set$/i.test(node.value))) || (child.type === 'word' && isUrl),
		);
		return [...own, ...addressesIn(node.nodes)];
	});
}

/** The file name in an address, without CSS's escapes and the URL's. */
function decode(address: string): string {
	const unescaped = address.replace(/\\(?:([\da-f]{1,6})\s?|(.))/gi, (_all, hex?: string, character?: string) =>
		hex ? String.fromCodePoint(Math.min(parseInt(hex, 16), 0x10ffff)) : (character ?? ''),
	);
	try {
		return decodeURIComponent(unescaped);
	} catch {
		return unescaped;
	}
}

const encode = (relative: string): string =>
	encodeURI(relative).replace(/[()'#?:]/g, (character) => `%${character.charCodeAt(0).toString(16).toUpperCase()}`);

async function rebase(sheet: Sheet, address: string, declaration: Declaration): Promise<string> {
	const [, file = '', query = ''] = /^([^?#]*)(.*)$/s.exec(address) ?? [];
	const place = await locateAsset(sheet, decode(file), authoredFile(sheet, declaration));
	if (place) return encode(relativePath(path.dirname(sheet.output), place)) + query;
	const hint = 'It was looked for from this file, from the built sheet, and among npm packages.';
	report(sheet, declaration, { severity: 'warning', message: `Cannot find "${file}" in the project.`, hint }, address);
	return address;
}

async function rewrite(
	root: Root,
	change: (address: string, declaration: Declaration) => string | Promise<string>,
): Promise<void> {
	const { default: parseValue } = await import('postcss-value-parser');
	const declarations: Declaration[] = [];
	root.walkDecls((declaration) => void (MAY_HOLD_ADDRESS.test(declaration.value) && declarations.push(declaration)));
	for (const declaration of declarations) {
		// The raw value keeps comments, which may be directions for rtlcss.
		const raw = declaration.raws.value;
		const value = parseValue(raw?.value === declaration.value ? raw.raw : declaration.value);
		for (const address of addressesIn(value.nodes)) address.value = await change(address.value, declaration);
		declaration.value = parseValue.stringify(value.nodes);
	}
}

/** Keeps the addresses of a built sheet right when it moves to another folder. */
export async function moveUrls(root: Root, from: string, to: string): Promise<void> {
	const way = encode(relativePath(to, from));
	const move = (address: string): string => address.replace(/^[^?#]*/, (file) => path.posix.join(way, file));
	if (way) await rewrite(root, (address) => (isRelative(address) ? move(address) : address));
}

/** Makes each relative address right from the built file. It goes before preset-env. */
export function rebaseUrls(sheet: Sheet): Plugin {
	const parked: [address: string, declaration: Declaration][] = [];

	return {
		postcssPlugin: 'themewright-urls',
		// A fallback line copies a custom property's address into another file's rule, so its origin is noted first.
		Once: (root) =>
			rewrite(root, (address, declaration) =>
				declaration.variable && isRelative(address) ? PARKED + (parked.push([address, declaration]) - 1) : address,
			),
		OnceExit: (root) =>
			rewrite(root, (address, declaration) => {
				const original = address.startsWith(PARKED) && parked[Number(address.slice(PARKED.length))];
				if (original) return rebase(sheet, ...original);
				return namesFile(sheet, address) ? rebase(sheet, address, declaration) : address;
			}),
	};
}
