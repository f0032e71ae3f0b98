// What package.json says about the old build: its scripts, and the key of 10up-toolkit.
import { posix } from 'node:path';
import { isUsable, languageOf } from '../names.ts';
import { type FileIndex, isInside, located, objectOf, textsOf } from '../survey.ts';
import { expand, joined, type OldEntry, separate, type Statements } from './recipe.ts';

const COMPILER =
	/^((node-|dart-)?sass|lessc|postcss|tailwind(css)?|@tailwindcss\/cli|lightningcss|cleancss|csso|esbuild|parcel|uglifyjs|terser|babel|swc|rollup|browserify|webpack|wp-scripts|cat|concat)$/;
const OUTPUT = /^(-o|-d|>|--(output|out-?file|out-?dir|dir|dist-dir|output-path|file))$/;
const LOAD_PATH = /^(-I|--(load|include)-path)$/;
const CONFIG = /^(node|-c|--config(-file)?)$/;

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
export const toolingOf = (survey: FileIndex, words: string[]): string[] =>
	after(words, CONFIG).map((word) => located(survey, word));

function recipesOf(survey: FileIndex, program: string, words: string[]): OldEntry[] {
	const isValue = (index: number): boolean =>
		[OUTPUT, LOAD_PATH, CONFIG].some((flag) => flag.test(words[index - 1] ?? ''));
	const plain = words.filter((word, index) => !word.startsWith('-') && !word.includes('$') && !isValue(index));
	const isFolder = (word: string): boolean => [...survey.files].some((file) => isInside(located(survey, word), file));
	const inputsOf = (given: string[]): ReturnType<typeof expand> =>
		expand(
			survey,
			given.flatMap((word) => (languageOf(word) ? word : isFolder(word) ? `${word}/**/*` : [])),
		).filter(({ file }) => !/sass/.test(program) || !isUsable(file));
	const make = (given: string[], output: string): OldEntry[] => {
		const [found, target] = [inputsOf(given), located(survey, output)];
		return languageOf(output)
			? joined(
					found.map(({ file }) => file),
					target,
				)
			: separate(survey, found, target);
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

export function readCommand(survey: FileIndex, command: string[], said: Statements): void {
	const start = command.findIndex((word) => COMPILER.test(word.replace(/.*\.bin\//, '')));
	const [program, ...words] = command.slice(start).map((word) => word.replace(/.*\.bin\//, ''));
	if (start < 0 || !program || (program === 'wp-scripts' && words[0] !== 'build')) return;
	said.loadPaths.push(...after(words, LOAD_PATH).map((word) => located(survey, word)));
	for (const recipe of recipesOf(survey, program, words)) {
		const isBuilt = (file: string): boolean =>
			said.recipes.some(
				({ stem, language }) => `${stem}.css` === file && stem !== recipe.stem && language === 'styles',
			);
		said.recipes.push({ ...recipe, hasOwnPostcss: program === 'postcss' && recipe.sources.every(isBuilt) });
	}
	if (program !== 'wp-scripts') return;
	const [[src = 'src'], [dest = 'build']] = [after(words, /^--(webpack-src-dir|source-path)$/), after(words, OUTPUT)];
	said.blocks.push({ src: located(survey, src), dest: located(survey, dest) });
}

export function readToolkit(survey: FileIndex, manifest: Record<string, unknown>, said: Statements): void {
	const { entry, useBlockAssets, paths } = objectOf(manifest['10up-toolkit']);
	for (const [name, given] of Object.entries(objectOf(entry))) {
		const files = textsOf(given).map((file) => located(survey, file));
		const folder = files.some((file) => languageOf(file) === 'scripts') ? 'js' : 'css';
		said.recipes.push(...joined(files, located(survey, posix.join('dist', folder, name))));
	}
	const [src = 'includes/blocks'] = textsOf(objectOf(paths).blocksDir);
	if (useBlockAssets) said.blocks.push({ src: located(survey, src), dest: located(survey, 'dist/blocks') });
}
