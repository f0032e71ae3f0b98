// Where placeholders in the sources do harm: in code that belongs to the parent, and in names that a site stores.
import { readText } from '../../disk/text.ts';
import { qualified } from '../../parsers/php/names.ts';
import { is, literalOf, positionOf } from '../../parsers/php/nodes.ts';
import { isComment, phpTokens } from '../../parsers/php/tokens.ts';
import { identifiersOf } from '../../release/rename/names.ts';
import { isOwnPhp, isPhp } from '../checked-file.ts';
import type { CoreCheck } from '../core-check.ts';
import { type Declared, keyOf, readSymbols, spelt } from './declarations.ts';

interface Use extends Omit<Declared, 'isCertain'> {
	/** What an unqualified call means if the file's namespace has such a function. */
	local?: string;
}

/** The words of a file's code, without its comments and its text. */
function wordsOfCode(file: string): Set<string> {
	const tokens = phpTokens(readText(file)).filter(
		(token) => !isComment(token) && !/ENCAPSED|INLINE_HTML/.test(token.type),
	);
	return new Set(tokens.flatMap(({ text }) => text.toLowerCase().split('\\')));
}

export const parentName: CoreCheck<{ declared: string[]; uses: Use[] }> = {
	description: "In a child theme, a function or class of the parent that the release would give the child's name.",
	severity: 'error',
	hint: 'If this comes from the parent, run "rename" in the parent\'s project, and copy it again.',
	filter: (file) => isPhp(file) && !file.isInstalled,
	eachFile(context) {
		const symbols = readSymbols(context);
		if (!symbols) return undefined;
		const calls = new Map<string, Use>();
		for (const { node, scope, calls: name } of context.file.php()?.visits ?? []) {
			if (!name || calls.has(name) || symbols.tested.includes(name.toLowerCase().split('\\').at(-1) ?? '')) continue;
			calls.set(name, { kind: 'function', name, local: qualified(scope, name), ...positionOf(node) });
		}
		const classes = symbols.classes.flatMap(({ nameOnly, ...use }): Use[] =>
			nameOnly ? [] : [{ ...use, kind: 'class' }],
		);
		return { declared: symbols.declared.map(keyOf), uses: [...calls.values(), ...classes] };
	},
	run({ release, prepared, results, report }) {
		if (!release.parent) return;
		// A prefix that the config sets may well be the parent's. One that comes from the child's slug is not.
		const prefix = identifiersOf(prepared.slug).underscoreCase;
		const declared = new Set([...results.values()].flatMap((result) => result.declared));
		for (const { path, source } of prepared.files) {
			let words: Set<string> | undefined;
			const isNew = (part: string): boolean => part.includes(prefix) && !(words ??= wordsOfCode(source)).has(part);
			for (const { kind, name, local = name, line, column } of results.get(path)?.uses ?? []) {
				const isDeclared = [name, local].some((one) => declared.has(keyOf({ kind, name: one })));
				if (isDeclared || !name.toLowerCase().split('\\').some(isNew)) continue;
				const message = `Once renamed, this uses the ${spelt({ kind, name })}, which neither this theme nor its parent has.`;
				report({ file: path, line, column, message });
			}
		}
	},
};

export const storedName: CoreCheck<string[]> = {
	description: 'A block, post type or taxonomy that has another name in `dev` than in the release. It is said once.',
	severity: 'note',
	filter: (file) => isOwnPhp(file) || /(^|\/)block\.json$/.test(file.path),
	eachFile({ file }) {
		if (!isPhp(file)) return /"name"\s*:\s*"([\w-]+)\//.exec(file.decoded().text)?.slice(1);
		return file
			.php()
			?.visits.flatMap(({ node, calls = '' }) =>
				is(node, 'call') && /^register_(post_type|taxonomy)$/.test(calls) ? (literalOf(node.arguments[0]) ?? []) : [],
			);
	},
	run({ run, prepared, results }) {
		const isRenamed = prepared.files.some(({ path, source }) =>
			results.get(path)?.some((name) => !readText(source).includes(name)),
		);
		if (!isRenamed) return;
		// It names no file, so that it is not said again for each new block.
		run.diagnostics.push({
			severity: 'note',
			once: true,
			rule: 'stored-name',
			message:
				'The release renames blocks or post types of this theme, so content made in dev will not show on a site that runs the zip.',
			hint: 'Run "rename" to write the real names into the sources. It moves the dev site\'s content too.',
		});
	},
};
