import type { SourceMap } from '../plugins/source-map.ts';

/** One source of an entry, as its compiler is to see it. */
export interface Source {
	file: string;
	/** The path whose extension tells its language. It differs from `file` where a plugin has renamed it. */
	name: string;
	text: string;
	/** From `text` to what was written, where a plugin has changed that. */
	map?: SourceMap;
}
