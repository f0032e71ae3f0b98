import { positionAt, UserError } from '../../disk/diagnostic.ts';
import { type Around, AS_TYPED, type EscapeContext, type Language, UnsafeValue } from './escaping/context.ts';
import { valueOfString } from './escaping/value.ts';
import { type Occurrence, occurrenceFinder } from './occurrences.ts';
import { isFreeText, type RenameRules } from './placeholders.ts';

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

function chooseValue({ placeholder }: Occurrence, { before, after }: Around, place: () => EscapeContext): string {
	const { to, inIdentifier = to, inCamelCase = inIdentifier } = placeholder;
	if (inIdentifier === to && inCamelCase === to) return to;
	if (/^[A-Z]/.test(after) || /(?<![\\%])[a-z]$/.test(before)) return inCamelCase;
	const isJoined = /[_$\\]$/.test(before) || /^(?:_|\(|::|\\+[A-Z_])/.test(after);
	return isJoined || (NAMES_CODE.test(before) && /^["']/.test(after)) || place().isCode ? inIdentifier : to;
}

const percentEncoded = (text: string): string =>
	encodeURIComponent(text).replace(/['()*!]/g, (sign) => `%${sign.charCodeAt(0).toString(16).toUpperCase()}`);

/** The new text for one occurrence. A tokenizer runs only if `place` is called, which most names in code never need. */
function replacement(occurrence: Occurrence, around: Around, place: () => EscapeContext): string {
	const { found, placeholder } = occurrence;
	const value = chooseValue(occurrence, around, place);
	if (isFreeText(placeholder) && value === placeholder.to) {
		return found.includes('%20') && found !== placeholder.from ? percentEncoded(value) : place().text(value, around);
	}
	const [separator = '\\'] = /\\+|\//.exec(found) ?? [];
	const name = value.replaceAll('\\', separator);
	const mayBeMisread = /^\d/.test(name) || /\\[nrtvefxu]/.test(around.before.slice(-1) + name);
	return mayBeMisread ? (place().name?.(name, around) ?? name) : name;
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
		let placeAt: ReturnType<Language> | undefined;
		let result = '';
		let done = 0;
		for (const occurrence of (find ??= occurrenceFinder(rules))(text)) {
			const { start, found, placeholder } = occurrence;
			const end = start + found.length;
			const before = text.slice(Math.max(0, start - AROUND), start);
			const around = { before, found, after: text.slice(end, end + AROUND) };
			try {
				const value = replacement(occurrence, around, () => (placeAt ??= language(text))(start));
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
