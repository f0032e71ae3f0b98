// Plans changes to the user's own files, for `writeUserFiles`.
import { readFileSync } from 'node:fs';
import type { KeyPath } from '../disk/json.ts';

/** The new contents of files, by absolute path. */
export type Edits = Map<string, Buffer>;

/** Latin-1 maps each byte to one character and back, so an edited file keeps whatever encoding it has. */
export const readBytes = (file: string): string => readFileSync(file, 'latin1');
export const asBytes = (text: string): Buffer => Buffer.from(text, 'latin1');

/** JSON text with one value set. Its comments and its indentation stay as they are. */
export async function withJsonValue(text: string, keys: KeyPath, value: unknown): Promise<string> {
	const { applyEdits, modify } = await import('jsonc-parser');
	const indent = /^ +(?=")/m.exec(text)?.[0];
	const formattingOptions = { insertSpaces: Boolean(indent), tabSize: indent?.length ?? 4 };
	return applyEdits(text, modify(text, keys, value, { formattingOptions }));
}
