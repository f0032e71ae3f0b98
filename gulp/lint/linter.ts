// What the linters share: finding their config and their packages, and fixing a file safely.
import { readFileSync } from 'node:fs';
import path from 'node:path';
import type { Project } from '../config/project.ts';
import { installCommand, packageRoots } from '../config/user-code.ts';
import { writeUserFiles } from '../disk/all-or-nothing.ts';
import type { Diagnostic } from '../disk/diagnostic.ts';
import { findPackage } from '../disk/installation.ts';
import { isFile } from '../disk/paths.ts';
import { decodeText, readText } from '../disk/text.ts';

/** Why a linter cannot run, and the command that would install it. */
export interface Unavailable {
	message: string;
	hint: string;
}

/** Lints some files. With `fix`, it fixes them first. */
export type Linter = (project: Project, files: readonly string[], fix: boolean) => Promise<Diagnostic[] | Unavailable>;

function hasKey(manifest: string, key: string): boolean {
	try {
		return Object.hasOwn(JSON.parse(readText(manifest)) as object, key);
	} catch {
		return false;
	}
}

/** The nearest config file in a folder or above it. A package.json counts if it has `key`. */
export function findConfig(start: string, names: readonly string[], key?: string): string | undefined {
	for (let folder = start, below = ''; folder !== below; below = folder, folder = path.dirname(folder)) {
		const found = names.map((name) => path.join(folder, name)).find(isFile);
		if (found) return found;
		const manifest = path.join(folder, 'package.json');
		if (key && isFile(manifest) && hasKey(manifest, key)) return manifest;
	}
	return undefined;
}

/**
 * Lints a file as text. The linters read only UTF-8, and would garble anything else as they fixed it, so a file in
 * another encoding is checked and never rewritten.
 */
export async function lintText(
	file: string,
	fix: boolean,
	check: (text: string, fix: boolean) => Promise<{ diagnostics: Diagnostic[]; fixed?: string }>,
): Promise<Diagnostic[]> {
	const text = readText(file);
	const before = readFileSync(file);
	const { encoding, bom } = decodeText(before);
	const mayFix = fix && encoding === 'utf-8';
	const { diagnostics, fixed = text } = await check(text, mayFix);
	// Do not overwrite an edit that was saved while the linter ran.
	if (mayFix && fixed !== text && readFileSync(file).equals(before))
		writeUserFiles([[file, (bom ? '\uFEFF' : '') + fixed]]);
	if (mayFix === fix || diagnostics.length === 0) return diagnostics;
	const message = `This file is saved as ${encoding.toUpperCase()}, so it was not fixed.`;
	return [...diagnostics, { severity: 'note', file, message, hint: 'Save it as UTF-8.' }];
}

export const missingPackages = (project: Project, names: readonly string[]): string[] =>
	names.filter((name) => !findPackage(name, packageRoots(project)));

export const notInstalled = (subject: string, names: string[], ...extras: string[]): Unavailable => ({
	message: `${subject} were not linted: ${names.join(', ')} ${names.length > 1 ? 'are' : 'is'} not installed.`,
	hint: `Run: ${installCommand(...names, ...extras)}`,
});
