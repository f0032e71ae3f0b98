import { spawnSync } from 'node:child_process';
import type { Program } from 'php-parser';
import type { Project } from '../../config/project.ts';
import { type Diagnostic, messageOf, UserError } from '../../disk/diagnostic.ts';
import { globMatcher } from '../../disk/globs.ts';
import { loadCommonJs } from '../../disk/packages.ts';
import { relativePath } from '../../disk/paths.ts';

/** Valid PHP that php-parser rejects, each with a form that it takes. */
const GAPS: [RegExp, string][] = [
	[/\b(public|protected|private|static|readonly|var)(\s*)\(\s*([\w\\]+)(?:\s*&\s*[\w\\]+)+\s*\)(?=\s*\|)/gi, '$1$2 $3'],
	[/\binstanceof(?=\s*\()/gi, '==='],
	[/\bfunction(\s+)readonly(?=\s*\()/gi, 'function$1_'],
	[/(\)\s*:\s*\??)static(?=\s*=>)/gi, '$1self'],
	[/\byield\s+from\b/gi, 'yield from'],
	[/(?<=[;{}\n]\s{0,80})\(\s*void\s*\)/gi, ''],
];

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

/**
 * The syntax tree of PHP code, with positions and comments. Code that PHP would reject is a `UserError`. Valid code
 * that php-parser cannot read gives no tree. A job that calls this has `check.acceptPhp` among its settings.
 */
export function parsePhp(project: Project, file: string, code: string): Program | undefined {
	const result = parse(code);
	if (!(result instanceof Error)) return result;
	if (isValid(project, code)) return undefined;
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
