// Renames the text of one source as the release would. It cuts no dev-only block, since the source keeps those.
import { diagnosticsOf, UserError } from '../../disk/diagnostic.ts';
import { isKnownBinary } from '../../disk/limits.ts';
import { withHeader } from '../../release/contents.ts';
import { json } from '../../release/rename/escaping/value.ts';
import { languageOf, openText, unknownLanguage } from '../../release/rename/languages.ts';
import type { GivenNames } from '../../release/rename/names.ts';
import type { Renamer } from '../../release/rename/renamer.ts';

export interface SourceRenaming {
	renamer: Renamer;
	/** What the config sets, which the header takes. */
	given: GivenNames;
	/** The name of the header file. */
	header: string;
}

/** Points the mistakes of some work at a file. */
export function inFile<Value>(file: string, work: () => Value): Value {
	try {
		return work();
	} catch (error) {
		throw new UserError(diagnosticsOf(error).map((found) => ({ file, ...found })));
	}
}

/** `relative` is the file's path in the theme. A file with nothing to rename keeps its bytes. */
export function renameText(relative: string, bytes: Buffer, renaming: SourceRenaming): Buffer {
	const { renamer, header } = renaming;
	const opened = isKnownBinary(relative) ? undefined : openText(relative, bytes, relative === header);
	if (!opened) return bytes;
	const language = languageOf(relative.replace(/\.dist$/, ''), true) ?? unknownLanguage;
	const renamed = renamer.source(opened.text, language, opened.encode);
	// Each later release is renamed too.
	if (renamer.source(renamed, language, opened.encode) !== renamed)
		throw new UserError({
			message: 'The new names contain a placeholder, so each release would rename this file once more.',
			hint: 'Choose other names under "theme" in the config, or keep the placeholders.',
		});
	const text = withHeader(relative, renamed, renaming, opened.encode);
	return text === opened.text ? bytes : opened.save(text);
}

/** Renames only the keys and strings of a JSON file whose dotted path matches. */
export async function renameJson(text: string, paths: RegExp, renamer: Renamer): Promise<string> {
	const { applyEdits, visit } = await import('jsonc-parser');
	const edits: Parameters<typeof applyEdits>[1] = [];
	const add = (offset: number, length: number, keys: (string | number)[]): void => {
		if (!paths.test(keys.join('.'))) return;
		edits.push({ offset, length, content: renamer.source(text.slice(offset, offset + length), json) });
	};
	visit(text, {
		onObjectProperty: (key, offset, length, _line, _column, keys) => add(offset, length, [...keys(), key]),
		onLiteralValue: (_value, offset, length, _line, _column, keys) => add(offset, length, keys()),
	});
	return applyEdits(text, edits);
}
