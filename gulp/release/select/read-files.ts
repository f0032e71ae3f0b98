// Which files the theme's PHP reads, among those that a rule of ours would leave out.
import path from 'node:path';
import { runJobs } from '../../engine/run-jobs.ts';
import type { Run } from '../../engine/run.ts';
import { type NamedPath, namedPaths } from '../../parsers/php/loads/named-files.ts';
import { lineBeforeCuts } from '../rename/dev-only.ts';
import { type Composer, isInstalled } from './composer-packages.ts';
import { asUtf8, type Scanned, shippedCode } from './scan.ts';
import { searchedText } from './secrets.ts';

export interface Reader {
	file: string;
	line: number;
}

/** What a framework such as Acorn reads from the theme that it is installed in. */
const readByPackages = ({ vendor }: Composer): string[] => ['composer.json', `${vendor}composer/installed.json`];

/** The paths in the theme that a name in a PHP file may mean. Most of them do not exist. */
export function pathsMeant(composer: Composer | undefined, file: string, name: string): string[] {
	const isPackage = composer !== undefined && isInstalled(composer, file);
	const folder = path.posix.dirname(file);
	const fromTop = name.replace(/^(\.?\/)+/, '');
	const meant = isPackage
		? readByPackages(composer).filter((one) => `/${one}`.endsWith(`/${fromTop}`))
		: [path.posix.normalize(fromTop)];
	// dirname( __DIR__ ) and constants lead to the folders above.
	const bases = [folder, path.posix.dirname(folder)].filter((base) => !isPackage || isInstalled(composer, base));
	return [...meant, ...bases.map((base) => path.posix.join(base, name))].filter((one) => !one.startsWith('../'));
}

/** For a secret, the end of its path is enough: `$keys . 'server.key'`. */
export const namesSecret = (composer: Composer | undefined, file: string, name: string, secret: string): boolean =>
	`/${secret}`.endsWith(`/${name.replace(/^(\.{0,2}\/)+/, '')}`) &&
	file !== secret &&
	isInstalled(composer, file) === isInstalled(composer, secret);

function pathsReadBy(file: string, marks: string[]): NamedPath[] {
	const { code, cuts } = shippedCode(searchedText(file), marks);
	return namedPaths(asUtf8(code)).map(([name, line]) => [name, lineBeforeCuts(line, cuts)]);
}

/** The first reader of each file that `targetsOf` gives for a name. Only PHP that may have such a name is parsed. */
export async function findReaders(
	run: Run,
	scanned: Map<string, Scanned>,
	marks: string[],
	targetsOf: (file: string, name: string) => string[],
): Promise<Map<string, Reader>> {
	const files = [...scanned].flatMap(([file, { names = [] }]) =>
		names.some((name) => targetsOf(file, name).length > 0) ? file : [],
	);
	const jobs = files.map((file) => {
		const source = path.join(run.project.paths.theme, file);
		return { source, settings: marks, work: () => ({ data: pathsReadBy(source, marks) }) };
	});
	const results = await runJobs(run, { name: 'named-paths' }, jobs);
	const readers = new Map<string, Reader>();
	for (const [index, file] of files.entries()) {
		for (const [name, line] of results[index]?.data ?? [])
			for (const target of targetsOf(file, name)) if (!readers.has(target)) readers.set(target, { file, line });
	}
	return readers;
}
