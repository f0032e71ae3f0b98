// Finds the placeholders in a text, and writes the new names there. It takes whole words only, the longest first, and
// none in what must keep its name.
import { positionAt, UserError } from '../../disk/diagnostic.ts';
import { type Around, AS_TYPED, type EscapeContext, type Language, UnsafeValue } from './escaping/context.ts';
import { valueOfString } from './escaping/value.ts';
import { isFreeText, type Placeholder, type RenameRules } from './release-names.ts';

interface Occurrence {
	start: number;
	found: string;
	placeholder: Placeholder;
}

const literal = (text: string): string => text.replace(/[\\^$.*+?()[\]{}|/]/g, '\\$&');

/** Other scripts are left out, because Japanese or Thai puts no space around a Latin name. */
const LETTER = String.raw`[\p{Script=Latin}\d]`;
/** The last letter of `\n`, `\u0022`, `%20` or `%s` is not part of the word after it. */
const AFTER_ESCAPE = String.raw`(?<=\\[nrt]|\\u[\da-fA-F]{4}|\\x[\da-fA-F]{2}|%[\dA-F]{2}|%(?:\d\$)?[sd])`;

function patternOf(placeholder: Placeholder, spelling: string): string {
	const { key, inCamelCase } = placeholder;
	const isCamel = key.startsWith('camelCase') || inCamelCase !== undefined;
	let word = literal(spelling);
	if (isFreeText(placeholder)) word = word.replaceAll(' ', String.raw`(?: |%20|\\ )`);
	else word = word.replaceAll('\\\\', String.raw`(?:\\+|/)`);
	if (key === 'version') return String.raw`(?<![\d.])${word}(?!\.?\d)`;
	const hump = isCamel && /^[A-Z]/.test(spelling) ? String.raw`|(?<=[a-z\d])` : '';
	const mayContinue = /[a-z]$/.test(spelling) && (isCamel || !isFreeText(placeholder));
	const end = /[\p{L}\d]$/u.test(spelling) ? `(?:(?!${LETTER})${mayContinue ? '|(?=[A-Z])' : ''})` : '';
	return `(?:(?<!${LETTER})|${AFTER_ESCAPE}${hump})${word}${end}`;
}

