// The shape of the rules in rules/: a user's `Check`, with more in its contexts.
import type { CheckContext, FileContext } from '../config/extension-types.ts';
import type { Project } from '../config/project.ts';
import type { BuiltInRule } from '../engine/findings.ts';
import type { Run } from '../engine/run.ts';
import type { Loads } from '../parsers/php/loads/loads.ts';
import type { Outline } from '../parsers/php/loads/outline.ts';
import type { Release } from '../release/release-file.ts';
import type { CoreFile } from './checked-file.ts';

export interface CoreFileContext extends FileContext {
	readonly file: CoreFile;
	/** What `eachFile` takes from the project has to be among the `settings` in checks.ts, which key its cache. */
	readonly run: Run;
}

/** What is worked out once for all rules. */
export interface CoreFacts {
	readonly run: Run;
	/** The release, with its cuts and what it leaves out. */
	readonly prepared: Release;
	/** Of the theme's own PHP, by path. */
	readonly outlines: ReadonlyMap<string, Outline>;
	/** What that PHP loads. */
	readonly loads: Loads;
}

export type CoreContext<Result = unknown> = CheckContext<Result> & CoreFacts;

export interface CoreCheck<Result = unknown> extends BuiltInRule {
	filter?(file: CoreFile, project: Project): boolean;
	eachFile?(context: CoreFileContext): Result | void | Promise<Result | void>;
	run?(context: CoreContext<Result>): unknown;
}
