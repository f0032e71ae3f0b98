// wp-pot 2.0.0 turns PHP calls into strings, and this file closes its gaps. Its own walk skips conditions, `match`,
// `case` labels and more, so it is handed every call. It knows only plain quoted arguments by position, so it gets them
// in that form. It gives a note to every call within two lines and cuts long ones, so notes are attached here.
import type { Call as CallNode, Name, Node, Program } from 'php-parser';
import { literalOf } from '../../php/nodes.ts';
import { walkPhp } from '../../php/walk.ts';
import { type Parameter, PHP_FUNCTIONS } from '../gettext-functions.ts';
import type { Occurrence } from '../phrase.ts';
import { type Call, withNotes } from './notes.ts';

/** The package leaves this class out of its types. */
interface WpPotParser {
	parseFunctionCall: (call: object) => { msgid: string; context?: string; plural?: string }[];
}

type NamedArgument = Node & { name: string; value: Node };

async function createParser(textdomain: string): Promise<WpPotParser> {
	const { PhpParser } = (await import('wp-pot/dist/php-translation-parser.js')) as unknown as {
		PhpParser: new (options: object) => WpPotParser;
	};
	const gettextFunctions = [...PHP_FUNCTIONS].map(([name, parameters]) => ({
		name,
		contextPosition: parameters.indexOf('context') + 1,
		pluralPosition: parameters.indexOf('plural') + 1,
	}));
	return new PhpParser({ textdomain, gettextFunctions });
}

/** PHP's function names ignore case. */
const calledName = ({ what }: CallNode): string =>
	what.kind === 'name' ? (what as unknown as Name).name.replace(/^\\/, '').toLowerCase() : '';

/** One argument for each parameter, since wp-pot takes whichever comes last for the domain. */
function plainArguments(given: Node[], parameters: Parameter[]): object[] {
	const named = given.filter((node): node is NamedArgument => node.kind === 'namedargument');
	return parameters.map((parameter, index) => {
		const node = named.find(({ name }) => name === parameter)?.value ?? given[index];
		const value = literalOf(node);
		return value === undefined ? { kind: 'unknown' } : { kind: 'string', value };
	});
}

/** The strings of a text domain in parsed PHP. */
export async function phpStrings(program: Program, code: string, domain: string): Promise<Occurrence[]> {
	const nodes: CallNode[] = [];
	walkPhp(program, (node) => {
		if (node.kind === 'call' && PHP_FUNCTIONS.has(calledName(node as CallNode))) nodes.push(node as CallNode);
	});
	if (nodes.length === 0) return [];

	const parser = await createParser(domain);
	const calls = nodes.map((node): Call => {
		const name = calledName(node);
		const [found] = parser.parseFunctionCall({
			what: { kind: 'name', name },
			arguments: plainArguments(node.arguments, PHP_FUNCTIONS.get(name) ?? []),
		});
		const { line = 1, column = 0, offset = 0 } = node.what.loc?.start ?? {};
		const span = { start: node.arguments[0]?.loc?.start.offset ?? offset, end: node.loc?.end.offset ?? offset };
		if (!found?.msgid) return span;
		const { msgid: text, context, plural } = found;
		return { ...span, occurrence: { text, context, plural, line, column: column + 1, language: 'php' } };
	});
	// The parser lists a comment again each time that it looks ahead past it.
	const comments = new Map(program.comments?.map(({ loc, value }) => [loc?.start.offset ?? 0, value.length]));
	const spans = [...comments].map(([start, length]) => ({ start, end: start + length }));
	return withNotes(code, calls, spans);
}
