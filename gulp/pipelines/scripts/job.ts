import type { Diagnostic } from '../../disk/diagnostic.ts';
import type { Output } from '../../engine/job.ts';
import type { Run } from '../../engine/run.ts';
import type { Entry } from '../entries/entries.ts';
import type { Source } from '../entries/source.ts';
import type { SourceMap } from '../plugins/source-map.ts';
import type { SheetBuilder } from '../styles/builder.ts';
import type { SheetContext } from '../styles/plan.ts';

export interface Settings {
	browsers: string[];
	prod: boolean;
	minify: boolean;
	/** Whether the result is an ES module, as against a script for a plain script tag. */
	isModule: boolean;
	/** Tells apart the chunks of two themes that are made from the same sources. */
	theme: string;
	sheets: SheetContext;
	buildSheet: SheetBuilder['build'];
}

/** The building of one entry. */
export interface ScriptJob {
	run: Run;
	entry: Entry;
	/** The entry's first source, which its chunks are named after. */
	source: string;
	/** What is to be compiled, in order. */
	sources: Source[];
	output: string;
	settings: Settings;
	/** Every file that was read or looked for so far. */
	reads: Set<string>;
}

export interface Script {
	path: string;
	code: string;
	map?: SourceMap;
}

/** The handle of a script, or the ID of a script module, as WordPress takes it. */
export type Dependency = string | { id: string; import: 'dynamic' };

/** An entry as it is before minifying and sealing. */
export interface Compiled {
	/** The entry, then its chunks. */
	scripts: Script[];
	/** The images and fonts that it imports. */
	media: Output[];
	/** The stylesheets that it imports, in order. */
	sheets: string[];
	dependencies: Dependency[];
	modules: string[];
	/** Those that an `import()` with a variable path chooses from. */
	folders: string[];
	diagnostics: Diagnostic[];
}

/** A compiled script after the Gulp plugins. */
export interface Built extends Compiled {
	/** Its path without suffix and extension. */
	stem: string;
	/** Whether they changed its code, as against adding to its start or end. */
	isRewritten: boolean;
}
