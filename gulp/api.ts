// `themewright/api`: the config loader and the types, for tasks of your own.
export { type Diagnostic, UserError } from './project/diagnostic.ts';
export type { Flags } from './project/flags.ts';
export type { Paths } from './project/paths.ts';
export { type Invocation, loadProject, type Project } from './project/project.ts';
export type { Config, UserConfig } from './project/schema/config.ts';
export type { Pipeline } from './project/pipelines.ts';
