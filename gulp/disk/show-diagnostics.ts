import type { Diagnostic } from './diagnostic.ts';
import { relativePath } from './paths.ts';
import { type Environment, type Paint, painter, plain, printable } from './terminal.ts';
import { readText } from './text.ts';

const WIDTH = 110;

/** The line at a position and the one before it, with a caret under the column. */
function codeFrame(text: string, line: number, column?: number): string | undefined {
	const lines = text.split(/\r\n|\r|\n/, line);
	const faulty = lines[line - 1];
	if (faulty === undefined) return undefined;
	// A minified line is shown from near the column.
	const from = column && column > WIDTH ? column - WIDTH / 2 : 0;
	const visible = (content: string): string => content.replaceAll('\t', '  ');
	const row = (mark: string, number: number | '', content: string): string =>
		`${mark} ${String(number).padStart(String(line).length)} | ${content}`.trimEnd();
	const source = (mark: string, number: number): string =>
		row(mark, number, visible(lines[number - 1]?.slice(from, from + WIDTH) ?? ''));
	const caret = column && row(' ', '', `${' '.repeat(visible(faulty.slice(from, column - 1)).length)}^`);
	return [line > 1 && source(' ', line - 1), source('>', line), caret].filter(Boolean).join('\n');
}

/** A diagnostic's own frame, or one read from its file. */
export function frameOf({ frame, file, line, column }: Diagnostic): string | undefined {
	if (frame !== undefined || !file || !line) return frame;
	try {
		return codeFrame(readText(file), line, column);
	} catch {
		return undefined;
	}
}

const MAX_FRAMES = 100;
const COLORS = { note: 'cyan', warning: 'yellow', error: 'red' } as const;

/** Each diagnostic once, by file and position, with the errors last, where the eye lands. */
export function distinctDiagnostics(diagnostics: readonly Diagnostic[]): Diagnostic[] {
	const rank = ({ severity }: Diagnostic): number => Object.keys(COLORS).indexOf(severity);
	const byIdentity = new Map(diagnostics.map((d) => [[d.severity, d.file, d.line, d.column, d.message].join(), d]));
	return [...byIdentity.values()].sort(
		(a, b) =>
			rank(a) - rank(b) ||
			Number((a.file ?? '') > (b.file ?? '')) - Number((a.file ?? '') < (b.file ?? '')) ||
			(a.line ?? 0) - (b.line ?? 0) ||
			(a.column ?? 0) - (b.column ?? 0),
	);
}

/** Such as `theme/assets/css/src/_header.css:14:8`. */
export const locationOf = ({ file, line, column }: Diagnostic, root: string): string =>
	file ? [relativePath(root, file) || '.', line, line && column].filter(Boolean).join(':') : '';

export function formatDiagnostic(diagnostic: Diagnostic, root: string, paint: Paint = plain): string {
	const { severity, message, hint, rule, project } = diagnostic;
	const location = locationOf(diagnostic, root);
	const frame = frameOf(diagnostic);
	const headline = [
		paint(COLORS[severity], severity.padEnd(5)),
		project && `(${printable(project)})`,
		location && paint('bold', printable(location)),
		printable(message),
		rule && paint('dim', `[${rule}]`),
	];
	return [
		headline.filter(Boolean).join('  '),
		frame && paint('dim', printable(frame)),
		hint && `${paint('cyan', 'hint')}   ${printable(hint)}`,
	]
		.filter(Boolean)
		.join('\n');
}

/** The workflow command that puts a diagnostic beside its line on GitHub. */
export function githubAnnotation(
	{ severity, file, line, column, message, hint }: Diagnostic,
	workspace: string,
): string {
	const escape = (text: string, special: RegExp): string => text.replace(special, encodeURIComponent);
	const properties = Object.entries({ file: file && relativePath(workspace, file), line, col: column })
		.filter(([, value]) => value)
		.map(([name, value]) => `${name}=${escape(String(value), /[%\r\n:,]/g)}`);
	const text = escape(hint ? `${message}\n${hint}` : message, /[%\r\n]/g);
	return `::${severity === 'note' ? 'notice' : severity} ${properties.join(',')}::${text}`;
}

/** The warnings of one rule together, where the first of them stood. Anything else is a group of its own. */
function byRule(diagnostics: Diagnostic[]): [Diagnostic, ...Diagnostic[]][] {
	const groups = new Map<unknown, [Diagnostic, ...Diagnostic[]]>();
	for (const diagnostic of diagnostics) {
		const key = (diagnostic.severity === 'warning' && diagnostic.rule) || diagnostic;
		if (!groups.get(key)?.push(diagnostic)) groups.set(key, [diagnostic]);
	}
	return [...groups.values()];
}

/** A line for each repeat, with only the words that the one above it did not have. */
function formatRepeats([first, ...repeats]: [Diagnostic, ...Diagnostic[]], root: string, paint: Paint): string[] {
	return repeats.map((repeat, index) => {
		const above = repeats[index - 1] ?? first;
		const location = locationOf(repeat, root);
		const message = repeat.message !== above.message || !location ? repeat.message : '';
		const words = [message, repeat.hint !== above.hint && repeat.hint !== first.hint && repeat.hint]
			.filter(Boolean)
			.join(' ');
		return `${paint('yellow', 'also')}   ${[location && paint('bold', printable(location)), printable(words)].filter(Boolean).join('  ')}`;
	});
}

export function showDiagnostics(diagnostics: readonly Diagnostic[], root: string, env: Environment): void {
	const [groups, paint] = [byRule(distinctDiagnostics(diagnostics)), painter(env)];
	for (const [index, group] of groups.entries()) {
		// Each frame reads its file, and nobody reads hundreds of frames. The last are kept, since errors come last.
		const first = groups.length - index > MAX_FRAMES ? { ...group[0], frame: '' } : group[0];
		console.error(['', formatDiagnostic(first, root, paint), ...formatRepeats(group, root, paint)].join('\n'));
		if (env.GITHUB_ACTIONS) for (const one of group) console.log(githubAnnotation(one, env.GITHUB_WORKSPACE ?? root));
	}
}
