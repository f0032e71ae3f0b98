// What a WP Rig theme takes for granted, as data. The rest of the code applies it without knowing whose it is.
import { existsSync, readFileSync } from 'node:fs';
import path from 'node:path';

export interface Conventions {
	/** A folder of blocks, and the sources in each that are built to its build/ folder, named in block.json or not. */
	blocks?: { folder: string; sources: RegExp };
	/** More that does not ship, in the form of select/exclusions.ts. */
	exclusions: [pattern: RegExp, reason: string][];
	/** A folder that PHP between `@<mark>:start` and `@<mark>:end` loads. That PHP is cut unless the folder ships. */
	markedFolders: { mark: string; folder: string }[];
	/** The config files that the theme's PHP may read on the live site. */
	liveConfig: string[];
	/** Whether it loads its classes by itself where vendor/ is missing. */
	loadsWithoutComposer: boolean;
}

const NONE: Conventions = {
	exclusions: [],
	markedFolders: [],
	liveConfig: [],
	loadsWithoutComposer: false,
};

const TOOLCHAIN = "WP Rig's toolchain";

const WP_RIG: Conventions = {
	blocks: { folder: 'assets/blocks', sources: /^((style|editor)\.css|src\/(index|view)\.[jt]sx?)$/ },
	exclusions: [
		[/^(optional|childify_backup)\/$/, "WP Rig's spare templates"],
		[
			/^(BrowserSync|scripts|node|bin|docs|artifacts)\/$|^(build|lint)-[\w-]+\.[cm]?js$|^config\/[^/]*\.[cm]?js$/,
			TOOLCHAIN,
		],
	],
	markedFolders: [],
	liveConfig: ['config/config.default.json', 'config/config.json'],
	loadsWithoutComposer: true,
};

export function conventionsOf({ wpRig, paths }: { wpRig: boolean; paths: { theme: string } }): Conventions {
	if (!wpRig) return NONE;
	const functions = path.join(paths.theme, 'functions.php');
	// Without the marks, the code that loads wp-cli/ stays, and so that folder has to ship.
	if (!existsSync(functions) || !readFileSync(functions).includes('@wp-cli:start')) return WP_RIG;
	return {
		...WP_RIG,
		exclusions: [...WP_RIG.exclusions, [/^wp-cli\/$/, TOOLCHAIN]],
		markedFolders: [{ mark: 'wp-cli', folder: 'wp-cli/' }],
	};
}
