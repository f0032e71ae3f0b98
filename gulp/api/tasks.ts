// What a task may use. `themewright/api` exports all of it, so each name here is a promise to users.
export type {
	BesideContext,
	BundledRelease,
	EditContext,
	PageWeight,
	TaskContext,
	Trial,
	TrialPage,
	TrialSite,
	TrialTab,
} from '../config/extension-types.ts';
export { type Project, typedPath } from '../config/project.ts';
export { UserError } from '../disk/diagnostic.ts';
export { isFile, relativePath } from '../disk/paths.ts';
export { type KeptRelease, keptReleases } from '../release/kept.ts';
export * as reports from './reports.ts';
