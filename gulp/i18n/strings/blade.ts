import { PHP_FUNCTIONS } from '../gettext-functions.ts';

const blank = (text: string): string => text.replace(/[^\n]/g, ' ');

/** The offset after the bracket that closes a call's arguments. */
function endOfCall(template: string, afterBracket: number): number | undefined {
	const token = /'(?:\\.|[^'\\])*'|"(?:\\.|[^"\\])*"|\/\*.*?\*\/|[()]/gs;
	token.lastIndex = afterBracket;
	for (let depth = 1, match; (match = token.exec(template));) {
		if (match[0] === '(') depth++;
		if (match[0] === ')' && --depth === 0) return token.lastIndex;
	}
	return undefined;
}

/** A Blade template's gettext calls and notes as PHP, each on the line that it had. All else is blanked out. */
export function bladeToPhp(source: string, domain: string): string {
	const template = source.replace(/\{\{--(.*?)--\}\}/gs, (comment, text: string) =>
		/^\s*translators/i.test(text) ? `/*${text.replaceAll('*/', '* /')}*/` : blank(comment),
	);
	const names = [...PHP_FUNCTIONS.keys()].join('|');
	const start = new RegExp(
		`/\\*[\\s*]*translators.*?\\*/|// *translators[^\\n]*|(?<![\\w$]|->|::)(${names})\\s*\\(`,
		'gis',
	);
	let php = '<?php ';
	let done = 0;
	for (let match; (match = start.exec(template));) {
		const end = match[1] ? endOfCall(template, start.lastIndex) : start.lastIndex;
		if (end === undefined) continue;
		const kept = template.slice(match.index, end);
		if (match[1] && !kept.includes(domain)) continue;
		php += blank(template.slice(done, match.index)) + kept + (match[1] ? ';' : '');
		done = start.lastIndex = end;
	}
	return php;
}
