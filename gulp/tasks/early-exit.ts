// A plugin or a config that calls process.exit(0) would pass a build that is half done. Gulp's own command sees to that.
import { fileURLToPath } from 'node:url';
import { type Diagnostic, UserError } from '../disk/diagnostic.ts';
import { shown } from './session.ts';

/** The place of the call, from the stack of an "exit" listener. */
function callerOfExit(stack = ''): Pick<Diagnostic, 'file' | 'line'> {
	const [, file, line] = /at process\.exit .*\n\s+at (?:[^(\n]* \((?=.*\)$))?(.+):(\d+):\d+\)?$/m.exec(stack) ?? [];
	return file ? { file: file.startsWith('file:') ? fileURLToPath(file) : file, line: Number(line) } : {};
}

function onExit(code: number): void {
	if (code !== 0) return;
	process.exitCode = 1;
	const message = 'The process was ended before its tasks were done.';
	const hint = 'A plugin or a config must not call process.exit(). It can throw an error to stop the build.';
	shown(new UserError({ ...callerOfExit(new Error().stack), message, hint }));
}

/** Does work, and makes a failure of any exit before its end. */
export async function failingOnExit(work: () => Promise<unknown>): Promise<void> {
	process.on('exit', onExit);
	await work().finally(() => process.off('exit', onExit));
}
