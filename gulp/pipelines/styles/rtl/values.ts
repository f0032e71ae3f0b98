// Mirrors one value that holds var(). rtlcss cannot see through one, so it is asked what it does with each thing that
// the variable may stand for.
import type ValueParser from 'postcss-value-parser';
import type Rtlcss from 'rtlcss';

export interface Use {
	name: string;
	fallback?: string;
	text: string;
	/** The function that it is an argument of. */
	within?: string;
}

/** A value with a slot, `var(v0)` and so on, in place of each use. */
export interface Template {
	prop: string;
	value: string;
	uses: Use[];
}

const MATH = /^(calc|min|max|clamp)$/i;

export const slot = (index: number): string => `var(v${index})`;

export const fill = (value: string, texts: string[]): string =>
	value.replace(/var\(v(\d+)\)/g, (all, index: string) => texts[Number(index)] ?? all);

/** Sheets share most of their values, and so do the builds of one sheet under `watch`. */
const answers = new Map<string, [string, string]>();
const MOST_ANSWERS = 20_000;

export function valueTools(rtlcss: typeof Rtlcss, parse: typeof ValueParser): ValueTools {
	if (answers.size > MOST_ANSWERS) answers.clear();

	function flip(prop: string, value: string): [string, string] {
		const key = `${prop}:${value}`;
		const known = answers.get(key);
		if (known) return known;
		// rtlcss would mirror a word in a name, as in --slide-left.
		const names: string[] = [];
		const masked = value.replace(/(?<![\w-])--[^\s,()]+/g, (name) => `--${'n'.repeat(names.push(name))}`);
		let answer: [string, string] = [prop, value];
		try {
			const [, to = prop, text = masked] =
				/^a\{([^:]*):(.*)\}$/s.exec(rtlcss.process(`a{${prop}:${masked}}`, { processEnv: false })) ?? [];
			answer = [to, text.replace(/(?<![\w-])--(n+)/g, (all, id: string) => names[id.length - 1] ?? all)];
		} catch {
			// A variable may hold what is no value of this property.
		}
		answers.set(key, answer);
		return answer;
	}

	function template(prop: string, value: string): Template {
		const uses: Use[] = [];
		const print = (nodes: ValueParser.Node[], within?: string): string =>
			parse.stringify(nodes, (node) => {
				if (node.type === 'comment') return ' ';
				if (node.type !== 'function' || /^url$/i.test(node.value)) return undefined;
				if (!/^var$/i.test(node.value))
					return `${node.value}(${node.before}${print(node.nodes, within && MATH.test(within) ? within : node.value)}${node.after})`;
				const [name, comma, ...rest] = node.nodes.filter(({ type }) => type !== 'comment');
				const fallback = comma && parse.stringify(rest).trim();
				return slot(uses.push({ name: name?.value ?? '', fallback, text: parse.stringify(node), within }) - 1);
			});
		return { prop, value: print(parse(value).nodes), uses };
	}

	function needed({ prop, value, uses }: Template, index: number, text: string, mirrored?: string): string | undefined {
		if (!text || MATH.test(uses[index]?.within ?? '')) return text;
		const [before = '', after = ''] = flip(prop, value)[1].split(slot(index));
		const whole = mirrored ?? flip(prop, value.split(slot(index)).join(text))[1];
		const fits = whole.length >= before.length + after.length && whole.startsWith(before) && whole.endsWith(after);
		return fits ? whole.slice(before.length, whole.length - after.length) : undefined;
	}

	return { flip, template, needed };
}

export interface ValueTools {
	/** A declaration as rtlcss mirrors it. */
	flip: (prop: string, value: string) => [prop: string, value: string];
	template: (prop: string, value: string) => Template;
	/** What a slot that holds `text` has to hold in the mirrored value, if anything will do. `mirrored` is the whole, where known. */
	needed: (template: Template, index: number, text: string, mirrored?: string) => string | undefined;
}
