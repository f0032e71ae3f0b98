import type { Outline } from '../parsers/php/loads/outline.ts';
import type { Finding, Position } from './rules.ts';

/** What the rules for one file know about the theme. It is a part of their cache key. */
export interface ThemeInfo {
	slug: string;
	textDomain: string;
	/** The folder of the parent, for a child theme. */
	parent?: string;
	isBlockTheme: boolean;
	/** What the theme's folder may be called on a development site. */
	devFolders: string[];
}

/** A path in the theme that a file spells out. */
export interface FileReference extends Position {
	path: string;
	quote?: string;
	/** A child theme may leave this file to its parent. */
	inherited?: boolean;
}

export interface ClassUse extends Position {
	name: string;
	/** `Name::class` alone loads nothing. */
	nameOnly?: boolean;
}

/** Where an autoloader looks for classes. Paths are inside the zip. */
export interface Autoloader {
	/** A namespace with its closing backslash, and the folder that it maps to by PSR-4. */
	prefixes: [prefix: string, folder: string][];
	classMap?: Record<string, string>;
	/** Loaded at once. */
	files?: string[];
	/** It also finds classes in a way that we cannot follow. */
	opaque?: boolean;
	/** Composer was told to look in its class map and nowhere else. */
	mapOnly?: boolean;
	/** It is registered only where Composer's is missing. */
	fallback?: boolean;
}

export interface ClassFacts {
	declared: string[];
	used: ClassUse[];
	/** The ends of the PHP paths that it spells out, and "*" where it includes files in a loop. */
	loads: string[];
	autoloaders: Autoloader[];
}

export interface Declared extends Position {
	kind: 'function' | 'class';
	name: string;
	/** It is declared whenever its file loads. */
	isCertain: boolean;
}

export interface Symbols {
	declared: Declared[];
	/** The first call of each function that the file does not test for, by its name in lower case. */
	called: [name: string, place: Position][];
}

/** What one file gives: its own findings, and what the rules about the whole theme need of it. */
export interface FileFacts {
	findings: Finding[];
	references?: FileReference[];
	/** The first line of each call, hook or tag that a theme must have somewhere. */
	landmarks?: Record<string, number>;
	/** Every PHP file that could be read has these. */
	classes?: ClassFacts;
	symbols?: Symbols;
	outline?: Outline;
	/** The first use of each kind of syntax that old versions of PHP lack. */
	syntax?: (Position & { name: string; version: string })[];
	handles?: { needed: (Position & { name: string })[]; registered: string[] };
	blankOutput?: { line: number; isClassFile: boolean };
	/** Valid PHP that the parser cannot read. */
	isUnchecked?: boolean;
}

/** The facts of the files that were inspected, by their paths in the zip. */
export type ThemeFacts = ReadonlyMap<string, FileFacts>;
