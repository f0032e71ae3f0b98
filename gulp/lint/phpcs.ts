import { execFile } from 'node:child_process';
import { mkdtempSync, readFileSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import type { Project } from '../config/project.ts';
import { writeUserFiles } from '../disk/all-or-nothing.ts';
import { type Diagnostic, UserError } from '../disk/diagnostic.ts';
import { isFile } from '../disk/paths.ts';
import { readText } from '../disk/text.ts';
import { PHPCS_EXCLUDED } from './default-configs.ts';
import { findConfig, type Linter } from './linter.ts';

const RULESET_NAMES = ['.phpcs.xml', 'phpcs.xml', '.phpcs.xml.dist', 'phpcs.xml.dist'];
const INSTALL = 'Run: composer require --dev wp-coding-standards/wpcs. Or set dev.debug.phpcs to false.';

interface Report {
	files: Record<
		string,
		{ messages: { message: string; source: string; type: string; line: number; column: number }[] }
	>;
}

function findProgram({ paths, env }: Project, name: string): string | undefined {
	const onPath = (env.PATH ?? env.Path ?? '').split(path.delimiter).filter(Boolean);
	const folders = [path.join(paths.theme, 'vendor/bin'), path.join(paths.root, 'vendor/bin'), ...onPath];
	return folders.map((folder) => path.join(folder, name)).find(isFile);
}

/** What a program prints. Its exit code is ignored, since PHPCS exits with an error whenever it reports anything. */
function outputOf({ paths, env }: Project, program: string, args: string[]): Promise<string> {
	// Windows cannot start a PHP script, and the batch file beside it would need a shell.
	const [command, given] = path.sep === '/' ? [program, args] : ['php', [program, ...args]];
	return new Promise((resolve) => {
		execFile(command, given, { cwd: paths.root, env, maxBuffer: Infinity }, (error, stdout, stderr) =>
			resolve((stdout + stderr).trim() || (error?.message ?? '')),
		);
	});
}

function diagnosticsIn(root: string, { files }: Report): Diagnostic[] {
	return Object.entries(files).flatMap(([file, { messages }]) =>
		messages.map(({ message, source, type, line, column }) => ({
			severity: type === 'ERROR' ? 'error' : 'warning',
			...{ file: path.resolve(root, file), line, column, message, rule: source },
		})),
	);
}

const FIXED = '.themewright.tmp';

/** PHPCBF empties a file before it writes it, so it is told to write beside each one. */
async function fixPhp(project: Project, phpcbf: string, args: string[], files: readonly string[]): Promise<void> {
	const before = new Map(files.filter(isFile).map((file) => [realpathSync(file), readFileSync(file)]));
	const sweep = (): void => before.forEach((_, file) => rmSync(file + FIXED, { force: true }));
	sweep();
	try {
		const output = await outputOf(project, phpcbf, [...args, `--suffix=${FIXED}`]);
		// Do not overwrite an edit that was saved while it ran.
		const fixes = [...before]
			.filter(([file, bytes]) => isFile(file + FIXED) && isFile(file) && readFileSync(file).equals(bytes))
			.map(([file]) => [file, readFileSync(file + FIXED)] as const);
		// Its exit code does not tell a failed write from a fix.
		const failure = /file_put_contents.*/.exec(output)?.[0];
		if (failure || fixes.some(([, bytes]) => bytes.length === 0)) {
			const message = `No PHP was fixed, because PHPCBF could not write: ${failure ?? 'it left an empty file.'}`;
			throw new UserError({ message, hint: 'See that the disk has space, and that the folders are writable.' });
		}
		writeUserFiles(fixes);
	} finally {
		sweep();
	}
}

export const lintPhp: Linter = async (project, files, fix) => {
	const { theme, root } = project.paths;
	const phpcs = findProgram(project, 'phpcs');
	if (!phpcs) return { message: 'PHP was not linted: PHP_CodeSniffer is not installed.', hint: INSTALL };
	const ruleset = findConfig(theme, RULESET_NAMES) ?? findConfig(root, RULESET_NAMES);
	if (!ruleset && !/\bWordPress(?![\w-])/.test(await outputOf(project, phpcs, ['-i']))) {
		return { message: 'PHP was not linted: there is no phpcs.xml.dist and no WordPress standard.', hint: INSTALL };
	}

	// The list and the report go through files: a command line has a limit, and PHP prints its notices among the output.
	const scratch = mkdtempSync(path.join(os.tmpdir(), 'themewright-phpcs-'));
	const [list, report] = [path.join(scratch, 'files'), path.join(scratch, 'report')];
	try {
		writeFileSync(list, files.join('\n'));
		const standard = ruleset ? [`--standard=${ruleset}`] : ['--standard=WordPress', `--exclude=${PHPCS_EXCLUDED}`];
		const args = [...standard, '-q', '--no-colors', `--basepath=${root}`, `--file-list=${list}`];
		const phpcbf = fix && findProgram(project, 'phpcbf');
		if (phpcbf) await fixPhp(project, phpcbf, args, files);
		const output = await outputOf(project, phpcs, [...args, `--report-json=${report}`]);
		const json = isFile(report) ? readText(report) : '';
		if (json.startsWith('{')) return diagnosticsIn(root, JSON.parse(json) as Report);
		// PHPCS 4 fails when the ruleset excludes every file, which can happen to the one file that was just saved.
		if (output.includes('No files were checked')) return [];
		// A new project has the ruleset before it has the standard.
		if (output.includes('Referenced sniff "WordPress" does not exist'))
			return { message: 'PHP was not linted: the WordPress standard is not installed.', hint: INSTALL };
		throw new UserError({ file: ruleset, message: `PHPCS could not run: ${output.split('\n')[0]}`, hint: INSTALL });
	} finally {
		rmSync(scratch, { recursive: true, force: true });
	}
};
