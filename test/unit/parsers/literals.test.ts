import { execFileSync } from 'node:child_process';
import fc from 'fast-check';
import { Engine } from 'php-parser';
import { expect, test } from 'vitest';
import { literalOf, partsOf } from '../../../gulp/parsers/php/nodes.ts';
import { needs } from '../../support/requires.ts';

const parsed = (code) =>
	new Engine({ parser: { version: '8.5' } }).parseCode(`<?php f(${code});`, 'a.php').children[0].expression
		.arguments[0];

/** php-parser rejects some valid heredocs, such as an indented one with an empty line that ends in CRLF. */
function parses(code) {
	try {
		return Boolean(parsed(code));
	} catch {
		return false;
	}
}

test('escaped bytes make up a character, in a heredoc and across a join too', () => {
	for (const code of [String.raw`"\xE2\x80\x93"`, String.raw`"\342" . "\200\223"`, '<<<A\n\t\\xE2\\x80\\x93\n\tA'])
		expect(literalOf(parsed(code)), code).toBe('–');
});

test('a variable, a constant and a shell command are no fixed text', () => {
	for (const code of ['"a $b"', "'a' . B", '`ls`', '<<<A\na {$b}\nA']) expect(literalOf(parsed(code))).toBeUndefined();
});

test('the text between variables has a value of its own', () => {
	const valuesIn = (code) => partsOf(parsed(code)).map(literalOf);
	expect(valuesIn(String.raw`"'a'$b\\c\""`)).toEqual(["'a'", undefined, '\\c"']);
	expect(valuesIn('<<<A\n  a $b  c\n   d\n  A')).toEqual(['a ', undefined, '  c\n d']);
});

test('every kind of string has the value that PHP gives it', (context) => {
	needs(context, 'php');
	// In a heredoc, php-parser takes `\$a` for a variable when another escape comes just before it.
	const pieces = String.raw`a é 😀 \\ \' \" \n \t \e a\$ \q \x41 \X41 \xC3\xA9 \101 \0 \u{1F600} \x AB {`.split(' ');
	const line = fc.array(fc.constantFrom(...pieces, ' ', '\t'), { maxLength: 5 }).map((chosen) => chosen.join(''));
	const quoted = fc.tuple(fc.constantFrom("'", '"', 'b"'), line).map(([open, text]) => open + text + open.at(-1));
	const document = fc
		.tuple(
			fc.constantFrom('A', '"A"', "'A'"),
			fc.constantFrom('', '  ', '\t'),
			fc.constantFrom('\n', '\r\n'),
			fc.array(line, { maxLength: 3 }),
		)
		.map(([label, indent, end, lines]) =>
			[`<<<${label}`, ...[...lines, 'A'].map((text) => text && indent + text)].join(end),
		);
	const joined = fc.array(fc.oneof(quoted, document), { minLength: 1, maxLength: 3 }).map((all) => all.join(' . '));
	const samples = fc.sample(joined, { seed: 1, numRuns: 500 }).filter(parses);
	expect(samples.length).toBeGreaterThan(400);
	const input = `<?php echo json_encode(array_map('bin2hex', [${samples.join(',\n')}]));`;
	const values = JSON.parse(execFileSync('php', ['-n'], { input, encoding: 'utf8' })).map((hex) =>
		Buffer.from(hex, 'hex').toString(),
	);
	for (const [index, code] of samples.entries()) expect(literalOf(parsed(code)), code).toBe(values[index]);
});
