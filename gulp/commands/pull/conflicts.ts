// Tells whether a pull would undo a change that was made to a file after the Site Editor's save.
import path from 'node:path';
import { relativePath, statOf } from '../../disk/paths.ts';
import { labelOf } from '../../site/saved.ts';
import type { Pull } from './addresses.ts';
import type { Item } from './site.ts';

/** `what` names the values that both changed, where the rest of the file can be merged. */
export function addConflict({ conflicts }: Pull, item: Item, file: string, what?: string): void {
	const change = what ? `This file's ${what} changed` : 'This file changed';
	conflicts.push({
		severity: 'error',
		file,
		message: `Conflict: ${change} after the Site Editor saved ${labelOf(item)}, and a pull would undo that.`,
		hint: `"pull --dry-run" shows the difference. To keep the file's version, reset ${labelOf(item)} in the editor. To take the editor's, run "pull --force".`,
	});
}

/** A file's date is no proof, since a checkout makes every file new. So work from elsewhere gets only a note. */
export function noteIfUnchecked({ notes }: Pull, item: Item, file: string, what = 'this file'): void {
	if (item.before?.isImported === false || (statOf(file)?.mtimeMs ?? 0) < (item.savedAt + 1) * 1000) return;
	notes.push({
		severity: 'note',
		file,
		message: `It is not known which version of this file ${labelOf(item)} started from. The editor's version replaces ${what}.`,
		hint: 'Look through the difference for a change of yours that it undoes.',
	});
}

/** For a file whose contents the item's take the place of. */
export function checkReplaced(pull: Pull, item: Item, file: string): void {
	const name = relativePath(pull.project.paths.theme, file);
	const isNew = item.before && !item.before.files.includes(name) && path.extname(file) === '.json' && statOf(file);
	if (item.before?.changed.includes(name) || isNew) addConflict(pull, item, file);
	else noteIfUnchecked(pull, item, file);
}
