import { UserError } from '../disk/diagnostic.ts';

/** Before PHP 8, a keyword cannot be part of a namespace. */
const KEYWORDS = new Set(
	`abstract and array as break callable case catch class clone const continue declare default die do echo else elseif
	empty enddeclare endfor endforeach endif endswitch endwhile eval exit extends final finally fn for foreach function
	global goto if implements include include_once instanceof insteadof interface isset list namespace new or print
	private protected public require require_once return static switch throw trait try unset use var while xor yield`.split(
		/\s+/,
	),
);

const EXAMPLE = 'For example: gulp component --name Archive_Content';

/** The folder and namespace of a component, from `Archive_Content`, "archive content" or `archive-content`. */
export function componentName(typed = ''): string {
	const words = typed.split(/[\s_-]+/).filter(Boolean);
	const name = words.map((word) => word.charAt(0).toUpperCase() + word.slice(1)).join('_');

	if (!name) throw new UserError({ message: 'The component needs a name.', hint: EXAMPLE });
	if (!/^[a-z]\w*$/i.test(words.join('_'))) {
		throw new UserError({
			message: `"${typed}" cannot name a component: use the letters A to Z and digits, and start with a letter.`,
			hint: EXAMPLE,
		});
	}
	if (KEYWORDS.has(name.toLowerCase())) {
		throw new UserError({
			message: `"${name}" is a keyword of PHP, so it cannot name a component.`,
			hint: `Add a word, as in Custom_${name}.`,
		});
	}
	return name;
}
