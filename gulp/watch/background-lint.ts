import { spawn, type ChildProcess } from 'node:child_process';
import type { Diagnostic } from '../project/diagnostic.ts';
import { childArguments } from '../project/installation.ts';
import type { Project } from '../project/project.ts';
import { showDiagnostics } from '../run/report/show-diagnostics.ts';

export interface LintRequest {
	project: Project;
	files: string[];
}

/** Long enough for the browser to have had the processor first. */
const DELAY_MS = 400;
/** More than this is a branch switch, whose findings are not news about anyone's edit. */
const MOST_FILES = 20;

/** Lints saved files in a process of its own, because loading a linter would stall the proxy for seconds. */
export class BackgroundLint {
	readonly #waiting = new Set<string>();
	#child: ChildProcess | undefined;
	#timer: NodeJS.Timeout | undefined;
	#isBusy = false;

	check(project: Project, files: string[]): void {
		if (files.length > MOST_FILES) return;
		for (const file of files) if (/\.(p?css|s[ac]ss|[cm]?[jt]sx?|php)$/i.test(file)) this.#waiting.add(file);
		clearTimeout(this.#timer);
		if (this.#waiting.size > 0) this.#timer = setTimeout(() => this.#send(project), DELAY_MS);
	}

	stop(): void {
		clearTimeout(this.#timer);
		this.#child?.kill();
	}

	#send(project: Project): void {
		if (this.#isBusy) return this.check(project, []);
		this.#isBusy = true;
		this.#child ??= this.#start(project);
		this.#child.send({ project, files: [...this.#waiting] } satisfies LintRequest);
		this.#waiting.clear();
	}

	#start({ paths, env }: Project): ChildProcess {
		const options = { cwd: paths.root, env };
		const child = spawn(process.execPath, childArguments('gulp/watch/lint.child.ts'), {
			...options,
			stdio: ['ignore', 'ignore', 'inherit', 'ipc'],
		});
		const forget = (): void => {
			if (this.#child !== child) return;
			this.#child = undefined;
			this.#isBusy = false;
		};
		child.on('message', (findings: Diagnostic[]) => {
			this.#isBusy = false;
			// A file that has been saved again since is about to be linted again.
			showDiagnostics(
				findings.filter(({ file }) => !this.#waiting.has(file ?? '')),
				paths.root,
				env,
			);
		});
		return child.on('error', forget).on('exit', forget);
	}
}
