import path from 'node:path';

export interface Folders {
	readonly src: string;
	readonly dest: string;
}

export interface CompilerPaths extends Folders {
	readonly entries: readonly string[];
	readonly suffix: string;
}

/** Every configured folder, as an absolute path. */
export interface Paths {
	readonly root: string;
	/** .themewright/: the cache, the record of outputs, the certificate and the embedded site. */
	readonly state: string;
	readonly theme: string;
	readonly dist: string;
	readonly languages: string;
	/** The built-in pipelines, for tasks of the user's own. Ours read `Project.pipelines`. */
	readonly styles: CompilerPaths;
	readonly scripts: CompilerPaths;
	readonly images: Folders;
	readonly copy: readonly Folders[];
}

export const stateFolder = (root: string): string => path.join(root, '.themewright');
