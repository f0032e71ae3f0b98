// npm may hoist a package of ours to where it finds the project's webpack or Babel, which can be any version.
import Module, { createRequire } from 'node:module';
import type * as BabelCore from '@babel/core';
import type * as BabelParser from '@babel/parser';
import type * as Acorn from 'acorn';
import type acornJsx from 'acorn-jsx';
import type * as Diff from 'diff';
import type * as Esbuild from 'esbuild';
import type * as Htmlparser from 'htmlparser2';
import type * as Iconv from 'iconv-lite';
import type Ignore from 'ignore';
import type * as Jsonc from 'jsonc-parser';
import type PhpParser from 'php-parser';
import type Picomatch from 'picomatch';
import type ValueParser from 'postcss-value-parser';
import type Webpack from 'webpack';

interface Packages {
	'@babel/core': typeof BabelCore;
	'@babel/parser': typeof BabelParser;
	acorn: typeof Acorn;
	'acorn-jsx': typeof acornJsx;
	diff: typeof Diff;
	esbuild: typeof Esbuild;
	htmlparser2: typeof Htmlparser;
	'iconv-lite': typeof Iconv;
	ignore: typeof Ignore;
	'jsonc-parser': typeof Jsonc;
	'php-parser': typeof PhpParser;
	picomatch: typeof Picomatch;
	'postcss-value-parser': typeof ValueParser;
	webpack: typeof Webpack;
}

const loaded: Partial<Packages> = {};

/** Loads a package on first use. `import()` would first scan all of a CommonJS file, which takes up to four times as long. */
export const loadCommonJs = <Name extends keyof Packages>(name: Name): Packages[Name] =>
	(loaded[name] ??= createRequire(import.meta.url)(name) as Packages[Name]);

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
