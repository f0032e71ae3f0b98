// Finds the files that a theme loads: from its PHP, from each block.json and from theme.json.
import { posix } from 'node:path';
import { THEME_HEADER_FILE } from '../config/header.ts';
import { positionAt } from '../disk/diagnostic.ts';
import { globMatcher } from '../disk/globs.ts';
import type { Outlines } from '../parsers/php/loads/evaluate.ts';
import type { Load } from '../parsers/php/loads/loads.ts';
import {
	type FileIndex,
	inBuiltFolder,
	isBrowserReady,
	languageOf,
	pluginHeaderOf,
	stemOf,
	suffixOf,
} from './file-index.ts';
import type { OldEntry } from './old-build/entries.ts';

export interface LoadedFile {
	file: string;
	/** The line that loads the file. The header file has none, and nor has a file that only the old build names. */
	at?: { file: string; line: number };
	/** The theme still works if the file is missing. */
	optional?: boolean;
	isModule?: boolean;
}

/** A string in the PHP that looks like the name of a stylesheet, a script, a source or a JSON file. */
type Mention = [text: string, file: string, line: number];

export interface PhpReferences {
	loads: Load[];
	mentions: Mention[];
}

export const mentionsIn = (outlines: Outlines): Mention[] =>
	[...outlines].flatMap(([file, { terms }]) =>
		terms.flatMap((term): Mention[] =>
			term[0] === 'text' && /^[\w./-]*\w\.(css|m?js|s[ac]ss|less|json)$/.test(term[1])
				? [[term[1].replace(/^\.?\//, ''), file, term[2] ?? 1]]
				: [],
		),
	);

const DEFAULT_SOURCE = /^assets\/(css|js)\/src\/((?:[^_/][^/]*\/)*[^_/][^/]*)\.(?:p?css|s[ac]ss|[jt]sx?)$/;

export const endsIn = (file: string, tail: string): boolean => `/${file}`.endsWith(`/${tail}`);

function inJson({ read }: FileIndex, file: string): LoadedFile[] {
	const text = read(file);
	return [...text.matchAll(/"file:([^"{]+)"/g)].map(({ 1: name = '', index }) => ({
		file: posix.join(posix.dirname(file), name),
		at: { file, line: positionAt(text, index).line },
		isModule: /Module"\s*:[^:]*$/.test(text.slice(0, index).replaceAll('"file:', '')),
	}));
}

/** Paths in Twig and Blade templates. Each has its own way to prefix the theme's URL, so only the path is matched. */
const inTemplates = ({ files, read }: FileIndex): Mention[] =>
	[...files]
		.filter((file) => /\.(twig|blade\.php)$/.test(file))
		.flatMap((file) =>
			[...read(file).matchAll(/(?<=['"}])\/?(\w[\w./-]*\.(?:css|js))(?=['"?])/g)].map(
				({ 1: name = '', index }): Mention => [name, file, positionAt(read(file), index).line],
			),
		);

/** `blocks` lists the block.json files that WordPress reads in place, with no build. */
export function findLoadedFiles(
	fileIndex: FileIndex,
	php: PhpReferences,
	entries: OldEntry[],
	blocks: string[],
): LoadedFile[] {
	const stated = entries.flatMap(({ stem, language, isWhole }) =>
		isWhole ? `${stem}.${language === 'styles' ? 'css' : 'js'}` : [],
	);
	const byDefault = [...fileIndex.files].flatMap((file) =>
		DEFAULT_SOURCE.test(file) ? file.replace(DEFAULT_SOURCE, 'assets/$1/$2.min.$1') : [],
	);
	const known = [...new Set([...fileIndex.files, ...stated, ...byDefault])].filter(
		(file) => isBrowserReady(file) && !file.startsWith('../'),
	);
	const loaded = php.loads.flatMap(({ kind, paths, namedAt: { file, line }, optional }) =>
		paths.flatMap((name): LoadedFile[] => {
			const loadedFile = { file: name, at: { file, line }, optional, isModule: kind === 'module' };
			if (kind === 'block' || /\.php$|^\.\.\//.test(name)) return [];
			if (!name.includes('*')) return [loadedFile];
			// A pattern with no folder and no name would match every file.
			if (!languageOf(name) || /^\*[^\w]*\.\w+$/.test(name)) return [];
			const matches = globMatcher([name, name.replace('*', '**/*')]);
			return known.filter((one) => matches(one)).map((one) => ({ ...loadedFile, file: one, optional: true }));
		}),
	);
	// Names that the PHP joins to a folder in a way that we cannot follow, such as through a manifest.
	const mentioned = [...php.mentions, ...inTemplates(fileIndex)].flatMap(([name, file, line]): LoadedFile[] => {
		if (!isBrowserReady(name) || name === THEME_HEADER_FILE || loaded.some((one) => endsIn(one.file, name))) return [];
		const fits = (one: string): boolean => endsIn(stemOf(one), stemOf(name)) && languageOf(one) === languageOf(name);
		const target = stated.find(fits)?.replace(/\.\w+$/, `${suffixOf(name)}$&`);
		const found = target
			? [target]
			: known.filter((one) => endsIn(one, name) && (name.includes('/') || suffixOf(one) || inBuiltFolder(one)));
		return found.map((one) => ({ file: one, at: { file, line }, optional: true }));
	});
	const all = [...loaded, ...[...blocks, 'theme.json'].flatMap((file) => inJson(fileIndex, file)), ...mentioned];
	const left = stated
		.flatMap((file) => [file, file.replace(/\.\w+$/, '.min$&')])
		.filter((file) => fileIndex.files.has(file));
	const header = pluginHeaderOf(fileIndex) ? [] : [THEME_HEADER_FILE];
	const unnamed = [...header, ...left].map((file) => ({ file, optional: !header.includes(file) }));
	const first = new Map<string, LoadedFile>();
	for (const one of [...all.toSorted((a, b) => Number(a.optional ?? 0) - Number(b.optional ?? 0)), ...unnamed])
		if (!first.has(one.file)) first.set(one.file, one);
	return [...first.values()].sort((a, b) => (a.file < b.file ? -1 : 1));
}
