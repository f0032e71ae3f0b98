import type { Result } from '../../run/unit.ts';
import type { EntryFile } from '../entries/entries.ts';
import { arrangeTop, finish } from './finish.ts';
import type { Sheet } from './sheet.ts';
import { asUserError, transform } from './transform.ts';

export interface SheetJob {
	entry: EntryFile;
	/** The path of the right-to-left twin, if there is to be one. */
	twin?: string;
	browsers: string[];
}

/** Builds one entry: the sheet, its twin, their source maps, and the files that they emit. */
export async function compileSheet(run: Sheet['run'], { entry, twin, browsers }: SheetJob): Promise<Result<undefined>> {
	const sheet: Sheet = { ...entry, run, reads: new Set(), folders: [], outputs: [], diagnostics: [] };
	try {
		const root = await transform(sheet, browsers);
		arrangeTop(root);
		if (twin) await finish(sheet, root.clone(), twin, true);
		await finish(sheet, root, entry.output, false);
	} catch (error) {
		const { diagnostics } = asUserError(error);
		sheet.diagnostics.push(...diagnostics.map((diagnostic) => ({ file: entry.source, ...diagnostic })));
	}
	const { reads, folders, outputs, diagnostics } = sheet;
	return { reads, folders, outputs, diagnostics };
}
