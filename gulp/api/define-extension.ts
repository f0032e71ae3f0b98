import type { Extension } from '../config/extension-types.ts';

/** Returns what it is given. It only adds types, to an extension or to a function of `with` that returns one. */
export const defineExtension = <Defined extends Extension | ((options: never) => Extension | Promise<Extension>)>(
	extension: Defined,
): Defined => extension;
