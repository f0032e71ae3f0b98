// Reads a theme's old build: the scripts in its package.json, its 10up-toolkit settings, and its config files.
import { posix } from 'node:path';
import { exportGlobs } from '../../disk/globs.ts';
import {
	type FileIndex,
	inLibraryFolder,
	isBrowserReady,
	isInside,
	languageOf,
	leftToRight,
	objectOf,
	readObject,
	relativeTo,
	textsOf,
	toThemePath,
} from '../file-index.ts';
import { importsOf } from '../imports.ts';
import { readConfig } from './config-files.ts';
import { type Declarations, expand, joined, type OldEntry, separate } from './entries.ts';
import { readScript } from './literals.ts';

const COMPILER =
	/^((node-|dart-)?sass|lessc|postcss|tailwind(css)?|@tailwindcss\/cli|lightningcss|cleancss|csso|esbuild|parcel|uglifyjs|terser|babel|swc|rollup|browserify|webpack|wp-scripts|cat|concat)$/;
const OUTPUT = /^(-o|-d|>|--(output|out-?file|out-?dir|dir|dist-dir|output-path|file))$/;
const LOAD_PATH = /^(-I|--(load|include)-path)$/;
const CONFIG_FLAG = /^(node|-c|--config(-file)?)$/;

/** One command in a script of package.json. */
export interface OldCommand {
	script: string;
	line: string;
	/** `--a=b` is two. */
	words: string[];
}

/** Splits npm scripts into commands. A quoted command, as `concurrently` takes them, counts too. */
export function commandsOf(scripts: unknown): OldCommand[] {
	const split = (script: string, text: string): OldCommand[] =>
		(text.match(/(?:"[^"]*"|'[^']*'|[^;|&"'])+/g) ?? []).flatMap((line) => {
			const words = (line.match(/"[^"]*"|'[^']*'|>|--[\w-]+(?==)|[^\s>"'=][^\s>"']*/g) ?? []).map((word) =>
				word.replace(/^["']|["']$/g, ''),
			);
			const inner = words.filter((word) => /\s/.test(word));
			const own = { script, line: line.trim(), words: words.filter((word) => !inner.includes(word)) };
			return [own, ...inner.flatMap((word) => split(script, word))];
		});
	return Object.entries(objectOf(scripts)).flatMap(([name, text]) =>
		typeof text === 'string' ? split(name, text) : [],
	);
}

const after = (words: string[], flag: RegExp): string[] =>
	words.filter((_, index) => flag.test(words[index - 1] ?? ''));

/** The scripts and config files that a command runs. */
const toolingOf = (fileIndex: FileIndex, words: string[]): string[] =>
	after(words, CONFIG_FLAG).map((word) => toThemePath(fileIndex, word));

function entriesOf(fileIndex: FileIndex, program: string, words: string[]): OldEntry[] {
	const isValue = (index: number): boolean =>
		[OUTPUT, LOAD_PATH, CONFIG_FLAG].some((flag) => flag.test(words[index - 1] ?? ''));
	const plain = words.filter((word, index) => !word.startsWith('-') && !word.includes('$') && !isValue(index));
	const isFolder = (word: string): boolean =>
		[...fileIndex.files].some((file) => isInside(toThemePath(fileIndex, word), file));
	const inputsOf = (given: string[]): ReturnType<typeof expand> =>
		expand(
			fileIndex,
			given.flatMap((word) => (languageOf(word) ? word : isFolder(word) ? `${word}/**/*` : [])),
		).filter(({ file }) => !/sass/.test(program) || !isBrowserReady(file));
	const make = (given: string[], output: string): OldEntry[] => {
		const [found, target] = [inputsOf(given), toThemePath(fileIndex, output)];
		return languageOf(output)
			? joined(
					found.map(({ file }) => file),
					target,
				)
			: separate(fileIndex, found, target);
	};
	const pairs = plain.map((word) => word.split(/[:=]/)).filter((pair): pair is [string, string] => pair.length === 2);
	const [output = program === 'wp-scripts' ? 'build' : undefined] = after(words, OUTPUT);
	if (/sass/.test(program) && pairs.length > 0) return pairs.flatMap(([source, target]) => make([source], target));
	if (output) {
		const named = pairs.flatMap(([name, source]) => (languageOf(source) ? make([source], `${output}/${name}.js`) : []));
		return [
			...named,
			...make(
				plain.filter((word) => !/[:=]|^build$/.test(word)),
				output,
			),
		];
	}
	const [source, target] = plain.filter(languageOf);
	return /sass|lessc/.test(program) && source && target ? make([source], target) : [];
}

