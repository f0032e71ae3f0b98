// What the release itself can break: the rename may give two things one name, and a dev-only cut may take one away.
import type { Finding } from '../../config/extension-types.ts';
import { diagnosticsOf } from '../../disk/diagnostic.ts';
import { readText } from '../../disk/text.ts';
import { runJobs } from '../../engine/run-jobs.ts';
import type { Run } from '../../engine/run.ts';
import { qualified } from '../../parsers/php/names.ts';
import { is, literalOf, partsOf, positionOf } from '../../parsers/php/nodes.ts';
import { parsePhp } from '../../parsers/php/parse.ts';
import { releaseNames } from '../../release/rename/release-names.ts';
import { createRenamer } from '../../release/rename/renamer.ts';
import { closest, isOwnPhp, type Visit, visitsOf } from '../checked-file.ts';
import type { CoreCheck, CoreContext, CoreFileContext } from '../core-check.ts';
import { classesUsed } from './autoload.ts';

type Position = Pick<Finding, 'line' | 'column'>;

export interface Declared extends Position {
	kind: 'function' | 'class';
	name: string;
	/** It is declared whenever its file loads. */
	isCertain: boolean;
}

export interface Symbols {
	declared: Declared[];
	/** The line of the first test of what the site has, such as `function_exists()` or one of a version. */
	firstTest?: number;
	/** The names that such tests ask about, in lower case and without a namespace. */
	tested: string[];
	/** The first call of each function that the file does not test for, by its name in lower case. */
	called: [name: string, position: Position][];
	classes: ReturnType<typeof classesUsed>;
}

const TAKES_CALLBACK = /^(add_(action|filter|shortcode)|call_user_func(_array)?|array_(map|filter))$/;

const TESTS_NAME = /^((function|class|interface|trait|enum)_exists|is_callable)$/;
const TESTS_SITE = /^(version_compare|is_(php|wp)_version_compatible|extension_loaded|method_exists|defined)$/;

function testsTheSite({ node, calls = '' }: Visit): boolean {
	if (is(node, 'name', 'variable'))
		return /^(\\?PHP_\w*VERSION\w*|wp_(db_)?version)$/.test(typeof node.name === 'string' ? node.name : '');
	// Most files start with a test of ABSPATH, which always holds.
	return (
		is(node, 'call') &&
		(TESTS_NAME.test(calls) || TESTS_SITE.test(calls)) &&
		!/^(ABSPATH|WPINC)$/.test(literalOf(node.arguments[0]) ?? '')
	);
}

/** The functions that a node may call, in lower case. */
function calledAt({ node, scope, calls }: Visit): string[] {
	if (!calls || !is(node, 'call')) return [];
	const callback = TAKES_CALLBACK.test(calls) ? node.arguments[/^add_|filter$/.test(calls) ? 1 : 0] : undefined;
	const parts = (callback ? partsOf(callback) : []).map((part) =>
		is(part, 'magic') ? scope.namespace : literalOf(part),
	);
	const names = [calls, qualified(scope, calls), parts.includes(undefined) ? '' : parts.join('').replace(/^\\/, '')];
	return names.filter(Boolean).map((name) => name.toLowerCase());
}

/** The functions and classes that a file declares, and those that it counts on. */
function symbolsIn(visits: Visit[]): Symbols {
	const declared: Symbols['declared'] = [];
	const called = new Map<string, Position>();
	const tested = new Set<string>();
	let firstTest: number | undefined;
	const short = (name: string): string => name.toLowerCase().split('\\').at(-1) ?? '';
	let mayHaveEnded = false;
	for (const visit of visits) {
		const { node, scope, parent } = visit;
		if (is(node, 'return') && !closest(visit, (around) => is(around.node, 'function', 'method', 'closure')))
			mayHaveEnded = true;
		if (is(node, 'function', 'class', 'interface', 'trait', 'enum') && node.name) {
			const kind = is(node, 'function') ? 'function' : 'class';
			// PHP declares a file's functions as it compiles it, and a class only when its line runs.
			const isCertain = is(parent?.node, 'program', 'namespace') && (kind === 'function' || !mayHaveEnded);
			declared.push({ kind, name: qualified(scope, node.name.name), isCertain, ...positionOf(node) });
		}
		const isTest = ({ calls = '' }: Visit): boolean => TESTS_NAME.test(calls);
		if (!firstTest && testsTheSite(visit)) firstTest = positionOf(node).line;
		if (is(node, 'string') && /^[\w\\]+$/.test(node.value) && closest(visit, isTest)) tested.add(short(node.value));
		for (const name of calledAt(visit)) if (!called.has(name)) called.set(name, positionOf(node));
	}
	return {
		declared,
		firstTest,
		tested: [...tested],
		called: [...called].filter(([name]) => !tested.has(short(name))),
		classes: classesUsed(visits),
	};
}

