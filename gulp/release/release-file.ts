import type { Extension } from '../config/extension-types.ts';
import type { LoadedExtension } from '../config/extensions.ts';
import type { Selection } from './select/select.ts';

/** A file as it ships. */
export interface ReleaseFile {
	/** Inside the zip's top folder, renamed, with forward slashes. */
	path: string;
	/** The file in the theme that it came from, which is where diagnostics point. */
	source: string;
	/** A file that holds the shipped bytes while the run lasts: the source itself, or one in the cache. */
	stored: string;
	hash: string;
	size: number;
	/** For a file that lost dev-only lines: the line of the source that each cut starts at, and how many went. */
	cuts?: [line: number, count: number][];
}

/** The theme as it would ship. Nothing of it is in dist/ yet. */
export interface Release {
	name: string;
	slug: string;
	textDomain: string;
	/** Sorted by path. */
	files: ReleaseFile[];
	leftOut: Selection['leftOut'];
	/** Those that may edit it, and write beside its zip. */
	extensions: readonly (Extension | LoadedExtension)[];
}

/** How the release is renamed, for the catalogues, which are compiled again from renamed strings. */
export interface Renaming {
	/** The text domain of the release. */
	textDomain: string;
	/** Renames plain text, with no escaping: the value that a string in the sources has in the release. */
	text: (text: string) => string;
	/** Renames a path inside the theme. */
	path: (relative: string) => string;
	/** A JSON value that changes whenever the functions would give other results, for a job's settings. */
	settings: unknown;
}
