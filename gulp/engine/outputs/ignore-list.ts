// No pattern tells a built image or a copy from a file that was placed beside it. So a project may ask, in its
// .gitignore, for a second one that names each output.
import { readFileSync, rmSync } from 'node:fs';
import path from 'node:path';
import type { Paths } from '../../config/paths.ts';
import { literalPattern } from '../../disk/ignore-rules.ts';
import { isFile, isWithin, relativePath } from '../../disk/paths.ts';
import { writeWhole } from '../../disk/write.ts';

export const IGNORE_LIST_REQUEST = '# Themewright lists what it builds in this file:';

const HEADER = '# Written by Themewright on every build. Your own rules go in the .gitignore of the project.';

const linesOf = (file: string): string[] => (isFile(file) ? readFileSync(file, 'utf8').split(/\r?\n/) : []);

export function updateIgnoreList({ root, state }: Paths, outputs: string[]): void {
	const rules = linesOf(path.join(root, '.gitignore'));
	const named = rules[rules.indexOf(IGNORE_LIST_REQUEST) + 1];
	if (!rules.includes(IGNORE_LIST_REQUEST) || !named?.endsWith('/.gitignore')) return;
	const file = path.join(root, named);
	const present = linesOf(file);
	if (!isWithin(root, file) || (present.length > 0 && present[0] !== HEADER)) return;
	const folder = path.dirname(file);
	const patterns = outputs
		.filter((output) => isWithin(folder, output) && !/[\r\n]/.test(output))
		.map((output) => `/${literalPattern(relativePath(folder, output))}`)
		.sort();
	// What someone has added below the list stays.
	const added = present.slice(present.indexOf('') + 1).filter(Boolean);
	const text = [HEADER, ...patterns, '', ...added, ''].join('\n');
	if (patterns.length + added.length === 0) rmSync(file, { force: true });
	else if (text !== present.join('\n')) writeWhole(state, file, text);
}
