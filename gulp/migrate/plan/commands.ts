// Finds the steps of the old build that our pipelines do not replace, and plans a `command` pipeline for each.
import { existsSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import path, { posix } from 'node:path';
import { splitGlob } from '../../disk/globs.ts';
import { relativePath } from '../../disk/paths.ts';
import { shellWord } from '../../disk/terminal.ts';
import type { DetectedTheme, TracedFile } from '../detect.ts';
import {
	commonFolder,
	type FileIndex,
	inBuiltFolder,
	isInside,
	languageOf,
	packageOf,
	readObject,
	textsOf,
	toThemePath,
} from '../file-index.ts';
import { importsOf, withImports } from '../imports.ts';
import { nameOf, readScript } from '../old-build/literals.ts';
import { commandsOf, type OldCommand } from '../old-build/old-build.ts';
import { isInstalled } from './compilers.ts';

export interface OtherStep {
	name: string;
	pipeline: { type: 'command'; run: string; src: string; dest: string; reads?: string[] };
	/** The traced files that it takes over. */
	makes: string[];
	/** The program or package that is not installed. Such a step is only proposed. */
	lacks?: string;
}

/** Scripts that serve, judge or publish a theme, and so make no part of it. */
const NO_BUILD =
	/watch|serve|\bdev\b|start|lint|test|format|prettier|clean|zip|deploy|release|package|bump|version|\bpot\b|makepot|i18n|readme|changelog|install|themewright/i;

/** Programs that are no step by themselves, or whose work ours do wherever they find its sources. */
const NO_STEP =
	/^(npm|yarn|pnpm|run-[sp]|npm-run-all|concurrently|rm|rimraf|mkdirp?|cd|cp|mv|echo|git|rsync|wp|composer|rtlcss)$/;

const FETCHES =
	/^[^\n]*https?:\/\/|\bfetch\(|['"]((node:)?https?|axios|got|request|node-fetch|undici|puppeteer.*|playwright.*)['"]/;

const OUTPUT = /^(-[od]|>|--[\w-]*(out|dest|dir)[\w-]*)$/;

/** The line without what only sets NODE_ENV, since a command is given that. */
const bareLine = (line: string): string => line.replace(/^(cross-env )?NODE_ENV=\w+ (?!\w+=)/, '').replace(/^npx /, '');

const programOf = ({ words }: OldCommand): string =>
	(words.find((word) => !/^(cross-env|npx)$|=/.test(word)) ?? '').replace(/.*\.bin\//, '');

const isBuild = ({ script, line, words }: OldCommand): boolean =>
	!NO_BUILD.test(script) && !/themewright|--watch/.test(line) && !words.includes('-w');

const exists = ({ files }: FileIndex, name: string): boolean =>
	files.has(name) || [...files].some((file) => isInside(name, file));

function lackOf({ fileIndex, root }: DetectedTheme, command: OldCommand, home = fileIndex.home): string | undefined {
	const program = programOf(command);
	if (program === 'node') {
		const imports = withImports(fileIndex, [scriptOf(fileIndex, command)]).flatMap(
			(file) => importsOf(fileIndex, file).others,
		);
		return imports
			.filter((name) => !isBuiltin(name) && !name.startsWith('.'))
			.map(packageOf)
			.find((name) => !isInstalled(fileIndex, name));
	}
	const folders = [path.resolve(fileIndex.theme, home), root];
	return folders.some((folder) => existsSync(path.join(folder, 'node_modules/.bin', program))) ? undefined : program;
}

const scriptOf = (fileIndex: FileIndex, { words }: OldCommand): string =>
	toThemePath(fileIndex, words.find((word) => languageOf(word) === 'scripts') ?? '');

/** The deepest folder around some files, or the one file. */
const placeOf = (files: string[]): string =>
	new Set(files).size === 1
		? (files[0] ?? '')
		: commonFolder(files.map((file) => (posix.extname(file) ? file : `${file}/_`)));

function stepOf(
	detected: DetectedTheme,
	command: OldCommand,
	src: string,
	dest: string,
	others: string[],
	makes: string[] = [],
): OtherStep[] {
	const { root, fileIndex } = detected;
	if (src === dest || dest.startsWith('..') || !exists(fileIndex, src)) return [];
	const home = relativePath(root, path.resolve(fileIndex.theme, fileIndex.home));
	const run = `${home ? `cd ${shellWord(home)} && ` : ''}${bareLine(command.line)}`;
	const reads = [...new Set(others)].filter(
		(file) => !isInside(src, file) && (isInside(dest, src) || !isInside(dest, file)),
	);
	const name = (programOf(command) === 'node' ? command.script : programOf(command)).replace(/\W+/g, '-');
	const pipeline = { type: 'command' as const, run, src, dest, reads: reads.length > 0 ? reads : undefined };
	return [{ name, pipeline, makes, lacks: lackOf(detected, command) }];
}

/** The command that runs a config file, preferably in the script for production. */
function commandFor({ old }: DetectedTheme, by: string): OldCommand | undefined {
	const tool = /webpack\.mix|gulp|grunt|rollup|vite|bud|esbuild|webpack/i.exec(by)?.[0].toLowerCase() ?? '';
	const programs = { 'webpack.mix': ['mix'], webpack: ['webpack', 'wp-scripts'] }[tool] ?? [tool];
	const fitting = old.commands.filter(
		(one) =>
			isBuild(one) &&
			(one.line === by || (old.tooling.includes(by) && (one.words.includes(by) || programs.includes(programOf(one))))),
	);
	return (
		fitting.find(({ script }) => /prod/.test(script)) ?? fitting.find(({ script }) => script === 'build') ?? fitting[0]
	);
}

/** A bundler finds more of its sources by globs and aliases, so all code in the theme's other folders may be among them. */
function codeAround({ fileIndex, old }: DetectedTheme): string[] {
	const code = [...fileIndex.files].filter(
		(file) => languageOf(file) && file.includes('/') && !inBuiltFolder(file) && !file.startsWith('../'),
	);
	const globs = code.map((file) => `${file.replace(/\/.*/, '')}/**/*${posix.extname(file)}`);
	// Tailwind reads the templates for their classes.
	const templates = /tailwind/.test(JSON.stringify(old.manifest)) ? ['**/*.{php,twig,html}', '!vendor/**'] : [];
	return [...old.tooling, ...globs, ...templates, toThemePath(fileIndex, 'package.json')];
}

function ofKeptTool(detected: DetectedTheme): OtherStep[] {
	const { kept, fileIndex } = detected;
	const command = kept && commandFor(detected, kept.config);
	if (!kept || !command) return [];
	const sources = kept.sources.filter((file) => fileIndex.files.has(file));
	const dest = posix.dirname(kept.manifest).replace(/\/\.vite$/, '');
	return stepOf(detected, command, sources.length > 0 ? commonFolder(sources) : '.', dest, codeAround(detected));
}

/** A tool keeps all of its outputs if we cannot make one of them, since it would write over ours. */
function ofFailures(detected: DetectedTheme, beyondUs: TracedFile[]): OtherStep[] {
	const { traced, fileIndex, old } = detected;
	const commandOf = ({ by }: TracedFile): OldCommand | undefined => (by ? commandFor(detected, by) : undefined);
	return [...new Set(beyondUs.flatMap((one) => commandOf(one) ?? []))].flatMap((command) => {
		// The line alone would then do only a part of the work.
		if (old.commands.some(({ script }) => script === `post${command.script}`)) return [];
		const own = traced.filter((one) => commandOf(one) === command);
		const [sources, makes] = [
			own.flatMap((one) => one.sources).filter((file) => fileIndex.files.has(file)),
			own.map(({ file }) => file),
		];
		const reads = own.every(({ by }) => by === command.line) ? withImports(fileIndex, sources) : codeAround(detected);
		const src = isInside(commonFolder(sources), makes[0] ?? '') ? placeOf(sources) : commonFolder(sources);
		return stepOf(detected, command, src, placeOf(makes), reads, makes);
	});
}

/** The paths that a Node script spells out in its calls of a kind. */
function pathsInScript(fileIndex: FileIndex, file: string, callee: RegExp): string[] {
	const { nodes, valueOf } = readScript(fileIndex, file);
	const given = nodes.flatMap((node) =>
		node.type === 'CallExpression' && callee.test(nameOf(node)) ? textsOf(valueOf(node.arguments[0])) : [],
	);
	return given.map((name) => toThemePath(fileIndex, splitGlob(name.replaceAll('\\', '/')).base));
}

/** A command that names what it reads and writes, in its arguments or in its script, where we make nothing of the kind. */
function ofCommand(detected: DetectedTheme, command: OldCommand): OtherStep[] {
	const { fileIndex, traced, old } = detected;
	const { words } = command;
	if (
		NO_STEP.test(programOf(command)) ||
		old.entries.some(({ by }) => by === command.line) ||
		programOf(command) === 'wp-scripts'
	)
		return [];
	const pathOf = (word: string): string => toThemePath(fileIndex, splitGlob(word).base);
	const script = programOf(command) === 'node' ? withImports(fileIndex, [scriptOf(fileIndex, command)]) : [];
	const inScript = (callee: RegExp): string[] =>
		script.filter(languageOf).flatMap((file) => pathsInScript(fileIndex, file, callee));
	const isOutput = (index: number): boolean => OUTPUT.test(words[index - 1] ?? '');
	const written = [
		...words.filter((word, at) => isOutput(at) && !word.startsWith('-')).map(pathOf),
		...inScript(/^(write|output)(File|Json)/i),
	];
	const read = [
		...words.filter((word, at) => at > 0 && !isOutput(at) && !word.startsWith('-')).map(pathOf),
		...inScript(/^(read(File|dir|Json)|glob)/i),
		...script,
	].filter((name) => name !== '.' && !written.includes(name) && exists(fileIndex, name));
	const isConfig = (name: string): number => Number(old.tooling.includes(name) || /config|package\.json/.test(name));
	const [src] = read.toSorted((a, b) => isConfig(a) - isConfig(b));
	const isOurs = traced.some(
		({ file, sources }) => written.includes(file) || sources.some((one) => src && isInside(src, one)),
	);
	if (!src || written.length === 0 || isOurs || written.some((name) => /\.(pot?|mo|md|txt|zip)$|^\.$|^\.\./.test(name)))
		return [];
	const isUsed = (name: string): boolean =>
		/^(theme\.json|styles)$/.test(name) ||
		detected.code.some((text) => text.includes(name)) ||
		[
			...detected.loadedFiles.map(({ file }) => file),
			...withImports(
				fileIndex,
				traced.flatMap(({ sources }) => sources),
			),
		].some((file) => isInside(name, file));
	const isInBuild = old.commands.some(
		({ script: name, words: called }) =>
			/build|prod|compile/.test(name) &&
			(name === command.script || called.some((word) => word.replace(/^npm:/, '') === command.script)),
	);
	// A script that fetches something, or that nothing asks for, is a chore to be run by hand.
	if (!(isInBuild || written.some(isUsed)) || FETCHES.test([command.line, ...script.map(fileIndex.read)].join('\n')))
		return [];
	// What the theme loads or WordPress reads must go on shipping, so it cannot be the `src`.
	const isLoaded =
		src === 'theme.json' ||
		detected.loadedFiles.some(({ file }) => isInside(src, file) && !written.some((one) => isInside(one, file)));
	return stepOf(detected, command, isLoaded ? '.' : src, placeOf(written), read);
}

/** A package inside the theme, with a build of its own. */
function ofInnerPackages(detected: DetectedTheme): OtherStep[] {
	const { root, fileIndex, old } = detected;
	return old.packages.flatMap((folder) => {
		const command = commandsOf(readObject(fileIndex, `${folder}/package.json`).scripts).find(
			({ script }) => script === 'build',
		);
		const [src, dest] = [
			`${folder}/src`,
			['build', 'dist'].map((name) => `${folder}/${name}`).find((one) => exists(fileIndex, one)),
		];
		if (!command || !dest || !exists(fileIndex, src)) return [];
		const run = `npm run build --prefix ${shellWord(relativePath(root, path.resolve(fileIndex.theme, folder)))}`;
		const pipeline = { type: 'command' as const, run, src, dest, reads: [`${folder}/package.json`] };
		return { name: posix.basename(folder), pipeline, makes: [], lacks: lackOf(detected, command, folder) };
	});
}

/** `beyondUs` are the traced files that our pipelines fail to make. */
export function stepsFor(detected: DetectedTheme, beyondUs: TracedFile[]): OtherStep[] {
	const steps = [
		...ofInnerPackages(detected),
		...detected.old.commands.filter(isBuild).flatMap((command) => ofCommand(detected, command)),
		...ofKeptTool(detected),
		...ofFailures(detected, beyondUs),
	];
	return steps
		.filter(({ pipeline }, index) => steps.findLastIndex((one) => one.pipeline.run === pipeline.run) === index)
		.map((step, index, all) =>
			all.findIndex(({ name }) => name === step.name) < index ? { ...step, name: `${step.name}-${index + 1}` } : step,
		);
}
