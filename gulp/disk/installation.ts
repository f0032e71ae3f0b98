import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';

/** Whether this code runs from the TypeScript sources of a clone, not from the compiled lib/. */
export const runsFromSource = (): boolean => import.meta.url.endsWith('.ts');

let home: string | undefined;

const packageAround = (folder: string): string =>
	existsSync(path.join(folder, 'package.json')) ? folder : packageAround(path.dirname(folder));

/** A file of the Themewright package itself, such as `packageFile('config/config.default.json')`. */
export const packageFile = (relative = '.'): string =>
	path.resolve((home ??= packageAround(path.dirname(fileURLToPath(import.meta.url)))), relative);

/** The arguments that make Node run one of our `*.child.ts` files as a process of its own. */
export function childArguments(source: string): string[] {
	if (!runsFromSource()) return [packageFile(`lib/${path.basename(source, '.ts')}.js`)];
	return ['--import', pathToFileURL(createRequire(import.meta.url).resolve('tsx')).href, packageFile(source)];
}

interface Manifest {
	version: string;
	engines: Record<string, string>;
	dependencies: Record<string, string>;
	devDependencies: Record<string, string>;
	peerDependencies: Record<string, string>;
	allowScripts: Record<string, boolean>;
}

let manifest: Manifest | undefined;

export const packageManifest = (): Readonly<Manifest> =>
	(manifest ??= JSON.parse(readFileSync(packageFile('package.json'), 'utf8')) as Manifest);

/** The folder of an npm package, as seen from the first of some folders that has it. Its `exports` cannot hide it. */
export function findPackage(name: string, from: readonly string[]): string | undefined {
	for (const start of from) {
		for (let folder = start, below = ''; folder !== below; below = folder, folder = path.dirname(folder)) {
			const candidate = path.join(folder, 'node_modules', name);
			if (existsSync(path.join(candidate, 'package.json'))) return candidate;
		}
	}
	return undefined;
}
