// The rules about one PHP file by itself: that it compiles, and prints nothing before the headers are sent.
import { isHeaderOf } from '../../config/header.ts';
import { globMatcher } from '../../disk/globs.ts';
import { relativePath } from '../../disk/paths.ts';
import { compileErrors } from '../../parsers/php/compile-errors.ts';
import { is, positionOf } from '../../parsers/php/nodes.ts';
import { closest, isOwnPhp, isPhp, type Visit } from '../checked-file.ts';
import type { CoreCheck } from '../core-check.ts';

export const phpSyntax: CoreCheck = {
	description: 'PHP that does not parse, is saved as UTF-16, or has a [common compile error](reference/checks.md#php).',
	severity: 'error',
	hint: 'If PHP itself accepts the file, list it in check.acceptPhp.',
	filter: (file) => isPhp(file) && !file.isInstalled,
	eachFile({ file, run: { project }, report }) {
		const { syntax, errors } = file.parsed();
		errors.forEach(report);
		const found = syntax ? compileErrors(syntax.tree) : [];
		if (
			found.length === 0 ||
			globMatcher(project.config.check.acceptPhp)(relativePath(project.paths.theme, file.source))
		)
			return;
		for (const [node, reason] of found)
			report({ message: `This PHP does not compile: ${reason}.`, ...positionOf(node) });
	},
};

export const byteOrderMark: CoreCheck = {
	description: 'A PHP file that ships with one.',
	hint: 'Save the file as UTF-8 without a byte-order mark.',
	filter: isOwnPhp,
	eachFile({ file, report }) {
		const message = 'PHP prints the byte-order mark of this file, which breaks redirects, feeds and logging in.';
		if (file.decoded().bom && file.php()) report({ message, line: 1 });
	},
};

interface BlankOutput {
	line: number;
	isClassFile: boolean;
}

/** The first line of white space outside PHP's tags, in a file that prints nothing else as it loads. */
function blankOutputIn(visits: Visit[]): BlankOutput | undefined {
	const printing = visits.filter(
		(visit) =>
			is(visit.node, 'inline', 'echo', 'print') &&
			!closest(visit, ({ node }) => is(node, 'function', 'method', 'closure', 'arrowfunc')),
	);
	const isBlank = printing.every(({ node }) => is(node, 'inline') && node.value.trim() === '');
	const first = printing.find(
		({ node, parent }) => is(node, 'inline') && node.value && is(parent?.node, 'program', 'namespace'),
	);
	if (!isBlank || !first) return undefined;
	const statements = visits
		.filter(({ parent }) => is(parent?.node, 'program', 'namespace'))
		.map(({ node }) => node.kind);
	const isClassFile =
		statements.includes('class') &&
		statements.every((kind) => /^(class|namespace|usegroup|declare|inline|noop)$/.test(kind));
	return { line: first.node.loc?.start.line ?? 1, isClassFile };
}

export const strayOutput: CoreCheck<BlankOutput> = {
	description: "White space outside PHP's tags in a class's file, or one that `functions.php` loads.",
	hint: 'Remove the closing "?>", and anything before the first "<?php".',
	filter: isOwnPhp,
	eachFile: ({ file }) => blankOutputIn(file.php()?.visits ?? []),
	run({ project, files, results, loads: { loads }, report }) {
		const early = new Set([
			project.kind === 'theme' ? 'functions.php' : files.find((file) => isHeaderOf(project, file))?.path,
		]);
		const includes = loads.filter(({ kind, atTop, always }) => /^(require|include)$/.test(kind) && (atTop || always));
		for (const from of early)
			for (const { file, paths } of includes) if (file === from) paths.forEach((path) => early.add(path));
		const message = 'PHP prints this white space before the headers, which breaks redirects, feeds and logging in.';
		for (const [file, { line, isClassFile }] of results)
			if (isClassFile || early.has(file)) report({ file, line, message });
	},
};