const URL_START = String.raw`\b(?:https?|ftp|git|ssh):(?:\\?/){2}|\bmailto:|(?<=["'(=])//(?=[\w-]+\.[\w.-]+/)`;
const MAIL_ADDRESS = String.raw`(?<![\w.+-])[\w.+-]{1,64}@(?![\w.-]*\.(?:png|jpe?g|gif|webp|avif|svg|css|js)\b)[\w-]+(?:\.[\w-]+)*\.[a-z]{2,}\b`;
const INTERPOLATION = String.raw`\$\{[^}\n]*\}|\{\$[^}\n]*\}|<\?.*?\?>`;
const IN_INTERPOLATION = /(\$\{|\{\$)[^}]*$|<\?((?!\?>).)*$|\$[\w>-]*$/;

function keptPattern({ parent, packages = [] }: RenameRules, withMail: boolean): RegExp {
	const patterns = [
		String.raw`(?<url>(?:${URL_START})(?:${INTERPOLATION}|\\/|[^\s"'\x60<>()\\])*)`,
		...(withMail ? [MAIL_ADDRESS] : []),
		String.raw`;base64,[\w+/=\\]+|"mappings": ?"[^"]*"`,
		...packages.map(literal),
	];
	if (parent) {
		patterns.push(String.raw`(?:Template:[ \t]*|themes/|\.\./|wp_get_theme\(\s*["'])${literal(parent)}(?![\w.-])`);
	}
	return new RegExp(patterns.join('|'), 'gi');
}

/** The function that finds what these rules change in a text. */
function occurrenceFinder(rules: RenameRules): (text: string) => Occurrence[] {
	const changes = ({ from, to, inIdentifier = from, inCamelCase = from }: Placeholder): boolean =>
		[to, inIdentifier, inCamelCase].some((value) => value !== from);
	if (!rules.placeholders.some(changes)) return () => [];
	const spellings = rules.placeholders.flatMap((placeholder) => {
		const { from, to, inIdentifier } = placeholder;
		// With the slug `wp-rig-pro`, a `wp-rig-pro` in the sources is already the new name.
		const done = [to, inIdentifier ?? to].filter((value) => value !== from && value.includes(from));
		return [from, ...new Set(done)].map((spelling) => ({ placeholder, spelling }));
	});
	spellings.sort((a, b) => b.spelling.length - a.spelling.length);
	// The look at the first character saves trying every look-behind at every position.
	const initials = [...new Set(spellings.map(({ spelling: [first = ''] }) => literal(first)))].join('|');
	const patterns = spellings.map((one) => `(${patternOf(one.placeholder, one.spelling)})`).join('|');
	const words = new RegExp(`(?=${initials})(?:${patterns})`, 'gu');
	// Far quicker than `words`, and most files end here.
	const hint = new RegExp(rules.placeholders.map(({ from }) => literal(from.split(/[ \\]/)[0] || from)).join('|'));
	const [kept, keptWithMail] = [keptPattern(rules, false), keptPattern(rules, true)];

	return (text) => {
		const matches = hint.test(text) ? [...text.matchAll(words)] : [];
		const ranges = matches.length > 0 ? [...text.matchAll(/@(?<=[\w.+-]@)/.test(text) ? keptWithMail : kept)] : [];
		return matches.flatMap((match) => {
			const { index: start, 0: found } = match;
			const { placeholder, spelling } = spellings[match.slice(1).findIndex(Boolean)] ?? {};
			if (!placeholder || spelling !== placeholder.from || !changes(placeholder)) return [];
			const range = ranges.find(({ index, 0: { length } }) => index <= start && start < index + length);
			const isVariable = range?.groups?.url && IN_INTERPOLATION.test(text.slice(range.index, start));
			return range && !isVariable && !placeholder.key.endsWith('_uri') ? [] : { start, found, placeholder };
		});
	};
}

export interface Renamer {
	/** Renames the text of a file. `encode` gets each new value, for a text that stands for bytes. */
	source: (text: string, language: Language, encode?: (value: string) => string) => string;
	/** Renames the value of a string, as `source` would inside its quotes. */
	value: (text: string) => string;
	path: (relative: string) => string;
}

const AROUND = 200;

/** Strings that name something in code, such as the object that wp_localize_script() makes. */
const NAMES_CODE =
	/(?:(?:_exists|is_callable|call_user_func\w*)\(|(?:wp_localize_script|(?:add|remove)_(?:action|filter))\([^,()]*,|(?:\$GLOBALS|window)\[)\s*["']$/;

function chooseValue({ placeholder }: Occurrence, { before, after }: Around, context: () => EscapeContext): string {
	const { to, inIdentifier = to, inCamelCase = inIdentifier } = placeholder;
	if (inIdentifier === to && inCamelCase === to) return to;
	if (/^[A-Z]/.test(after) || /(?<![\\%])[a-z]$/.test(before)) return inCamelCase;
	const isJoined = /[_$\\]$/.test(before) || /^(?:_|\(|::|\\+[A-Z_])/.test(after);
	return isJoined || (NAMES_CODE.test(before) && /^["']/.test(after)) || context().isCode ? inIdentifier : to;
}

const percentEncoded = (text: string): string =>
	encodeURIComponent(text).replace(/['()*!]/g, (sign) => `%${sign.charCodeAt(0).toString(16).toUpperCase()}`);

/** The new text for one occurrence. A tokenizer runs only if `context` is called, which most names in code never need. */
function replacement(occurrence: Occurrence, around: Around, context: () => EscapeContext): string {
	const { found, placeholder } = occurrence;
	const value = chooseValue(occurrence, around, context);
	if (isFreeText(placeholder) && value === placeholder.to) {
		return found.includes('%20') && found !== placeholder.from ? percentEncoded(value) : context().text(value, around);
	}
	const [separator = '\\'] = /\\+|\//.exec(found) ?? [];
	const name = value.replaceAll('\\', separator);
	const mayBeMisread = /^\d/.test(name) || /\\[nrtvefxu]/.test(around.before.slice(-1) + name);
	return mayBeMisread ? (context().name?.(name, around) ?? name) : name;
}

const FILE_NAME: EscapeContext = {
	text(value) {
		if (/[<>:"/\\|?*]/.test(value)) throw new UnsafeValue('a file name cannot hold < > : " / \\ | ? or *');
		return value;
	},
};

/** Renames in one pass, so that no new value is ever searched for placeholders. */
export function createRenamer(rules: RenameRules): Renamer {
	let find: ReturnType<typeof occurrenceFinder> | undefined;
	const source: Renamer['source'] = (text, language, encode = (value) => value) => {
		let contextAt: ReturnType<Language> | undefined;
		let result = '';
		let done = 0;
		for (const occurrence of (find ??= occurrenceFinder(rules))(text)) {
			const { start, found, placeholder } = occurrence;
			const end = start + found.length;
			const before = text.slice(Math.max(0, start - AROUND), start);
			const around = { before, found, after: text.slice(end, end + AROUND) };
			try {
				const value = replacement(occurrence, around, () => (contextAt ??= language(text))(start));
				result += text.slice(done, start) + encode(value);
				done = end;
			} catch (error) {
				if (!(error instanceof UnsafeValue)) throw error;
				throw new UserError({
					...positionAt(text, start),
					message: `"${found}" cannot become "${placeholder.to}" here: ${error.message}.`,
					hint: `Reword theme.${placeholder.key}, or take the placeholder out of this place.`,
				});
			}
		}
		return result + text.slice(done);
	};
	return {
		source,
		value: (text) => source(text, (value) => (offset) => valueOfString(value, offset, AS_TYPED)),
		path: (relative) => source(relative, () => () => FILE_NAME),
	};
}
