/** The one shape of everything that Themewright tells a user about their files. */
export interface Diagnostic {
	/** An error fails the run, a warning fails it under `--strict`, and a note never does. */
	severity: 'error' | 'warning' | 'note';
	message: string;
	/** An absolute path. */
	file?: string;
	/** Counted from 1, as is `column`. */
	line?: number;
	column?: number;
	/** What to do about it. */
	hint?: string;
	/** The lines around the position, as plain text. Read from `file` when left out. */
	frame?: string;
	/** The config key at fault, such as `paths.dist`. The file and position are then looked up. */
	setting?: string;
	/** The name of the check or lint rule that raised it. */
	rule?: string;
}

export type Problem = Omit<Diagnostic, 'severity'>;

/** A mistake that the user can mend. It is shown as diagnostics, never with a stack trace. */
export class UserError extends Error {
	readonly diagnostics: Diagnostic[];

	constructor(problem: Problem | Diagnostic[]) {
		const diagnostics: Diagnostic[] = Array.isArray(problem) ? problem : [{ ...problem, severity: 'error' }];
		super(diagnostics.map(({ message }) => message).join('\n'));
		this.diagnostics = diagnostics;
	}
}

export const isError = ({ severity }: Diagnostic): boolean => severity === 'error';

export const messageOf = (error: unknown): string => (error instanceof Error ? error.message : String(error));

/** The code of a system error, such as `ENOENT`. */
export const codeOf = (error: unknown): string | undefined => (error as NodeJS.ErrnoException | undefined)?.code;

/** The diagnostics in a user's mistake or a file system's refusal. Anything else is our own bug, and is thrown on. */
export function diagnosticsOf(error: unknown): Diagnostic[] {
	if (error instanceof UserError) return error.diagnostics;
	const { syscall, path: file, dest } = (error ?? {}) as NodeJS.ErrnoException & { dest?: string };
	if (!syscall) throw error;
	return [{ severity: 'error', file: dest ?? file, message: messageOf(error) }];
}

/** The line and column of an offset into a text. */
export function positionAt(text: string, offset: number): { line: number; column: number } {
	const lines = text.slice(0, offset).split(/\r\n|\r|\n/);
	return { line: lines.length, column: (lines.at(-1)?.length ?? 0) + 1 };
}
