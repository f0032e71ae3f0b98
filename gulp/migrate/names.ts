// What a file's name and folders say about it.
export type Language = 'styles' | 'scripts';

export function languageOf(file: string): Language | undefined {
	if (/\.(p?css|s[ac]ss|less)$/i.test(file)) return 'styles';
	return /(?<!\.d)\.([cm]?[jt]sx?|es6?)$/i.test(file) ? 'scripts' : undefined;
}

/** A browser takes it as it is. */
export const isUsable = (file: string): boolean => /\.(css|m?js)$/i.test(file);

export const suffixOf = (file: string): string => (/\.min\.\w+$/.test(file) ? '.min' : '');

/** The path without suffix and extension. */
export const stemOf = (file: string): string => file.replace(/(\.min)?\.\w+$/, '');

export const isPartial = (file: string): boolean => /(^|\/)_[^/]*$/.test(file);

export const inBuiltFolder = (file: string): boolean =>
	/(^|\/)(dist|build|built|public|compiled|bundles?)\//.test(file);

export const inSourceFolder = (file: string): boolean => /(^|\/)[._]?(src|sources?|resources|dev)\//.test(file);

/** Among other people's finished files. */
export const isReadyMade = (file: string): boolean =>
	/(^|\/)(vendors?|libs?|libraries|third[-_]?party|overleap|node_modules)\//i.test(file);

/** The npm package that an import, or a path through node_modules, leads into. */
export const packageOf = (request: string): string =>
	/^(@[^/]+\/)?[^/]*/.exec(request.replace(/^(.*node_modules\/|~|pkg:)/, ''))?.[0] ?? '';
