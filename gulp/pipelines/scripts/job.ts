// What counts as a script, and what the steps of the scripts pipeline hand each other.
import type { Diagnostic } from '../../disk/diagnostic.ts';
import { readText } from '../../disk/text.ts';
import type { Output } from '../../engine/job.ts';
import type { Run } from '../../engine/run.ts';
import type { Entry } from '../entries/entries.ts';
import type { Language, Source } from '../entries/steps.ts';
import type { SourceMap } from '../plugins/source-map.ts';
import type { SheetContext } from '../styles/plan.ts';

/** In the order in which an import without an extension tries them. */
export const EXTENSIONS = ['.js', '.jsx', '.ts', '.tsx', '.mjs', '.mts', '.cjs', '.cts', '.es', '.es6'];

/** Any script, apart from TypeScript's declaration files. */
export const SCRIPT_NAME = new RegExp(`^(?!.*\\.d\\.[cm]?ts$).*\\.(${EXTENSIONS.join('|').replaceAll('.', '')})$`, 'i');

export const STYLESHEET_NAME = /\.(css|pcss|postcss|scss|sass|less|styl)$/i;

export const isTypeScript = (file: string): boolean => /\.([cm]?ts|tsx)$/i.test(file);

/** In a `.ts` file, `<Type>value` is a cast. */
export const mayHoldJsx = (file: string): boolean => !/\.[cm]?ts$/i.test(file);

/** A script's text, the same however it was saved, and without the address of a source map that we do not ship. */
export const readScript = (file: string): string =>
	readText(file)
		.replace(/\r\n?/g, '\n')
		.replace(/^\/\/[#@] sourceMappingURL=[^\s`]+\n*(?![^])/m, '');

export const LANGUAGE: Language = { names: SCRIPT_NAME, extension: '.js', read: readScript };

export interface Settings {
	browsers: string[];
	prod: boolean;
	minify: boolean;
	maps: boolean;
	/** Whether the result is an ES module, as against a script for a plain script tag. */
	isModule: boolean;
	/** Tells apart the chunks of two themes that are made from the same sources. */
	theme: string;
	sheets: SheetContext;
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
	inputs: Set<string>;
	/** Set where this job bundles several entries at once. Its `output` is then only a name in `dest`. */
	sharing?: Sharing;
}

/** The entries of a pipeline with `shared`. */
export interface Sharing {
	members: ScriptJob[];
	/** A hash that tells this pipeline from any other that a page may load, of this project or of another. */
	owner: string;
}

/** The generated file in `dest` that registers the shared scripts. */
export const SHARED_PHP = 'shared.php';

export interface Script {
	path: string;
	code: string;
	map?: SourceMap;
	packages?: Output['packages'];
}

/** The handle of a script, or the ID of a script module, as WordPress takes it. */
export type Dependency = string | { id: string; import: 'dynamic' };

/** An entry as it is before minifying and signing. */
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
	/** The shared scripts that have to be loaded before it can start. */
	startsAfter?: string[];
}

/** A compiled script after the Gulp plugins. */
export interface Built extends Compiled {
	/** Its path without suffix and extension. */
	stem: string;
	/** Whether they changed its code, as against adding to its start or end. */
	isRewritten: boolean;
}

export function bytesByPackage(parts: (readonly [name: string, bytes: number])[]): Record<string, number> {
	const sums = new Map<string, number>();
	for (const [name, bytes] of parts) sums.set(name, (sums.get(name) ?? 0) + bytes);
	return Object.fromEntries(sums);
}

/** What a built script is made of, for the POT. Paths start at the project. */
export interface ScriptData {
	/** The file that WordPress enqueues. */
	output: string;
	/**
	 * The sources and all the scripts that they import, lazy chunks included and npm packages left out. Where a plugin has
	 * changed the code, the sources no longer say what it asks for, and these are the built script and its chunks.
	 */
	modules: string[];
}

/** A script that is among the outputs, with all that its sheet and its .asset.php are made from. */
export interface Finished extends ScriptData {
	/** The stem of its entry, and its own, which differ where a plugin has renamed it. */
	entry: string;
	stem: string;
	sheets: string[];
	dependencies: Dependency[];
	version: string;
	/** The shared.php that registers some of its dependencies. */
	registry?: string;
}
