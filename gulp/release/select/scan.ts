// Looks inside the files that would ship: for secrets, and for the paths that they read.
import path from 'node:path';
import { isCompressed } from '../../disk/limits.ts';
import { runJobs } from '../../engine/run-jobs.ts';
import type { Run } from '../../engine/run.ts';
import { possiblePaths } from '../../parsers/php/loads/named-files.ts';
import { cutMarkedBlocks, lineBeforeCuts } from '../rename/dev-only.ts';
import { isPhp } from '../rename/languages.ts';
import { searchedText, type Secret, secretByContent } from './secrets.ts';

export interface Scanned {
	secret?: Secret;
	/** What in its PHP looks like a path. */
	names?: string[];
	/** It has a class or a function, so an autoloader or a loop may load it without its name. */
	declares?: boolean;
}

/** What is cut from the release neither leaks nor reads anything there. */
export function shippedCode(text: string, marks: string[]): ReturnType<typeof cutMarkedBlocks> {
	try {
		return cutMarkedBlocks(text, marks);
	} catch {
		return { code: text, cuts: [] }; // Renaming reports the mark that has no partner.
	}
}

export const asUtf8 = (bytes: string): string => Buffer.from(bytes, 'latin1').toString();

function scan(file: string, relative: string, marks: string[]): Scanned {
	const text = searchedText(file);
	if (!isPhp(relative)) return { secret: secretByContent(relative, text) };
	const { code, cuts } = shippedCode(text, marks);
	const secret = secretByContent(relative, code);
	return {
		secret: secret && { ...secret, line: secret.line && lineBeforeCuts(secret.line, cuts) },
		names: possiblePaths(asUtf8(code)),
		declares: /^\s*(?:\w+\s+)*(?:class|trait|interface|enum|function)\s+\w/m.test(code),
	};
}

/** By their paths in the theme. `marks` are those of the PHP blocks that are cut. */
export async function scanFiles(run: Run, files: string[], marks: string[]): Promise<Map<string, Scanned>> {
	const opened = files.filter((relative) => !isCompressed(relative));
	const jobs = opened.map((relative) => {
		const source = path.join(run.project.paths.theme, relative);
		return { source, settings: marks, work: () => ({ data: scan(source, relative, marks) }) };
	});
	const outcomes = await runJobs(run, { name: 'scan' }, jobs);
	return new Map(opened.map((relative, index) => [relative, outcomes[index]?.data ?? {}]));
}
