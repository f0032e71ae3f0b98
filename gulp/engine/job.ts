import { statSync } from 'node:fs';
import { type Diagnostic, diagnosticsOf, UserError } from '../disk/diagnostic.ts';
import { LIMITS } from '../disk/limits.ts';

interface OutputRules {
	/** The absolute path that the file belongs at. */
	path: string;
	/** Several jobs may write it, if they agree on its bytes: a font that two sheets use. */
	shared?: boolean;
	/** Another tool's file at this path is left in place with a note, where it would otherwise be an error. */
	yields?: boolean;
	/** For a script: the bytes of source that went into it from each package, and under "" from the project. */
	packages?: Record<string, number>;
}

/** A file that a job makes: from memory, or as a copy of a file, which then never enters memory or the cache. */
export type Output = OutputRules & ({ contents: Buffer | string } | { copyOf: string });

export interface BuiltFile extends OutputRules {
	hash: string;
	size: number;
	gzipSize?: number;
	/** A file that holds these bytes for as long as the run lasts. */
	stored: string;
}

export function refuseOversized(file: string): void {
	if (statSync(file).size <= LIMITS.fileBytes) return;
	const message = `This file is over the limit of ${LIMITS.fileBytes / 2 ** 30} GB.`;
	throw new UserError({ file, message, hint: 'Serve it from outside the theme.' });
}

/** An output with the bytes of a file, which never enter memory. */
export function copyOf(source: string, destination: string): Output {
	refuseOversized(source);
	return { path: destination, copyOf: source };
}

/** A folder whose files a job depends on as a set, so that a new one counts as a change. */
export interface FolderRead {
	folder: string;
	glob?: string;
}

export interface WorkResult<Data> {
	outputs?: Output[];
	/** Every file that the result depends on, those that were looked for and not found included. */
	reads?: Iterable<string>;
	/** Those whose contents go into the outputs, as against settings and code that only steer the work. */
	inputs?: Iterable<string>;
	folders?: FolderRead[];
	/** An error among them fails the job. The others are shown again whenever the result comes from the cache. */
	diagnostics?: Diagnostic[];
	/** Any JSON value for the caller. Paths in it should be relative, since the cache can move. */
	data?: Data;
}

/** Under `watch`, lets a job hand over the outputs that it has so far, for an open page. Its result must still hold them. */
export type Publish = (soFar: WorkResult<undefined>) => Promise<void>;

/** A piece of work that is done again only when what it read, its settings or the tools have changed. */
export interface Job<Data = undefined> {
	/** The file that it starts from, which it always depends on. */
	source: string;
	/** Tells apart the jobs of one namespace that share a source. */
	variant?: string;
	/** The place in the config of the pipeline that it belongs to, for when two make one file. */
	setting?: string;
	/** Any JSON value: all that affects the result besides the files read. No absolute paths. */
	settings?: unknown;
	/** Does the work and writes nothing. It may throw a `UserError`. Heavy packages are imported in here. */
	work: (publish?: Publish) => WorkResult<Data> | Promise<WorkResult<Data>>;
}

export interface JobResult<Data = undefined> {
	source: string;
	setting?: string;
	failed: boolean;
	fromCache: boolean;
	outputs: BuiltFile[];
	/** Its source, what it copies, and the `inputs` of its work, apart from installed packages. */
	inputs: string[];
	data?: Data;
}

/** What the steps of a job have read, made and found so far. */
export interface BuildContext {
	reads: Set<string>;
	inputs: Set<string>;
	folders: FolderRead[];
	outputs: Output[];
	diagnostics: Diagnostic[];
}

/** Runs steps that fill a build context. If one throws, what was read is kept, so that `watch` sees the correction. */
export async function withBuildContext<Data>(
	steps: (context: BuildContext) => Promise<Data>,
): Promise<WorkResult<Data>> {
	const context: BuildContext = { reads: new Set(), inputs: new Set(), folders: [], outputs: [], diagnostics: [] };
	try {
		return { ...context, data: await steps(context) };
	} catch (error) {
		return { ...context, diagnostics: [...context.diagnostics, ...diagnosticsOf(error)] };
	}
}
