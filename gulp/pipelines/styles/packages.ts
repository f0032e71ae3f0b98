import fs from 'node:fs';
import path from 'node:path';
import { packageRoots } from '../../config/user-code.ts';
import { findPackage } from '../../disk/installation.ts';
import { probe, type Sheet } from './sheet.ts';

/**
 * The file that a request such as `normalize.css` or `~@fontsource/x/files/a.woff2` names in an npm package.
 * `complete` tries the spellings of a path, and `fields` are the package.json keys that may name the file.
 */
export async function findInPackage(
	sheet: Sheet,
	request: string,
	from: string,
	complete: (file: string) => string | undefined,
	fields: string[] = ['style'],
): Promise<string | undefined> {
	const [, name, inside = ''] =
		/^(?:~|pkg:|(?:\.\/)?node_modules\/)?((?:@[^/]+\/)?[^./][^/]*)(\/.*)?$/.exec(request) ?? [];
	const folder = name && findPackage(name, [from, ...packageRoots(sheet.run.project)]);
	if (!folder) return undefined;
	sheet.reads.add(path.join(folder, 'package.json'));
	const plain = inside && complete(path.join(folder, inside));
	if (plain) return plain;

	const { default: enhanced } = await import('enhanced-resolve');
	const resolve = enhanced.create.sync({
		conditionNames: fields,
		mainFields: [...fields, 'main'],
		extensions: [],
		symlinks: false,
		fileSystem: fs,
	});
	try {
		const file = resolve(folder, name + inside);
		if (file && !/\.([cm]?js|json)$/.test(file) && probe(sheet, file)) return file;
	} catch {
		// It exports no such file.
	}
	return inside ? undefined : complete(path.join(folder, 'index'));
}
