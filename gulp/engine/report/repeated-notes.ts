import { readFileSync } from 'node:fs';
import path from 'node:path';
import { type Diagnostic, diagnosticsOf } from '../../disk/diagnostic.ts';
import { hashOf } from '../../disk/hash.ts';
import { isFile, relativePath } from '../../disk/paths.ts';
import { writeWhole } from '../../disk/write.ts';
import type { Report } from './report.ts';
import { counted } from './terminal.ts';

const MOST_KEPT = 5000;

/**
 * The diagnostics without the notes that are said once and were said in an earlier run. Those that are new, and differ
 * only in their file, become one. `--no-cache` brings them back.
 */
export function withoutRepeatedNotes({ project: { paths, flags }, diagnostics }: Report): Diagnostic[] {
	const isOnce = ({ once, severity }: Diagnostic): boolean => Boolean(once) && severity === 'note';
	if (!diagnostics.some(isOnce)) return diagnostics;
	const store = path.join(paths.state, 'notes.txt');
	const said = new Set(flags.cache && isFile(store) ? readFileSync(store, 'utf8').split('\n') : []);
	const fresh = new Map<string, Diagnostic[]>();
	for (const note of diagnostics.filter(isOnce)) {
		const key = hashOf(`${note.file && relativePath(paths.root, note.file)} ${note.message}`);
		if (!said.has(key)) fresh.set(note.message, [...(fresh.get(note.message) ?? []), note]);
		said.add(key);
	}
	try {
		if (fresh.size > 0) writeWhole(paths.state, store, [...said].slice(-MOST_KEPT).join('\n'));
	} catch (error) {
		// A full disk must not hide the report. The notes are then said again.
		diagnosticsOf(error);
	}
	const merged = [...fresh.values()].flatMap(([first, ...others]) =>
		first && others.length > 0
			? { ...first, message: `${first.message} The same holds for ${counted(others.length, 'other file')}.` }
			: (first ?? []),
	);
	return [...diagnostics.filter((one) => !isOnce(one)), ...merged];
}
