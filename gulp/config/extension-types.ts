// What an extension is, as its author sees it. `themewright/api` exports all of these.
import type { Diagnostic } from '../disk/diagnostic.ts';
import type { Flags, FlagType } from './flags.ts';
import type { Project } from './project.ts';

export type Severity = Diagnostic['severity'];

/** Node's Buffer, said so that these declarations do not need Node's types. */
export type Bytes = typeof globalThis extends { Buffer: { alloc(size: number): infer Buffer } } ? Buffer : Uint8Array;

/** A file as it ships. */
export interface ShippedFile {
	/** Inside the zip's top folder, with forward slashes. */
	readonly path: string;
	/** The absolute path of the file in the theme that it came from. */
	readonly source: string;
	readonly size: number;
	text(): string;
	bytes(): Bytes;
}

/** What a check or a task reports. */
export interface Finding {
	message: string;
	/** From a check, a path in the zip. From a task, a path from the project's root. */
	file?: string;
	/** Counted from 1, as is `column`. */
	line?: number;
	column?: number;
	/** What to do about it. */
	hint?: string;
}

export interface CheckContext {
	readonly project: Project;
	readonly files: readonly ShippedFile[];
	readonly report: (finding: Finding) => void;
}

/** A rule about the files as they ship. */
export interface Check {
	description?: string;
	/** Default: "warning". */
	severity?: Severity;
	/** For each finding that has no hint of its own. */
	hint?: string;
	run(context: CheckContext): unknown;
}

/** A release that is in dist/. Its paths are absolute. */
export interface BundledRelease {
	readonly name: string;
	readonly slug: string;
	readonly version: string | undefined;
	/** There is none where `export.compress` is false. */
	readonly zip: string | undefined;
	readonly folder: string;
	readonly files: readonly ShippedFile[];
	/** The releases of the projects that this one takes in. */
	readonly projects: readonly BundledRelease[];
}

export interface TaskContext {
	readonly project: Project;
	/** Themewright's flags, and the task's own. */
	readonly flags: Readonly<Flags> & Readonly<Record<string, unknown>>;
	/** Bundles, unless this run has already. */
	readonly release: () => Promise<BundledRelease>;
	/** The severity is "warning" unless it is given. An error fails the task. */
	readonly report: (finding: Finding & { severity?: Severity }) => void;
}

export interface ExtensionTask {
	description?: string;
	/** The tasks of Themewright that this one always comes before or after, such as "build". */
	before?: string | readonly string[];
	after?: string | readonly string[];
	/** Globs from the project's root. Under `watch` and `dev`, a change to such a file runs the task again. */
	watch?: string | readonly string[];
	flags?: Readonly<Record<string, FlagType>>;
	run(context: TaskContext): unknown;
}

export interface Extension {
	name: string;
	/** By the name that `check.rules` knows each under. */
	checks?: Readonly<Record<string, Check>>;
	/** By the name that the command line knows each under. */
	tasks?: Readonly<Record<string, ExtensionTask>>;
}
