import { isComment, phpTokens } from '../../parsers/php/tokens.ts';
import { PHP_FUNCTIONS } from '../gettext-functions.ts';

/** PHP that the parser cannot read, with all blanked out but its gettext calls and comments. */
export function callsOnly(code: string): string {
	const tokens = phpTokens(code).filter(({ type }) => type !== 'T_WHITESPACE');
	let [php, done, depth] = ['<?php ', 0, 0];
	for (const [index, token] of tokens.entries()) {
		const isFunction = !/^(\??->|::|function|new)$/i.test(tokens[index - 1]?.text ?? '');
		const opens = isFunction && PHP_FUNCTIONS.has(token.text.replace(/^\\/, '')) && tokens[index + 1]?.text === '(';
		const wasInCall = depth > 0;
		if (opens && !wasInCall) depth = 1;
		// The end of a statement limits the reach of a note.
		if (depth === 0 && !isComment(token) && token.type !== ';') continue;
		php += code.slice(done, token.start).replace(/[^\r\n]/g, ' ');
		// A line comment that ended at `?>` must not swallow the rest of its line.
		php += code.startsWith('?>', token.end) ? `/*${token.text.replace(/^[/#]+\**|\*\//g, '')}*/` : token.text;
		done = token.end;
		if (wasInCall && token.type === '(') depth++;
		if (wasInCall && token.type === ')' && --depth === 1) [php, depth] = [`${php};`, 0];
	}
	return php;
}
