// The working directory, while one of several projects is built.
import type { Project } from '../config/project.ts';

let startedIn: string | undefined;

/** The folder of the project that this process was started on. */
export const startFolder = (): string => startedIn ?? process.cwd();

function hasUsersCode({ config, extensions, pipelines }: Project): boolean {
	const plugins = [
		config.export.plugins,
		Object.keys(config.dev.styles.plugins),
		...pipelines.map((one) => one.plugins),
	];
	return extensions.length > 0 || Boolean(config.dev.scripts.webpack) || plugins.some(({ length }) => length > 0);
}

/**
 * Does work from a project's own folder, since a plugin may go by the working directory, as Tailwind does. Our own code
 * does not, so without plugins the directory stays as it is for any Gulp task that runs meanwhile.
 */
export async function inFolderOf(project: Project, work: () => Promise<unknown>): Promise<void> {
	const [before, { root }] = [process.cwd(), project.paths];
	if (!project.group || before === root || !hasUsersCode(project)) return void (await work());
	const isOutermost = startedIn === undefined;
	startedIn ??= before;
	process.chdir(root);
	try {
		await work();
	} finally {
		process.chdir(before);
		if (isOutermost) startedIn = undefined;
	}
}
