// Turns the bytes of a file in the theme into those that ship.
import { readFileSync } from 'node:fs';
import { kindOfHeader } from '../config/header.ts';
import { compiles } from '../config/pipelines.ts';
import type { Project } from '../config/project.ts';
import { conventionsOf } from '../config/wp-rig.ts';
import { type Diagnostic, diagnosticsOf } from '../disk/diagnostic.ts';
import { isKnownBinary, LIMITS } from '../disk/limits.ts';
import { relativePath } from '../disk/paths.ts';
import type { WorkResult } from '../engine/job.ts';
import { runJobs } from '../engine/run-jobs.ts';
import type { Run } from '../engine/run.ts';
import { canBeSigned, withoutSignature } from '../engine/signature.ts';
import { namesInPhp } from '../parsers/php/loads/named-files.ts';
import type { ReleaseFile } from './release-file.ts';
import { cutMarkedBlocks, type Cuts, lineBeforeCuts } from './rename/dev-only.ts';
import { fillHeader, fillReadme } from './rename/header.ts';
import { isPhp, languageOf, openText, unknownLanguage } from './rename/languages.ts';
import type { ReleaseNames } from './rename/release-names.ts';
import type { Renamer } from './rename/renamer.ts';

interface Settings extends ReleaseNames {
	/** The marks of the PHP blocks that are cut. */
	marks: string[];
	scriptSources: string[];
	/** The name of the header file. */
	header: string;
}

/** What a PHP file loads that does not ship by default. */
export interface Needs {
	/** Composer's autoloader. It is optional where the file looks whether files are there. */
	composer?: 'required' | 'optional';
	/** The project's config. */
	config?: boolean;
}

function needsOf(php: string): Needs {
	if (!/autoload(_packages)?\.php|config(\.default)?\.json/.test(php)) return {};
	const { strings, functions } = namesInPhp(php);
	const names = (file: RegExp): boolean => strings.some((text) => file.test(text));
	const composer = functions.some((name) => /^(file_exists|is_readable|is_file)$/.test(name)) ? 'optional' : 'required';
	return {
		...(names(/vendor\/autoload(_packages)?\.php$/) && { composer }),
		...(names(/(^|\/)config(\.default)?\.json$/) && { config: true }),
	};
}

type Data = Needs & { cuts?: Cuts };

export function withHeader(
	relative: string,
	text: string,
	{ given, header }: Pick<Settings, 'given' | 'header'>,
	encode: (value: string) => string,
): string {
	const fill = relative === header ? fillHeader : /^readme\.txt$/i.test(relative) ? fillReadme : undefined;
	const values = Object.fromEntries(Object.entries(given).map(([key, value = '']) => [key, encode(value)]));
	return fill?.(text, values, kindOfHeader(header)) ?? text;
}

function shipText(
	{ path: relative, source }: Pick<ReleaseFile, 'path' | 'source'>,
	renamer: Renamer,
	settings: Settings,
): WorkResult<Data> {
	const bytes = readFileSync(source);
	const opened = openText(relative, bytes, relative === settings.header);
	if (!opened) return {};
	let { text } = opened;
	let cuts: Cuts = [];
	const located = (diagnostics: Diagnostic[]): Diagnostic[] =>
		diagnostics.map((found) => ({ ...found, file: source, line: found.line && lineBeforeCuts(found.line, cuts) }));
	try {
		if (canBeSigned(relative)) text = withoutSignature(text);
		if (isPhp(relative)) ({ code: text, cuts } = cutMarkedBlocks(text, settings.marks));
		const language =
			languageOf(
				relative,
				settings.scriptSources.some((folder) => relative.startsWith(`${folder}/`)),
			) ?? unknownLanguage;
		text = renamer.source(text, language, opened.encode);
	} catch (error) {
		return { diagnostics: located(diagnosticsOf(error)) };
	}
	const diagnostics: Diagnostic[] = [];
	if (opened.isLegacy && (isPhp(relative) || relative === settings.header)) {
		const message = 'This file is in Windows-1252 or another old encoding. Its characters ship as they are.';
		diagnostics.push({ severity: 'note', message, hint: 'WordPress serves UTF-8, so save it as that.' });
	}
	const contents = opened.save(withHeader(relative, text, settings, opened.encode));
	return {
		outputs: contents.equals(bytes) ? [] : [{ path: source, contents }],
		diagnostics: located(diagnostics),
		data: { ...(isPhp(relative) && needsOf(text)), ...(cuts.length > 0 && { cuts }) },
	};
}

function isText(run: Run, { path: relative, source, size }: ReleaseFile): boolean {
	if (isKnownBinary(relative)) return false;
	if (size > LIMITS.textBytes && languageOf(relative)) {
		const message = `This file is over the limit of ${LIMITS.textBytes / 2 ** 20} MB for text, so it ships without being renamed.`;
		run.diagnostics.push({ severity: 'warning', file: source, message });
	}
	return size <= LIMITS.textBytes;
}

/** The marks of the PHP blocks that are cut, given the paths that ship. */
export function marksFor(project: Project, files: string[]): string[] {
	const cut = conventionsOf(project).markedFolders.filter(
		({ folder }) => !files.some((file) => file.startsWith(folder)),
	);
	return ['dev-only', ...cut.map(({ mark }) => mark)];
}

export function contentSettings(
	{ project: { paths, pipelines, header } }: Run,
	names: ReleaseNames,
	marks: string[],
): Settings {
	const scriptSources = pipelines
		.filter(({ type }) => compiles(type, 'scripts'))
		.map(({ src }) => relativePath(paths.theme, src));
	return { ...names, marks, scriptSources, header: header.name };
}

/** The files with their contents renamed and their paths not yet, each with what its PHP needs besides. */
export async function renameContents(
	run: Run,
	files: ReleaseFile[],
	renamer: Renamer,
	settings: Settings,
): Promise<[ReleaseFile, Needs][]> {
	const texts = files.filter((file) => isText(run, file));
	const jobs = texts.map((file) => ({ source: file.source, settings, work: () => shipText(file, renamer, settings) }));
	const results = new Map((await runJobs(run, { name: 'rename' }, jobs)).map((result) => [result.source, result]));
	return files.map((file) => {
		const { outputs = [], data: { cuts, ...needs } = {} } = results.get(file.source) ?? {};
		const { stored, hash, size } = outputs[0] ?? file;
		return [{ ...file, stored, hash, size, ...(cuts && { cuts }) }, needs];
	});
}
