// What one file declares and refers to: tokens, template parts and patterns.
import { headerField, positionAt } from '../../api/checks.ts';
import { kebabCase, PRESET_KINDS, presetName } from './presets.ts';

export interface Reference {
	to: 'token' | 'part' | 'pattern';
	/** The variable that the page will ask for, or a slug. */
	name: string;
	/** As the file has it. */
	written: string;
	line: number;
	column: number;
	hasFallback?: boolean;
	/** A block's attribute gives a class, such as `.has-ink-color`, which a theme may style itself. Without `has-`. */
	className?: string;
	/** The theme that a template part is taken from. */
	theme?: string;
}

export interface Scan {
	references: Reference[];
	/** Variables, classes without `has-`, and the slugs of patterns. */
	declared: string[];
	/** The beginnings of the names that PHP or a script may add to. `pattern` stands for all patterns. */
	open: string[];
}

const NAME = String.raw`[\w\u00a1-\uffff-]+`;
const VARIABLE = new RegExp(String.raw`var\(\s*(--wp--(?:preset|custom)--${NAME})\s*([,)])`, 'g');
const SHORTHAND = new RegExp(String.raw`(?<=["'])var:((?:preset|custom)(?:\|${NAME})+)(?=\\?["'](?!\s*[.+]))`, 'g');
/** A declaration, or a name in a string, such as that for `setProperty()`. */
const DECLARED = new RegExp(String.raw`(--wp--(?:preset|custom)--${NAME})(?=\s*:|["'](?!\s*\.))`, 'g');
const COMPUTED = /(?<!var\(\s*)(--wp--(?:preset|custom)--[\w-]*)(?=["']\s*[.+]|[{$%]|<\?)/g;
const CLASS = /\.has-([\w-]+?)-(?:background-|border-)?(color|font-size|font-family|gradient)\b/g;
const BLOCK = /<!--\s+wp:(?:core\/)?([a-z][\w-]*)\s+(\{[^]*?)\/?-->/g;
const COMMENT = /\/\*[^]*?\*\/|^[ \t]*\/\/.*/gm;

const ATTRIBUTES: Record<string, string> = {
	...{ backgroundColor: 'color', textColor: 'color', borderColor: 'color', overlayColor: 'color' },
	...{ gradient: 'gradient', fontSize: 'font-size', fontFamily: 'font-family' },
};

type Found = Omit<Reference, 'line' | 'column'> & { index: number };

/** Only those of the block itself, not of its `style`, and none that PHP fills in. */
function ownAttributes(json: string): Map<string, { value: string; index: number }> {
	const found = new Map<string, { value: string; index: number }>();
	let depth = 0;
	for (const { 0: token, 1: key, 2: value, index } of json.matchAll(
		/<\?[^]*?\?>|"(\w+)"\s*:\s*"([^"<\\]*)"|"(?:<\?[^]*?\?>|\\.|[^"\\])*"|[{}]/g,
	)) {
		depth += Number(token === '{') - Number(token === '}');
		if (depth === 1 && key && value) found.set(key, { value, index });
	}
	return found;
}

const inBlocks = (text: string): Found[] =>
	[...text.matchAll(BLOCK)].flatMap(({ 0: whole, 1: block, 2: json = '', index: start }) => {
		const attributes = ownAttributes(json);
		return [...attributes].flatMap(([key, { value, index }]): Found[] => {
			const common = { written: value, index: start + whole.indexOf(json) + index };
			if (/[${%']/.test(value)) return [];
			if (key === 'slug' && block === 'pattern') return [{ to: 'pattern', name: value, ...common }];
			if (key === 'slug' && block === 'template-part') {
				return [{ to: 'part', name: value, theme: attributes.get('theme')?.value, ...common }];
			}
			const kind = Object.hasOwn(ATTRIBUTES, key) && ATTRIBUTES[key];
			if (!kind || /[#(]/.test(value)) return [];
			return [{ to: 'token', name: presetName(kind, value), className: `${kebabCase(value)}-${kind}`, ...common }];
		});
	});

/** In theme.json, WordPress joins the parts of `var:preset|font-size|2xl` as they are. In a block it converts the slug. */
function expand(shorthand: string, isJson: boolean): string {
	const parts = shorthand.split('|');
	return ['--wp', ...(isJson ? parts : parts.map(kebabCase))].join('--');
}

function inPhp(text: string, code: string): Omit<Scan, 'references'> {
	const slugs = [...code.matchAll(/["']slug["']\s*=>\s*(?:(["'])([^"'$]+)\1\s*[,)\]])?/g)].map((match) => match[2]);
	const kinds = PRESET_KINDS.filter(({ support }) => support && code.includes(support)).map(({ name }) => name);
	const patterns = [...code.matchAll(/\bregister_block_pattern\s*\(\s*(?:(["'])([^"'$]+)\1\s*,)?/g)].map(
		(one) => one[2],
	);
	const isListed = slugs.length > 0 && !slugs.includes(undefined);
	const isFiltered =
		/["']wp_theme_json_data_\w+["']/.test(code) ||
		(/["']theme_file_path["']/.test(code) && code.includes('theme.json'));
	return {
		declared: [
			...kinds.flatMap((kind) => slugs.map((slug) => presetName(kind, slug ?? ''))),
			...[...patterns, headerField(text, 'Slug')].flatMap((slug) => slug ?? []),
		],
		open: [
			...(isListed ? [] : kinds.map((kind) => presetName(kind, ''))),
			...(isFiltered ? ['--wp--'] : []),
			...(patterns.includes(undefined) ? ['pattern'] : []),
		],
	};
}

export function scan(file: string, text: string): Scan {
	const [isJson, isScript] = [file.endsWith('.json'), /\.m?js$/.test(file)];
	const code = /\.(css|php)$/.test(file) ? text.replace(COMMENT, (comment) => comment.replace(/./g, ' ')) : text;
	// The editor writes two hyphens in a block's comment as escapes. Spaces before the word keep its end in place.
	const plain = code.replace(/var\((?:\\u002d|[\w-])+/g, (word) => word.replaceAll('\\u002d', '-').padEnd(word.length));
	const found: Found[] = [
		...[...plain.matchAll(VARIABLE)].map(({ 1: name = '', 2: end, index }): Found => {
			return { to: 'token', name, written: name, index, hasFallback: end === ',' };
		}),
		...[...code.matchAll(SHORTHAND)].map(({ 0: written, 1: parts = '', index }): Found => {
			return { to: 'token', name: expand(parts, isJson), written, index };
		}),
		...(/\.(php|html|twig)$/.test(file) ? inBlocks(code) : []),
	].sort((a, b) => a.index - b.index);
	const firsts = new Map<string, Found>();
	for (const one of found) {
		const key = [one.to, one.name, one.theme, one.hasFallback, one.className].join();
		if (!firsts.has(key)) firsts.set(key, one);
	}
	const php = file.endsWith('.php') ? inPhp(text, code) : { declared: [], open: [] };
	return {
		// A script's references are mostly those of the packages in it.
		references: isScript
			? []
			: [...firsts.values()].map(({ index, ...one }) => ({ ...one, ...positionAt(text, index) })),
		declared: [
			...[...code.matchAll(DECLARED)].map(([, name = '']) => name),
			...[...code.matchAll(CLASS)].map(([, slug, kind]) => `${slug}-${kind}`),
			...php.declared,
		].filter((name, index, all) => all.indexOf(name) === index),
		open: [...(file.endsWith('.css') ? [] : [...code.matchAll(COMPUTED)].map(([, start = '']) => start)), ...php.open],
	};
}
