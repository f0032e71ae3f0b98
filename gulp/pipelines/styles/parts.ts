// Printing a sheet takes as much memory again as its tree, so a large one is printed a part at a time.
import type { SourceMapSegment } from '@jridgewell/sourcemap-codec';
import type { Root } from 'postcss';

const RULES_AT_ONCE = 250;

/** Copies of a sheet's rules, in parts that are each a sheet. */
export function* partsOf(root: Root, size = RULES_AT_ONCE): Generator<Root> {
	const Sheet = root.constructor as new (defaults: object) => Root;
	for (let start = 0; start < root.nodes.length; start += size) {
		const nodes = root.nodes.slice(start, start + size).map((node) => node.clone());
		yield new Sheet({ raws: { semicolon: true }, source: root.source }).append(nodes);
	}
}

/** A sheet's text, and its source map as JSON. */
export async function printInParts(
	root: Root,
	to: string,
	size = RULES_AT_ONCE,
): Promise<{ css: string; map: string }> {
	const print = (part: Root) => part.toResult({ to, map: { inline: false, annotation: false, sourcesContent: true } });
	if (root.nodes.length <= size) {
		const { css, map } = print(root);
		return { css, map: map.toString() };
	}

	const { decode, encode } = await import('@jridgewell/sourcemap-codec');
	const sources = new Map<string, { index: number; text?: string }>();
	const texts: string[] = [];
	const mappings: string[] = [];
	let file: string | undefined;
	let last: SourceMapSegment = [0, 0, 0, 0];
	for (const part of partsOf(root, size)) {
		// Each starts a line of its own.
		if (part.first) part.first.raws.before = part.first.raws.before?.replace(/^\n/, '');
		const { css, map } = print(part);
		const own = map.toJSON();
		const indexes = own.sources.map((name, at) => {
			if (!sources.has(name)) sources.set(name, { index: sources.size, text: own.sourcesContent?.[at] });
			return sources.get(name)?.index ?? 0;
		});
		const decoded = decode(own.mappings);
		const lines = css
			.split('\n')
			.map((_, line) =>
				(decoded[line] ?? []).map(([column, source = 0, row = 0, at = 0]): SourceMapSegment => [
					column,
					indexes[source] ?? 0,
					row,
					at,
				]),
			);
		// A place is encoded by its distance from the one before, so that one is put in front and cut off again.
		mappings.push(encode([[last], ...lines]).replace(/^[^;]*;/, ''));
		last = lines.flat().at(-1) ?? last;
		texts.push(css);
		file = own.file;
	}
	const sourcesContent = [...sources.values()].map(({ text }) => text);
	const map = {
		version: 3,
		sources: [...sources.keys()],
		names: [],
		mappings: mappings.join(';'),
		file,
		sourcesContent,
	};
	return { css: texts.join('\n'), map: JSON.stringify(map) };
}
