// What a build leaves unexplained: sources that it never reads, and built files among its own that it does not make.
// `init` and the checks both ask this, and it looks at no PHP.
import { posix } from 'node:path';
import { foldersOf } from '../disk/paths.ts';
import { isNeverShipped } from '../release/select/exclusions.ts';
import {
	commonFolder,
	type FileIndex,
	inBuiltFolder,
	inLibraryFolder,
	isBrowserReady,
	isLibrary,
	isPartial,
	languageOf,
	leftToRight,
	looksBuilt,
} from './file-index.ts';
import { withImports } from './imports.ts';

const NEEDS_COMPILING = /\.(s[ac]ss|less|jsx|(?<!\.d\.)[cm]?tsx?)$/i;
const FOR_DEVELOPERS = /(^|\/)(tests?|e2e|cypress|__mocks__|docs?)\/|\.(stories|config|cy)\.\w+$/;

/** `read` are the files that the build reads. A compiler skips an import of types, so their imports count too. */
export function unreadSources(fileIndex: FileIndex, read: string[]): string[] {
	const isSource = (file: string): boolean =>
		NEEDS_COMPILING.test(file) &&
		!isPartial(file) &&
		!inLibraryFolder(file) &&
		!FOR_DEVELOPERS.test(file) &&
		!isNeverShipped(file.replace(/(^|\/)\.+/g, '$1'));
	const known = new Set(read);
	const unread = [...fileIndex.files].filter((file) => isSource(file) && !known.has(file));
	if (unread.length === 0) return [];
	const imported = new Set(
		withImports(
			fileIndex,
			read.filter((file) => fileIndex.files.has(file)),
		),
	);
	return unread.filter((file) => !imported.has(file));
}

/** `made` are the stylesheets and scripts that the build writes. */
export function staleOutputs(fileIndex: FileIndex, made: string[], read: string[]): string[] {
	const known = new Set([...made, ...read]);
	const folders = new Set(
		made.flatMap((file) => [`${posix.dirname(file)}/`, ...foldersOf(file).filter(inBuiltFolder)]),
	);
	const isAmongOurs = (file: string): boolean =>
		folders.has(`${posix.dirname(file)}/`) ||
		foldersOf(file).some((folder) => inBuiltFolder(folder) && folders.has(folder));
	const isLibraryCopy = (file: string): boolean =>
		[file, file.replace('.min.', '.')].some((one) => isLibrary(fileIndex, one));
	const isOldMirror = (file: string): boolean =>
		made.includes(leftToRight(file)) && fileIndex.read(file).length > fileIndex.read(leftToRight(file)).length / 2;
	return [...fileIndex.files].filter(
		(file) =>
			languageOf(file) &&
			isBrowserReady(file) &&
			!known.has(file) &&
			isAmongOurs(file) &&
			(looksBuilt(fileIndex, file) || isOldMirror(file)) &&
			!isLibraryCopy(file),
	);
}

/** The fewest paths that cover some files and none of the others: a folder stands for all that is in it. */
export function coveringPaths(files: string[], others: Iterable<string>): string[] {
	const own = new Set(files);
	const shared = new Set([...others].filter((file) => !own.has(file)).flatMap(foldersOf));
	const tops = files.map(
		(file) => foldersOf(file).find((folder) => !shared.has(folder) && !folder.endsWith('../')) ?? file,
	);
	return [...new Set(tops)].map((top) =>
		own.has(top) ? top : commonFolder(files.filter((file) => file.startsWith(top))),
	);
}
