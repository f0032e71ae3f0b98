// An import such as "parts/*".
import path from 'node:path';
import type { Diagnostic } from '../../disk/diagnostic.ts';
import { globMatcher, splitGlob } from '../../disk/globs.ts';
import { walk } from '../../disk/walk.ts';
import { withoutExtension } from '../entries/entries.ts';
import { importFolders, type Sheet } from './sheet.ts';

/** The files that match, by name, in the first folder that has any. A file never imports itself or its entry. */
export function expandGlob(sheet: Sheet, request: string, from: string, names: RegExp): string[] {
	const { base, glob } = splitGlob(request);
	const matches = globMatcher([glob]);
	const files: string[] = [];
	for (const start of new Set([path.dirname(from), ...importFolders(sheet)])) {
		const folder = path.resolve(start, base);
		sheet.folders.push({ folder, glob: glob.endsWith('*') ? glob : `${glob}*` });
		walk(folder, ({ file, relative, name, kind }) => {
			if (name.startsWith('.') || name === 'node_modules') return false;
			const isOwn = file === from || file === sheet.source || sheet.run.record.has(file);
			if (kind === 'file' && !isOwn && names.test(name) && matches(relative, withoutExtension(relative)))
				files.push(file);
			return /\/|\*\*/.test(glob);
		});
		if (files.length > 0) break;
	}
	return files;
}

export const matchesNothing = (request: string): Diagnostic => ({
	severity: 'warning',
	message: `"${request}" matches no stylesheet.`,
});
