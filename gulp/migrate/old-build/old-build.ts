// All that the theme's earlier toolchain says about itself.
import { posix } from 'node:path';
import {
	type FileIndex,
	from,
	isInside,
	isUsable,
	languageOf,
	located,
	objectOf,
	readObject,
	textsOf,
} from '../file-index.ts';
import { importsOf } from '../imports.ts';
import { readConfig } from './config-files.ts';
import { type Declarations, expand, joined, type OldEntry, separate } from './entries.ts';
import { readScript } from './literals.ts';

// What package.json says about the old build: its scripts, and the key of 10up-toolkit.

const COMPILER =
	/^((node-|dart-)?sass|lessc|postcss|tailwind(css)?|@tailwindcss\/cli|lightningcss|cleancss|csso|esbuild|parcel|uglifyjs|terser|babel|swc|rollup|browserify|webpack|wp-scripts|cat|concat)$/;
const OUTPUT = /^(-o|-d|>|--(output|out-?file|out-?dir|dir|dist-dir|output-path|file))$/;
const LOAD_PATH = /^(-I|--(load|include)-path)$/;
const CONFIG_FLAG = /^(node|-c|--config(-file)?)$/;

/** Each command of each script as its words, with `--a=b` as two. Those in quotes, as `concurrently` takes them, count too. */
export function commandsOf(scripts: unknown): string[][] {
	const split = (line: string): string[][] => {
		const commands: string[][] = [[]];
		const inner: string[][] = [];
		for (const [word] of line.matchAll(/"[^"]*"|'[^']*'|&&|[;|&>]|--[\w-]+(?==)|[^\s;|&>"'=][^\s;|&>"']*/g)) {
			const bare = word.replace(/^["']|["']$/g, '');
			if (/^[;|&]/.test(word)) commands.push([]);
			else if (/\s/.test(bare)) inner.push(...split(bare));
			else commands.at(-1)?.push(bare);
		}
		return [...commands, ...inner];
	};
	return textsOf(Object.values(objectOf(scripts))).flatMap(split);
}

const after = (words: string[], flag: RegExp): string[] =>
	words.filter((_, index) => flag.test(words[index - 1] ?? ''));

/** The scripts and config files that a command runs. */
export const toolingOf = (fileIndex: FileIndex, words: string[]): string[] =>
	after(words, CONFIG_FLAG).map((word) => located(fileIndex, word));

