import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';

/** Whether this code runs from the TypeScript sources of a clone, not from the compiled lib/. */
export const runsFromSource = (): boolean => import.meta.url.endsWith('.ts');

/** A file of the Themewright package itself, such as `packageFile('config/config.default.json')`. */
export function packageFile(relative = '.'): string {
	let folder = path.dirname(fileURLToPath(import.meta.url));
	while (!existsSync(path.join(folder, 'package.json'))) folder = path.dirname(folder);
	return path.resolve(folder, relative);
}

/** The arguments that make Node run one of our `*.child.ts` files as a process of its own. */
export function childArguments(source: string): string[] {
	if (!runsFromSource()) return [packageFile(`lib/${path.basename(source, '.ts')}.js`)];
	return ['--import', pathToFileURL(createRequire(import.meta.url).resolve('tsx')).href, packageFile(source)];
}
