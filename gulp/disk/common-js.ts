import { createRequire } from 'node:module';
import type * as BabelCore from '@babel/core';
import type * as BabelParser from '@babel/parser';
import type * as Acorn from 'acorn';
import type acornJsx from 'acorn-jsx';
import type * as Esbuild from 'esbuild';
import type * as Iconv from 'iconv-lite';
import type Ignore from 'ignore';
import type PhpParser from 'php-parser';
import type Picomatch from 'picomatch';
import type * as Sucrase from 'sucrase';
import type Webpack from 'webpack';

interface Packages {
	'@babel/core': typeof BabelCore;
	'@babel/parser': typeof BabelParser;
	acorn: typeof Acorn;
	'acorn-jsx': typeof acornJsx;
	esbuild: typeof Esbuild;
	'iconv-lite': typeof Iconv;
	ignore: typeof Ignore;
	'php-parser': typeof PhpParser;
	picomatch: typeof Picomatch;
	sucrase: typeof Sucrase;
	webpack: typeof Webpack;
}

const loaded: Partial<Packages> = {};

/** Loads a package on first use. `import()` would first scan all of a CommonJS file, which takes up to four times as long. */
export const loadCommonJs = <Name extends keyof Packages>(name: Name): Packages[Name] =>
	(loaded[name] ??= createRequire(import.meta.url)(name) as Packages[Name]);
