import { spawnSync } from 'node:child_process';
import type { Program } from 'php-parser';
import type { Project } from '../../config/project.ts';
import { type Diagnostic, messageOf, UserError } from '../../disk/diagnostic.ts';
import { globMatcher } from '../../disk/globs.ts';
import { loadCommonJs } from '../../disk/packages.ts';
import { relativePath } from '../../disk/paths.ts';
import { perRun, type Run } from '../../engine/run.ts';

/** Valid PHP that php-parser rejects, each with a form that it takes. */
const GAPS: [RegExp, string][] = [
	[/\b(public|protected|private|static|readonly|var)(\s*)\(\s*([\w\\]+)(?:\s*&\s*[\w\\]+)+\s*\)(?=\s*\|)/gi, '$1$2 $3'],
	[/\binstanceof(?=\s*\()/gi, '==='],
	[/\bfunction(\s+)readonly(?=\s*\()/gi, 'function$1_'],
	[/(\)\s*:\s*\??)static(?=\s*=>)/gi, '$1self'],
	[/\byield\s+from\b/gi, 'yield from'],
	[/(?<=[;{}\n]\s{0,80})\(\s*void\s*\)/gi, ''],
];

/** Trees take many times the memory of their code, so a run keeps those of only this many characters. */
const MOST_KEPT = 16 * 2 ** 20;

/** What is said of valid code that gives no tree. */
export const UNCHECKED: Diagnostic = {
	severity: 'note',
	message: 'The built-in parser cannot read this PHP, so the file goes unchecked.',
};

/** With no project, and so with no second opinion on what it rejects. */
export function parse(code: string): Program | Error {
	const { Engine } = loadCommonJs('php-parser');
	// At its default version php-parser rejects valid code, such as `clone($x)`.
	const engine = new Engine({ parser: { version: '8.5', extractDoc: true }, ast: { withPositions: true } });
	try {
		return engine.parseCode(code, '');
	} catch (error) {
		return error as Error;
	}
}

/** Whether only known gaps stop the parser, or else the machine's PHP, if it has one, takes the code. */
function isValid({ env }: Project, code: string): boolean {
	const bridged = GAPS.reduce((text, [gap, bridge]) => text.replace(gap, bridge), code);
	if (bridged !== code && !(parse(bridged) instanceof Error)) return true;
	return spawnSync('php', ['-n', '-d', 'short_open_tag=0', '-l'], { input: code, env }).status === 0;
}

function read(project: Project, code: string): Program | Error | undefined {
	const tree = parse(code);
	return tree instanceof Error && isValid(project, code) ? undefined : tree;
}

function treeOf(project: Project, file: string, result: ReturnType<typeof read>): Program | undefined {
	if (!(result instanceof Error)) return result;
	if (globMatcher(project.config.check.acceptPhp)(relativePath(project.paths.theme, file))) return undefined;
	const { lineNumber, columnNumber = 0 } = result as { lineNumber?: number; columnNumber?: number };
	throw new UserError({
		file,
		line: lineNumber,
		column: columnNumber + 1,
		message: `This PHP does not parse: ${messageOf(result).replace(/^Parse Error : | on line \d+$/g, '')}.`,
		hint: 'If PHP itself accepts the file, list it in check.acceptPhp.',
	});
}

/**
 * The syntax tree of PHP code, with positions and comments. Code that PHP would reject is a `UserError`. Valid code
 * that php-parser cannot read gives no tree. A unit that calls this has `check.acceptPhp` among its settings.
 */
export const parsePhp = (project: Project, file: string, code: string): Program | undefined =>
	treeOf(project, file, read(project, code));

const keptBy = perRun(() => ({ size: 0, results: new Map<string, ReturnType<typeof read>>() }));

/** The same, where `keeps` saves the tree for later calls with this text in the run. It is shared, so nothing may change it. */
export function parsePhpOnce(run: Run, file: string, code: string, keeps = false): Program | undefined {
	const kept = keptBy(run);
	if (kept.results.has(code)) return treeOf(run.project, file, kept.results.get(code));
	const result = read(run.project, code);
	if (keeps && (kept.size += code.length) <= MOST_KEPT) kept.results.set(code, result);
	return treeOf(run.project, file, result);
}
