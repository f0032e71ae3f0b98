// What WordPress's Plural_Forms makes of the expression in a Plural-Forms header. It knows less than gettext does.

/** As WordPress cuts it up: an operator runs on over all the signs that follow it. */
const TOKEN = /\d+|[|&><!=%?][|&><!=%?:]*|\S/g;
const KNOWN = /^(\d+|[n():?%<>]|[<>=!]=|&&|\|\|)$/;

/** Why WordPress refuses an expression as it reads it, and then counts as English does. */
export function whyRefused(expression: string): string | undefined {
	const tokens = expression.match(TOKEN) ?? [];
	const unknown = tokens.find((token) => !KNOWN.test(token));
	if (unknown) return `does not know "${unknown}"`;
	let [depth, questions] = [0, 0];
	for (const token of tokens) {
		depth += Number(token === '(') - Number(token === ')');
		questions += Number(token === '?') - Number(token === ':');
		if (questions < 0) return 'finds a ":" without its "?"';
		if (depth < 0) break;
	}
	return depth === 0 ? undefined : 'finds a parenthesis without its partner';
}

/** Whether WordPress accepts an expression, and then cannot work it out. Most of these are a fatal error in `_n()`. */
export function failsWhenUsed(expression: string): boolean {
	if (whyRefused(expression)) return false;
	if (/%\s*0+(?!\d)/.test(expression)) return true;
	const open: string[] = [];
	let wantsValue = true;
	for (const token of expression.match(TOKEN) ?? []) {
		if (wantsValue !== /^[\dn(]/.test(token)) return true;
		if (token === '(' || token === '?') open.push(token);
		if ((token === ')' && open.pop() !== '(') || (token === ':' && open.pop() !== '?')) return true;
		wantsValue = !/^[\dn)]/.test(token);
	}
	return wantsValue || open.length > 0;
}
