// Which files the theme's PHP reads, among those that a rule of ours would leave out.
import path from 'node:path';
import { type Composer, isInstalled } from './composer-packages.ts';
import type { Scanned } from './scan.ts';

export interface Reader {
	file: string;
	line: number;
}

/** What a framework such as Acorn reads from the theme that it is installed in. */
const readByPackages = ({ vendor }: Composer): string[] => ['composer.json', `${vendor}composer/installed.json`];

/** The first reader of each path in the theme that some PHP may mean. Most of these paths do not exist. */
export function readersOf(scanned: Map<string, Scanned>, composer: Composer | undefined): Map<string, Reader> {
	const readers = new Map<string, Reader>();
	for (const [file, { reads = [] }] of scanned) {
		const isPackage = composer !== undefined && isInstalled(composer, file);
		for (const [name, line] of reads) {
			const folder = path.posix.dirname(file);
			const fromTop = name.replace(/^(\.?\/)+/, '');
			const meant = isPackage
				? readByPackages(composer).filter((one) => `/${one}`.endsWith(`/${fromTop}`))
				: [path.posix.normalize(fromTop)];
			// dirname( __DIR__ ) and constants lead to the folders above.
			const bases = [folder, path.posix.dirname(folder)].filter((base) => !isPackage || isInstalled(composer, base));
			for (const one of [...meant, ...bases.map((base) => path.posix.join(base, name))]) {
				if (!readers.has(one) && !one.startsWith('../')) readers.set(one, { file, line });
			}
		}
	}
	return readers;
}

/** The same for a secret, where the end of its path is enough: `$keys . 'server.key'`. */
export function readerOfSecret(
	scanned: Map<string, Scanned>,
	composer: Composer | undefined,
	secret: string,
): Reader | undefined {
	for (const [file, { reads = [] }] of scanned) {
		if (file === secret || isInstalled(composer, file) !== isInstalled(composer, secret)) continue;
		const [, line] = reads.find(([name]) => `/${secret}`.endsWith(`/${name.replace(/^(\.{0,2}\/)+/, '')}`)) ?? [];
		if (line) return { file, line };
	}
	return undefined;
}
