import { cloneable, type Project } from '../../config/project.ts';
import type { Diagnostic } from '../../disk/diagnostic.ts';
import { showDiagnostics } from '../../disk/show-diagnostics.ts';
import { Child } from '../../engine/child.ts';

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
	#child: Child<LintRequest, Diagnostic[]> | undefined;
	#timer: NodeJS.Timeout | undefined;
	#isBusy = false;

	check(project: Project, files: string[]): void {
		if (files.length > MOST_FILES) return;
		for (const file of files) if (/\.(p?css|s[ac]ss|[cm]?[jt]sx?|php)$/i.test(file)) this.#waiting.add(file);
		clearTimeout(this.#timer);
		if (this.#waiting.size > 0) this.#timer = setTimeout(() => void this.#send(project), DELAY_MS);
	}

	stop(): void {
		clearTimeout(this.#timer);
		this.#child?.close();
	}

	async #send(project: Project): Promise<void> {
		if (this.#isBusy) return this.check(project, []);
		this.#isBusy = true;
		const { paths, env } = project;
		const request = { project: cloneable(project), files: [...this.#waiting] };
		this.#waiting.clear();
		this.#child ??= new Child('gulp/dev/watch/lint.child.ts', { cwd: paths.root, env });
		// A linter that has died is started again by the next save.
		const findings = await this.#child.ask(request).catch(() => []);
		this.#isBusy = false;
		// A file that has been saved again since is about to be linted again.
		const current = findings.filter(({ file }) => !this.#waiting.has(file ?? ''));
		showDiagnostics(current, paths.root, env);
	}
}