function entriesOf(fileIndex: FileIndex, program: string, words: string[]): OldEntry[] {
	const isValue = (index: number): boolean =>
		[OUTPUT, LOAD_PATH, CONFIG_FLAG].some((flag) => flag.test(words[index - 1] ?? ''));
	const plain = words.filter((word, index) => !word.startsWith('-') && !word.includes('$') && !isValue(index));
	const isFolder = (word: string): boolean =>
		[...fileIndex.files].some((file) => isInside(located(fileIndex, word), file));
	const inputsOf = (given: string[]): ReturnType<typeof expand> =>
		expand(
			fileIndex,
			given.flatMap((word) => (languageOf(word) ? word : isFolder(word) ? `${word}/**/*` : [])),
		).filter(({ file }) => !/sass/.test(program) || !isUsable(file));
	const make = (given: string[], output: string): OldEntry[] => {
		const [found, target] = [inputsOf(given), located(fileIndex, output)];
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

export function readCommand(fileIndex: FileIndex, command: string[], declared: Declarations): void {
	const start = command.findIndex((word) => COMPILER.test(word.replace(/.*\.bin\//, '')));
	const [program, ...words] = command.slice(start).map((word) => word.replace(/.*\.bin\//, ''));
	if (start < 0 || !program || (program === 'wp-scripts' && words[0] !== 'build')) return;
	declared.loadPaths.push(...after(words, LOAD_PATH).map((word) => located(fileIndex, word)));
	for (const entry of entriesOf(fileIndex, program, words)) {
		const isBuilt = (file: string): boolean =>
			declared.entries.some(
				({ stem, language }) => `${stem}.css` === file && stem !== entry.stem && language === 'styles',
			);
		declared.entries.push({ ...entry, hasOwnPostcss: program === 'postcss' && entry.sources.every(isBuilt) });
	}
	if (program !== 'wp-scripts') return;
	const [[src = 'src'], [dest = 'build']] = [after(words, /^--(webpack-src-dir|source-path)$/), after(words, OUTPUT)];
	declared.blocks.push({ src: located(fileIndex, src), dest: located(fileIndex, dest) });
}

export function readToolkit(fileIndex: FileIndex, manifest: Record<string, unknown>, declared: Declarations): void {
	const { entry, useBlockAssets, paths } = objectOf(manifest['10up-toolkit']);
	for (const [name, given] of Object.entries(objectOf(entry))) {
		const files = textsOf(given).map((file) => located(fileIndex, file));
		const folder = files.some((file) => languageOf(file) === 'scripts') ? 'js' : 'css';
		declared.entries.push(...joined(files, located(fileIndex, posix.join('dist', folder, name))));
	}
	const [src = 'includes/blocks'] = textsOf(objectOf(paths).blocksDir);
	if (useBlockAssets) declared.blocks.push({ src: located(fileIndex, src), dest: located(fileIndex, 'dist/blocks') });
}

export interface OldBuild extends Declarations {
	/** Its package.json. */
	manifest: Record<string, unknown>;
	/** Its config files and scripts. */
	tooling: string[];
}

const CONFIG_FILE =
	/^((gulp|grunt)file[^/]*(\/.*)?|gulp\/.*|(webpack|rollup|vite|bud|postcss|tailwind|esbuild|parcel|wpgulp|babel)([.-][\w.-]+)?)\.[cm]?[jt]s$/i;

function findTooling(fileIndex: FileIndex, commands: string[][]): string[] {
	const named = [...fileIndex.files].filter((file) => CONFIG_FILE.test(from(fileIndex, fileIndex.home, file)));
	const isTheirs = (file: string): boolean =>
		fileIndex.files.has(file) && !/['"]themewright\b/.test(fileIndex.read(file));
	const tooling = new Set([...named, ...commands.flatMap((words) => toolingOf(fileIndex, words))].filter(isTheirs));
	for (const file of tooling) {
		// The theme's own data may be read by its tools too, so only scripts and YAML count.
		const settings = [...fileIndex.read(file).matchAll(/[\w./-]{1,200}\.ya?ml\b/g)].map(([name]) =>
			located(fileIndex, name),
		);
		const scripts = importsOf(fileIndex, file).files.filter((one) => languageOf(one) === 'scripts');
		for (const one of [...scripts, ...settings].filter(isTheirs)) tooling.add(one);
	}
	return [...tooling];
}

export function readOldBuild(fileIndex: FileIndex): OldBuild {
	const manifest = readObject(fileIndex, located(fileIndex, 'package.json'));
	const commands = commandsOf(manifest.scripts);
	const tooling = findTooling(fileIndex, commands);
	const declared: Declarations = { entries: [], copies: [], blocks: [], loadPaths: [] };
	readToolkit(fileIndex, manifest, declared);
	for (const words of commands) readCommand(fileIndex, words, declared);
	for (const file of tooling.filter(languageOf))
		for (const reassigned of [false, true]) readConfig(fileIndex, readScript(fileIndex, file, reassigned), declared);
	const listed = tooling
		.filter((file) => /\.ya?ml$/.test(file))
		.flatMap((file) => fileIndex.read(file).match(/(?<=- ["']?)node_modules\/[\w@/-]+(?=["']?\s*$)/gm) ?? []);
	const { includePaths, loadPaths } = objectOf(readObject(fileIndex, posix.join(fileIndex.home, '.sassrc')));
	declared.loadPaths.push(...textsOf([listed, includePaths, loadPaths]).map((folder) => located(fileIndex, folder)));
	return { ...declared, manifest, tooling };
}
