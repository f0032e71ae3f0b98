import { accessSync, constants } from 'node:fs';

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
	/** The slug of the project that it is about, where there are several. */
	project?: string;
	/** A note that asks nothing of the user, and so is shown in one run only. */
	once?: boolean;
}

/** A place in one of the user's files. */
export type Location = Pick<Diagnostic, 'file' | 'line' | 'column'>;

/** A mistake that the user can fix. It is shown as diagnostics, never with a stack trace. */
export class UserError extends Error {
	readonly diagnostics: Diagnostic[];

	constructor(given: Omit<Diagnostic, 'severity'> | Diagnostic[]) {
		const diagnostics: Diagnostic[] = Array.isArray(given) ? given : [{ ...given, severity: 'error' }];
		super(diagnostics.map(({ message }) => message).join('\n'));
		this.diagnostics = diagnostics;
	}
}

export const isError = ({ severity }: Diagnostic): boolean => severity === 'error';

export const messageOf = (error: unknown): string => (error instanceof Error ? error.message : String(error));

export const firstLineOf = (error: unknown): string => messageOf(error).trim().split('\n')[0] ?? '';

/** The code of a system error, such as `ENOENT`. */
export const codeOf = (error: unknown): string | undefined => (error as NodeJS.ErrnoException | undefined)?.code;

function canRead(file: string): boolean {
	try {
		accessSync(file, constants.R_OK);
		return true;
	} catch {
		return false;
	}
}

const NO_PERMISSION = {
	message: 'Permission is denied for this file or its folder.',
	hint: 'Make both readable and writable for your user. A run under sudo or in Docker may have left them to another.',
};

const HELD_OPEN = {
	message: 'Another program holds this file open.',
	hint: 'Close it there, and run again. A watch catches up by itself.',
};

export const isHeldOpen = ({ message }: Diagnostic): boolean => message === HELD_OPEN.message;

/** The system errors whose own words do not say what to do. */
const SYSTEM_ERRORS: Record<string, Pick<Diagnostic, 'message' | 'hint'>> = {
	ENOSPC: { message: 'The disk is full.', hint: 'Free some space, and run again. .themewright/cache can be deleted.' },
	EDQUOT: { message: 'Your disk quota is used up.', hint: 'Free some space, and run again.' },
	EROFS: { message: 'This is on a read-only file system.', hint: 'Mount it for writing, or work in a copy.' },
	EACCES: NO_PERMISSION,
	EPERM: NO_PERMISSION,
	EBUSY: HELD_OPEN,
	EMFILE: { message: 'Too many files are open.', hint: 'Raise the limit, as with "ulimit -n 4096".' },
};

/** The diagnostics in a user's mistake or a system error. Anything else is our own bug, and is thrown on. */
export function diagnosticsOf(error: unknown): Diagnostic[] {
	if (error instanceof UserError) return error.diagnostics;
	const { syscall, path: file, dest } = (error ?? {}) as NodeJS.ErrnoException & { dest?: string };
	if (!syscall) throw error;
	// The same codes mean other things from a socket, a watcher or a program that does not start.
	const explained = /^(listen|bind|connect|watch|spawn|kill)/.test(syscall)
		? undefined
		: SYSTEM_ERRORS[codeOf(error) ?? ''];
	const isUnreadable = syscall === 'copyfile' && file && explained === NO_PERMISSION && !canRead(file);
	// A file in the making has a name that tells nothing, so its folder stands for it.
	const place = (isUnreadable ? file : (dest ?? file))?.replace(/[\\/]\.themewright-[\w-]+\.tmp$/, '');
	return [{ severity: 'error', file: place, message: messageOf(error), ...explained }];
}

/** The lines that a diagnostic counts. */
export const splitLines = (text: string): string[] => text.split(/\r\n|\r|\n/);

/** The line and column of an offset into a text. */
export function positionAt(text: string, offset: number): { line: number; column: number } {
	const lines = splitLines(text.slice(0, offset));
	return { line: lines.length, column: (lines.at(-1)?.length ?? 0) + 1 };
}
