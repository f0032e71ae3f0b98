import type { Diagnostic } from '../disk/diagnostic.ts';
import type { BuiltFile, Output } from './outputs/output.ts';

/** A folder whose files a unit depends on as a set, so that a new one counts as a change. */
export interface FolderRead {
	folder: string;
	glob?: string;
}

export interface Result<Data> {
	outputs?: Output[];
	/** Every file that the result depends on, those that were looked for and not found included. */
	reads?: Iterable<string>;
	folders?: FolderRead[];
	/** An error among them fails the unit. The others are shown again whenever the result comes from the cache. */
	diagnostics?: Diagnostic[];
	/** Any JSON value for the caller. Paths in it should be relative, since the cache can move. */
	data?: Data;
}

/** A piece of work that is done again only when what it read, its settings or the tools have changed. */
export interface Unit<Data = undefined> {
	/** The file that it starts from, which it always depends on. */
	source: string;
	/** Tells apart the units of one section that share a source. */
	variant?: string;
	/** The place in the config of the pipeline that it belongs to, for when two make one file. */
	setting?: string;
	/** Any JSON value: all that affects the result besides the files read. No absolute paths. */
	settings?: unknown;
	/** Does the work and writes nothing. It may throw a `UserError`. Heavy packages are imported in here. */
	work: () => Result<Data> | Promise<Result<Data>>;
}

export interface Outcome<Data = undefined> {
	source: string;
	setting?: string;
	failed: boolean;
	fromCache: boolean;
	outputs: BuiltFile[];
	data?: Data;
}
