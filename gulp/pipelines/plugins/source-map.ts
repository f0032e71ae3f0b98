export interface SourceMap {
	/** Absolute, for those that are files. */
	sources: string[];
	sourcesContent?: (string | null)[];
	names: string[];
	mappings: string;
}
