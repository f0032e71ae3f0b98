// npm may hoist a package of ours to where it finds the project's webpack or Babel, which can be any version.
import Module, { createRequire } from 'node:module';

const COMPILER = /^(webpack|@babel\/core)(\/|$)/;

/** Loads a package that requires webpack or Babel by name, and answers it with ours. None has an option for that. */
export function loadWithOwnCompilers(name: string): unknown {
	const own = createRequire(import.meta.url);
	const { prototype } = Module;
	const usual = Reflect.get(prototype, 'require');
	prototype.require = function (this: Module, request: string): unknown {
		return usual.call(this, COMPILER.test(request) ? own.resolve(request) : request);
	};
	try {
		return own(name);
	} finally {
		prototype.require = usual;
	}
}

/** The file of such a package, for webpack or Babel to load. They get it from Node's cache. */
export function fileWithOwnCompilers(name: string): string {
	loadWithOwnCompilers(name);
	return createRequire(import.meta.url).resolve(name);
}
