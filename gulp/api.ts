// `themewright/api`: what an extension, or a Gulp task of your own, may use.
// It is the gulpfile that defines `bundle`, which `release()` runs.
import '../gulpfile.ts';
import type { BundledRelease, TaskContext } from './config/extension-types.ts';
import { releaseOfRunningTask } from './tasks/extension-tasks.ts';
import { currentRelease, shown } from './tasks/session.ts';

export { type Diagnostic, UserError } from './disk/diagnostic.ts';
export type { Flags } from './config/flags.ts';
export type { Paths } from './config/paths.ts';
export { type Invocation, loadProject, type Project } from './config/project.ts';
export type { Config, UserConfig } from './config/schema.ts';
export type { Pipeline } from './config/pipelines.ts';
export type * from './config/extension-types.ts';
export * from './api/checks.ts';
export { isFile, type KeptRelease, keptReleases, relativePath, reports, typedPath } from './api/tasks.ts';
export { defineExtension } from './api/define-extension.ts';
export { extensionTask } from './tasks/task.ts';

/** Bundles the project, unless this process has and nothing has changed since, and gives the result. */
export const release: TaskContext['release'] = (options) => (releaseOfRunningTask() ?? ownRelease)(options);

async function ownRelease(options?: { prod?: boolean }): Promise<BundledRelease> {
	return currentRelease(options).catch((error: unknown) => Promise.reject(shown(error)));
}
