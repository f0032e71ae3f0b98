// Which code in a theme its author did not write. Each test takes a path from the theme or the project, with forward
// slashes, and holds for the folder itself too.

/** What npm or Bower has installed. This one also takes an absolute path. */
export const isNpmPackage = (file: string): boolean => /(^|[\\/])(node_modules|bower_components)([\\/]|$)/.test(file);

/** What Composer has installed in its default folder. A folder of that name further down is filled by hand. */
export const isComposerPackage = (file: string): boolean => /^vendor(\/|$)/.test(file);

/** An installed package, or a library that was copied into a vendor folder anywhere in the theme. */
export const isThirdParty = (file: string): boolean =>
	isNpmPackage(file) || /(^|\/)vendor([-_]prefixed)?(\/|$)/.test(file);

/** The folders that Composer has installed into, whatever they are called, each with its closing slash. */
export const composerFolders = (files: readonly string[]): string[] =>
	files.flatMap((file) => /^(.*\/)composer\/autoload_real\.php$/.exec(file)?.[1] ?? []);
