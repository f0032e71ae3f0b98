import { spawnSync } from 'node:child_process';
import type { Program } from 'php-parser';
import { globMatcher } from '../disk/globs.ts';
import { loadCommonJs } from '../project/common-js.ts';
import { messageOf, UserError } from '../project/diagnostic.ts';
import { relativePath } from '../project/paths.ts';
import type { Project } from '../project/project.ts';

/** Whether the machine's PHP, if it has one, takes the code. php-parser rejects a little that is valid. */
const phpAccepts = ({ env }: Project, code: string): boolean =>
	spawnSync('php', ['-n', '-d', 'short_open_tag=0', '-l'], { input: code, env }).status === 0;

/**
 * The syntax tree of PHP code, with positions and comments. Code that PHP would reject is a `UserError`. Valid code
 * that php-parser cannot read gives no tree. A unit that calls this has `check.acceptPhp` among its settings.
 */
export function parsePhp(project: Project, file: string, code: string): Program | undefined {
	const { Engine } = loadCommonJs('php-parser');
	// At its default version php-parser rejects valid code, such as `clone($x)`.
	const engine = new Engine({ parser: { version: '8.5', extractDoc: true }, ast: { withPositions: true } });
	try {
		return engine.parseCode(code, file);
	} catch (error) {
		const isAccepted = globMatcher(project.config.check.acceptPhp)(relativePath(project.paths.theme, file));
		if (isAccepted || phpAccepts(project, code)) return undefined;
		const { lineNumber, columnNumber = 0 } = error as { lineNumber?: number; columnNumber?: number };
		throw new UserError({
			file,
			line: lineNumber,
			column: columnNumber + 1,
			message: `This PHP does not parse: ${messageOf(error).replace(/^Parse Error : | on line \d+$/g, '')}.`,
			hint: 'If PHP itself accepts the file, list it in check.acceptPhp.',
		});
	}
}
