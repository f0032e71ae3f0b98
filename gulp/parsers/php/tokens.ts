import { loadCommonJs } from '../../disk/packages.ts';

export interface PhpToken {
	/** Such as `T_COMMENT`, or the sign itself. */
	type: string;
	text: string;
	start: number;
	end: number;
}

export const isComment = ({ type }: PhpToken): boolean => type === 'T_COMMENT' || type === 'T_DOC_COMMENT';

/** The tokens of PHP code with their offsets. There are none where the lexer loses its way. */
export function phpTokens(code: string): PhpToken[] {
	const { Engine } = loadCommonJs('php-parser');
	let found: (string | string[])[];
	try {
		found = new Engine({ parser: { version: '8.5' } }).tokenGetAll(code);
	} catch {
		return [];
	}
	let end = 0;
	const tokens = found.map((token) => {
		const [type = '', text = ''] = typeof token === 'string' ? [token, token] : token;
		return { type, text, start: end, end: (end += text.length) };
	});
	return tokens.every(({ text, start }) => code.startsWith(text, start)) ? tokens : [];
}
