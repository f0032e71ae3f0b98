import { statSync } from 'node:fs';
import { UserError } from '../../disk/diagnostic.ts';
import { LIMITS } from '../../disk/limits.ts';

interface OutputRules {
	/** The absolute path that the file belongs at. */
	path: string;
	/** Several units may write it, if they agree on its bytes: a font that two sheets use. */
	shared?: boolean;
	/** Another tool's file at this path is left in place with a note, where it would otherwise be an error. */
	yields?: boolean;
}

/** A file that a unit makes: from memory, or as a copy of a file, which then never enters memory or the cache. */
export type Output = OutputRules & ({ contents: Buffer | string } | { copyOf: string });

export interface BuiltFile extends OutputRules {
	hash: string;
	size: number;
	gzipSize?: number;
	/** A file that holds these bytes for as long as the run lasts. */
	stored: string;
}

export function refuseOversized(file: string): void {
	if (statSync(file).size <= LIMITS.fileBytes) return;
	const message = `This file is over the limit of ${LIMITS.fileBytes / 2 ** 30} GB.`;
	throw new UserError({ file, message, hint: 'Serve it from outside the theme.' });
}

/** An output with the bytes of a file, which never enter memory. */
export function copyOf(source: string, destination: string): Output {
	refuseOversized(source);
	return { path: destination, copyOf: source };
}
