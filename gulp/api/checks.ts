// What a check may use. `themewright/api` exports all of it, so each name here is a promise to users.
export type {
	Check,
	CheckContext,
	CheckedFile,
	FileContext,
	Finding,
	PhpSyntax,
	PhpVisit,
	ReleaseInfo,
	Rule,
} from '../config/extension-types.ts';
export { headerField } from '../config/header.ts';
export type { Project } from '../config/project.ts';
export { positionAt } from '../disk/diagnostic.ts';
export { positionOfKey } from '../disk/json.ts';
export { didYouMean } from '../disk/suggest.ts';
export * as php from './php.ts';
