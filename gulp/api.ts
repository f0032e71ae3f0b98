// `themewright/api`: the config loader and the types, for tasks of your own.
export { type Diagnostic, UserError } from './disk/diagnostic.ts';
export type { Flags } from './config/flags.ts';
export type { Paths } from './config/paths.ts';
export { type Invocation, loadProject, type Project } from './config/project.ts';
export type { Config, UserConfig } from './config/schema.ts';
export type { Pipeline } from './config/pipelines.ts';