export function readSymbols({ file }: CoreFileContext): Symbols | undefined {
	const visits = file.php()?.visits;
	return visits && symbolsIn(visits);
}

export const keyOf = ({ kind, name }: Pick<Declared, 'kind' | 'name'>): string => `${kind} ${name.toLowerCase()}`;
export const spelt = ({ kind, name }: Pick<Declared, 'kind' | 'name'>): string =>
	`${kind} ${name}${kind === 'function' ? '()' : ''}`;

export const declarationsIn = (results: ReadonlyMap<string, Symbols>): (Declared & { path: string })[] =>
	[...results].flatMap(([path, { declared }]) => declared.map((one) => ({ ...one, path })));

/** Whether the source has another name for it. */
export function isRenamed(files: CoreContext['files'], { path, name }: Declared & { path: string }): boolean {
	const file = files.find((one) => one.path === path);
	const declaration = new RegExp(`\\b(function|class|interface|trait|enum)[\\s&]+${name.split('\\').at(-1)}\\b`);
	return Boolean(file && !declaration.test(readText(file.source)));
}

function duplicates({ files, results, loads: { always: loaded } }: CoreContext<Symbols>): Finding[] {
	const always = new Set(loaded);
	const firsts = new Map<string, Declared & { path: string }>();
	return declarationsIn(results).flatMap((one): Finding[] => {
		const [first, loads] = [firsts.get(keyOf(one)), one.isCertain && always.has(one.path)];
		const firstLoads = first?.isCertain && always.has(first.path);
		if (!first || (loads && !firstLoads)) firsts.set(keyOf(one), one);
		if (!first || first.path === one.path) return [];
		const isMerged = isRenamed(files, first) !== isRenamed(files, one);
		if (!isMerged && !(loads && firstLoads)) return [];
		const message = `${isMerged ? 'Once renamed, the' : 'The'} ${spelt(one)} is declared both here and in ${first.path}.`;
		return [{ file: one.path, line: one.line, column: one.column, message }];
	});
}

function declaredInSource(run: Run, source: string): Declared[] {
	try {
		const tree = parsePhp(run.project, source, readText(source));
		return tree ? symbolsIn(visitsOf(tree)).declared : [];
	} catch (error) {
		// A mistake in the lines that are cut cannot harm the release.
		return diagnosticsOf(error).flatMap(() => []);
	}
}

async function usesOfCutCode({ run, prepared: { files }, results }: CoreContext<Symbols>): Promise<Finding[]> {
	const jobs = files
		.filter(({ cuts, path }) => cuts && results.has(path))
		.map(({ source }) => ({ source, work: () => ({ data: declaredInSource(run, source) }) }));
	if (jobs.length === 0) return [];
	const renamer = createRenamer((await releaseNames(run)).rules);
	const cut = new Map<string, Declared>();
	for (const { data = [] } of await runJobs(run, { name: 'declared' }, jobs)) {
		for (const one of data) {
			const name = renamer.value(one.name);
			// Behind a test and without the theme's prefix, it may stand in for one that the live site has.
			if (one.isCertain || name !== one.name) cut.set(keyOf({ ...one, name }), one);
		}
	}
	for (const kept of declarationsIn(results)) cut.delete(keyOf(kept));
	return [...results].flatMap(([file, { called, classes }]) =>
		[
			...called.map(([name, position]) => ({ kind: 'function' as const, name, ...position })),
			...classes.flatMap((use) => (use.nameOnly ? [] : { ...use, kind: 'class' as const })),
		].flatMap(({ line, column, ...used }): Finding[] => {
			const gone = cut.get(keyOf(used));
			const message = gone && `The ${spelt(gone)} is declared in a dev-only block, so the release lacks it.`;
			return message ? [{ file, line, column, message }] : [];
		}),
	);
}

export const duplicateName: CoreCheck<Symbols> = {
	description: 'A function or class in two files that always load, or two that the rename gives one name.',
	severity: 'error',
	hint: 'Give one of them another name.',
	filter: isOwnPhp,
	eachFile: readSymbols,
	run: (context) => duplicates(context).forEach(context.report),
};

export const devOnly: CoreCheck<Symbols> = {
	description: 'Use of a function or class that a dev-only block cuts.',
	severity: 'error',
	hint: 'Move this into a dev-only block too, or move the declaration out of its block.',
	filter: isOwnPhp,
	eachFile: readSymbols,
	run: async (context) => (await usesOfCutCode(context)).forEach(context.report),
};
