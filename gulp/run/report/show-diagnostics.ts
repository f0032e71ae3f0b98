import type { Diagnostic } from '../../project/diagnostic.ts';
import type { Environment } from '../../project/flags.ts';
import { relativePath } from '../../project/paths.ts';
import { frameOf } from './code-frame.ts';
import { type Paint, painter, plain, printable } from './terminal.ts';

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
	const { severity, message, hint, rule } = diagnostic;
	const location = locationOf(diagnostic, root);
	const frame = frameOf(diagnostic);
	const headline = [
		paint(COLORS[severity], severity.padEnd(5)),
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

export function showDiagnostics(diagnostics: readonly Diagnostic[], root: string, env: Environment): void {
	const distinct = distinctDiagnostics(diagnostics);
	for (const [index, diagnostic] of distinct.entries()) {
		// Each frame reads its file, and nobody reads hundreds of frames. The last are kept, since errors come last.
		const brief = distinct.length - index > MAX_FRAMES ? { ...diagnostic, frame: '' } : diagnostic;
		console.error(`\n${formatDiagnostic(brief, root, painter(env))}`);
		if (env.GITHUB_ACTIONS) console.log(githubAnnotation(diagnostic, env.GITHUB_WORKSPACE ?? root));
	}
}
