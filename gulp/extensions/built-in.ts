import directory from './directory/directory.ts';
import tokens from './tokens/tokens.ts';
import updates from './updates/updates.ts';

/** The extensions that every project has. They use only what `themewright/api` gives to users, and ESLint holds that. */
export const BUILT_IN = [directory, tokens, updates];
