// Writes changes to the user's own files: all of them, or none.
import { existsSync, readFileSync, realpathSync, rmSync, statSync } from 'node:fs';
import path from 'node:path';
import type { KeyPath } from '../disk/json.ts';
import { isFile } from '../disk/paths.ts';
import { writeWhole } from '../disk/write.ts';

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

/** Writes all the files, or leaves each as it was. */
export function writeAll(state: string, edits: Edits): void {
	const undo: (() => void)[] = [];
	try {
		for (const [name, contents] of edits) {
			const old = isFile(name) ? { bytes: readFileSync(name), mode: statSync(name).mode } : undefined;
			const file = old ? realpathSync(name) : name;
			let made = file;
			while (!existsSync(path.dirname(made))) made = path.dirname(made);
			writeWhole(state, file, contents, old?.mode);
			undo.unshift(() => (old ? writeWhole(state, file, old.bytes, old.mode) : rmSync(made, { recursive: true })));
		}
	} catch (error) {
		for (const step of undo) step();
		throw error;
	}
}