function readCommand(fileIndex: FileIndex, { line, words: command }: OldCommand, declared: Declarations): void {
	const [sheet, mirror] = command.filter((word) => word.endsWith('.css')).map((word) => toThemePath(fileIndex, word));
	if (sheet && mirror && command.includes('rtlcss') && leftToRight(mirror) === sheet) declared.mirrored.push(sheet);
	const start = command.findIndex((word) => COMPILER.test(word.replace(/.*\.bin\//, '')));
	const [program, ...words] = command.slice(start).map((word) => word.replace(/.*\.bin\//, ''));
	if (start < 0 || !program || (program === 'wp-scripts' && words[0] !== 'build')) return;
	declared.loadPaths.push(...after(words, LOAD_PATH).map((word) => toThemePath(fileIndex, word)));
	for (const entry of entriesOf(fileIndex, program, words)) {
		const isBuilt = (file: string): boolean =>
			declared.entries.some(
				({ stem, language }) => `${stem}.css` === file && stem !== entry.stem && language === 'styles',
			);
		declared.entries.push({ ...entry, by: line, hasOwnPostcss: program === 'postcss' && entry.sources.every(isBuilt) });
	}
	if (program !== 'wp-scripts') return;
	const [[src = 'src'], [dest = 'build']] = [after(words, /^--(webpack-src-dir|source-path)$/), after(words, OUTPUT)];
	declared.blocks.push({ src: toThemePath(fileIndex, src), dest: toThemePath(fileIndex, dest) });
}

function readToolkit(fileIndex: FileIndex, manifest: Record<string, unknown>, declared: Declarations): void {
	const { entry, useBlockAssets, paths } = objectOf(manifest['10up-toolkit']);
	for (const [name, given] of Object.entries(objectOf(entry))) {
		const files = textsOf(given).map((file) => toThemePath(fileIndex, file));
		const folder = files.some((file) => languageOf(file) === 'scripts') ? 'js' : 'css';
		declared.entries.push(...joined(files, toThemePath(fileIndex, posix.join('dist', folder, name))));
	}
	const [src = 'includes/blocks'] = textsOf(objectOf(paths).blocksDir);
	if (useBlockAssets)
		declared.blocks.push({ src: toThemePath(fileIndex, src), dest: toThemePath(fileIndex, 'dist/blocks') });
}

export interface OldBuild extends Omit<Declarations, 'packings'> {
	commands: OldCommand[];
	hasRtlTool: boolean;
	/** The folders inside the theme that have a package.json with a build of their own. */
	packages: string[];
	/** Globs for what its step that packaged the theme left out, and for the folder that this step wrote. */
	unpackaged: string[];
	/** The contents of package.json. */
	manifest: Record<string, unknown>;
	/** The old build's config files and scripts. */
	tooling: string[];
}

const CONFIG_FILE =
	/^((gulp|grunt)file[^/]*(\/.*)?|gulp\/.*|(webpack|rollup|vite|bud|postcss|tailwind|esbuild|parcel|wpgulp|babel)([.-][\w.-]+)?)\.[cm]?[jt]s$/i;

function findTooling(fileIndex: FileIndex, commands: OldCommand[]): string[] {
	const named = [...fileIndex.files].filter((file) => CONFIG_FILE.test(relativeTo(fileIndex, fileIndex.home, file)));
	const isTheirs = (file: string): boolean =>
		fileIndex.files.has(file) && !/['"]themewright\b/.test(fileIndex.read(file));
	const tooling = new Set([...named, ...commands.flatMap(({ words }) => toolingOf(fileIndex, words))].filter(isTheirs));
	for (const file of tooling) {
		// A tool may also read the theme's own data files, so only scripts and YAML count as tooling.
		const settings = [...fileIndex.read(file).matchAll(/[\w./-]{1,200}\.ya?ml\b/g)].map(([name]) =>
			toThemePath(fileIndex, name),
		);
		const scripts = importsOf(fileIndex, file).files.filter((one) => languageOf(one) === 'scripts');
		for (const one of [...scripts, ...settings].filter(isTheirs)) tooling.add(one);
	}
	return [...tooling];
}

/** The lists that a script gives to rsync, tar or zip, as globs. A pattern with no leading slash holds at any depth. */
function readExcludeLists(fileIndex: FileIndex): string[] {
	const scripts = [...fileIndex.files].filter((file) =>
		/(^|\/)(package\.json|composer\.json|Makefile|[^/]*\.sh)$/.test(file),
	);
	const names = scripts.flatMap(
		(file) => fileIndex.read(file).match(/(?<=(--exclude-from[= ]|-x ?@)\\?["']?)[\w./-]+/g) ?? [],
	);
	return [...new Set(names)]
		.filter((name) => !name.endsWith('.distignore'))
		.flatMap((name) => fileIndex.read(toThemePath(fileIndex, name)).split(/\r?\n/))
		.filter((line) => /^[^#;\s]/.test(line))
		.map((line) => {
			const [, sign, anchor, glob] = /^([+-] )?(\.?\/)?(.*?)\/?\s*$/.exec(line) ?? [];
			return `${sign === '+ ' ? '!' : ''}${anchor ? '' : '**/'}${glob}`;
		});
}

export function readOldBuild(fileIndex: FileIndex): OldBuild {
	const manifest = readObject(fileIndex, toThemePath(fileIndex, 'package.json'));
	const commands = commandsOf(manifest.scripts);
	const tooling = findTooling(fileIndex, commands);
	const declared: Declarations = { entries: [], copies: [], blocks: [], loadPaths: [], mirrored: [], packings: [] };
	readToolkit(fileIndex, manifest, declared);
	for (const command of commands) readCommand(fileIndex, command, declared);
	for (const file of tooling.filter(languageOf)) {
		const before = declared.entries.length;
		for (const reassigned of [false, true]) readConfig(fileIndex, readScript(fileIndex, file, reassigned), declared);
		for (const entry of declared.entries.slice(before)) entry.by = file;
	}
	const listed = tooling
		.filter((file) => /\.ya?ml$/.test(file))
		.flatMap((file) => fileIndex.read(file).match(/(?<=- ["']?)node_modules\/[\w@/-]+(?=["']?\s*$)/gm) ?? []);
	const { includePaths, loadPaths } = objectOf(readObject(fileIndex, posix.join(fileIndex.home, '.sassrc')));
	declared.loadPaths.push(
		...textsOf([listed, includePaths, loadPaths]).map((folder) => toThemePath(fileIndex, folder)),
	);
	const { packings, entries, copies, ...rest } = declared;
	const gets = (folder: string, name: RegExp): boolean =>
		packings.some(({ dest, files }) => dest === folder && files.some((file) => name.test(file)));
	const whole = packings.filter(({ dest }) => gets(dest, /\.css$/) && gets(dest, /\.php$/));
	const folders = whole.map(({ dest }) => dest).filter((dest) => dest !== '.' && !dest.endsWith('..'));
	const isOwn = (file: string): boolean => !folders.some((folder) => isInside(folder, file));
	const isThere = (glob: string): boolean => [...fileIndex.files].some(exportGlobs([glob]).covers);
	return {
		...rest,
		entries: entries.filter(({ stem }) => isOwn(stem)),
		copies: copies.filter(({ dest }) => isOwn(dest)),
		unpackaged: [
			...[...folders, ...whole.flatMap(({ without }) => without)].filter(isThere),
			...readExcludeLists(fileIndex),
		],
		hasRtlTool: /rtl|cssjanus|@wordpress\/scripts/i.test(JSON.stringify(manifest)),
		packages: [...fileIndex.files]
			.filter((file) => /^\w.*\/package\.json$/.test(file) && objectOf(readObject(fileIndex, file).scripts).build)
			.map((file) => posix.dirname(file))
			.filter((folder) => !inLibraryFolder(`${folder}/`)),
		commands,
		manifest,
		tooling,
	};
}
