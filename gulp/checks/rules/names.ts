// Names that PHP or WordPress refuses. The rename can make one out of a name that works in development.
import { readFileSync } from 'node:fs';
import { packageFile } from '../../disk/installation.ts';
import { definitionsOf, evaluator } from '../../parsers/php/loads/evaluate.ts';
import { GAP } from '../../parsers/php/loads/values.ts';
import { isOwnPhp } from '../checked-file.ts';
import type { CoreCheck, CoreContext } from '../core-check.ts';
import { declarationsIn, isRenamed, keyOf, readSymbols, spelt, type Symbols } from './declarations.ts';

/** "PHP" or "WordPress", by a key such as `function link`. */
function takenNames(): Map<string, string> {
	const [, ...sections] = readFileSync(packageFile('gulp/checks/rules/global-names.txt'), 'utf8').split('\n# ');
	return new Map(
		sections.flatMap((section) => {
			const [owner = '', kind, ...names] = section.trim().split(/\s+/);
			return names.map((name) => [`${kind} ${name}`, owner] as const);
		}),
	);
}

const TEMPLATE =
	/^(404|archive|attachment|author|category|comments|date|footer|front-page|header|home|page|search|searchform|sidebar|single|singular|tag|taxonomy)(-[^/]*)?\.php$|^patterns\//;

/** Whether a file is loaded with no test before it that could keep it from a site which has the name. */
function loadsUntested({ loads, results }: CoreContext<Symbols>, path: string): boolean {
	const isUntested = (file: string, line: number): boolean => (results.get(file)?.firstTest ?? Infinity) > line;
	return (
		TEMPLATE.test(path) ||
		loads.loads.some(
			({ kind, paths, file, line }) =>
				/^(require|include|template)$/.test(kind) && paths.includes(path) && isUntested(file, line),
		)
	);
}

export const takenName: CoreCheck<Symbols> = {
	description: 'A function or class with [a name that PHP or WordPress has](reference/checks.md#names-that-are-taken).',
	severity: 'error',
	hint: "Give it the theme's prefix or a namespace.",
	filter: isOwnPhp,
	eachFile: readSymbols,
	run(context) {
		const { files, results, loads, report } = context;
		const taken = takenNames();
		const tested = new Set([...results.values()].flatMap((symbols) => symbols.tested));
		for (const one of declarationsIn(results)) {
			const { path, name, kind, line = 0, column, isCertain } = one;
			const owner = taken.get(keyOf(one));
			if (!owner || (!isCertain && (results.get(path)?.firstTest ?? Infinity) <= line)) continue;
			const wasRenamed = isRenamed(files, one);
			// A stand-in for an older PHP or WordPress may lie in a file of its own, and a stub may never load.
			const mayLoad = !tested.has(name.toLowerCase()) && (wasRenamed || loadsUntested(context, path));
			if (!mayLoad && !loads.always.includes(path)) continue;
			report({
				file: path,
				line,
				column,
				message: `${wasRenamed ? 'Once renamed, the' : 'The'} ${spelt(one)} has a name that ${owner} has taken, which is a fatal error.`,
				hint: wasRenamed
					? `Set theme.${kind === 'function' ? 'underscoreCase' : 'PHPNamespace'} to another prefix, or rename it in the source.`
					: undefined,
			});
		}
	},
};

const REGISTERS = new Map([
	['register_post_type', { what: 'post type', parameter: 'post_type', limit: 20 }],
	['register_taxonomy', { what: 'taxonomy', parameter: 'taxonomy', limit: 32 }],
]);

export const longName: CoreCheck = {
	description: 'A post type whose name has over 20 characters as it ships, or a taxonomy with over 32.',
	severity: 'error',
	hint: 'Shorten it. If it has the placeholder prefix, write a short prefix of your own.',
	run({ outlines, report }) {
		const registers = ({ names }: { names: string[] }) => REGISTERS.get(names.at(-1) ?? '');
		const files = [...outlines].flatMap(([file, { calls }]) => (calls.some(registers) ? file : []));
		if (files.length === 0) return;
		const definitions = definitionsOf(outlines);
		const evaluate = evaluator(outlines, definitions);
		for (const call of files.flatMap(definitions.callsIn)) {
			const { what, parameter = '', limit = Infinity } = (!call.callee && registers(call)) || {};
			const argument = call.named?.[parameter] ?? call.given[0];
			for (const { text, from, isUnsure } of what && argument !== undefined ? evaluate(call.file, argument) : []) {
				// register_post_type() measures what sanitize_key() leaves.
				const length = Buffer.byteLength(text.replace(what === 'post type' ? /[^\w-]/g : /[\uE000-\uE004]/g, ''));
				if (isUnsure || length <= limit) continue;
				const { file = call.file, line, column } = from.toSorted((a, b) => a.text.length - b.text.length).at(-1) ?? {};
				const message = `WordPress refuses the ${what} "${text.replaceAll(GAP, '…')}": it has ${length} characters, and may have ${limit}.`;
				report({ file, line, column, message });
			}
		}
	},
};
