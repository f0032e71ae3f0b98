// Minifies with esbuild, and keeps gettext calls in the form that `wp i18n make-pot` reads, as translate.wordpress.org does.
// esbuild has no options for that: it renames `__`, drops the notes, and turns `a ? __('x') : __('y')` into one call.
import type { AnyNode, CallExpression, Comment } from 'acorn';
import type { TransformFailure } from 'esbuild';
import { UserError } from '../../disk/diagnostic.ts';
import { loadCommonJs } from '../../disk/packages.ts';
import { namesBoundBy, parseJavaScript, visitNodes } from '../../parsers/javascript.ts';
import { chainMaps, type Edit, mapAroundEdits } from '../plugins/source-map.ts';
import { browserSupport } from './browser-support.ts';
import type { Script, ScriptJob } from './job.ts';

export const GETTEXT_FUNCTIONS = ['__', '_x', '_n', '_nx'];

/** A last argument that differs in every call, so that no two are merged and each is found again. */
const MARK = 'themewright-call-';
/** esbuild renames nothing that an `eval` could see, even one that it then removes as dead code. */
const KEEP_NAMES = '0&&eval("")';

function edit(code: string, edits: Edit[]): string {
	let done = 0;
	const pieces = edits
		.sort(([a], [b]) => a - b)
		.map(([start, end, text]) => code.slice(done, ((done = end), start)) + text);
	return pieces.join('') + code.slice(done);
}

/** The name in `__`, `wp.i18n.__` or `(0, i18n.__)`. */
function nameOf(callee: AnyNode | undefined): string {
	if (callee?.type === 'SequenceExpression') return nameOf(callee.expressions.at(-1));
	if (callee?.type === 'MemberExpression') return nameOf(callee.property);
	return callee?.type === 'Identifier' ? callee.name : '';
}

const isGettextCall = (node: AnyNode): node is CallExpression =>
	node.type === 'CallExpression' &&
	GETTEXT_FUNCTIONS.includes(nameOf(node.callee)) &&
	/Literal$|^BinaryExpression$/.test(node.arguments[0]?.type ?? '');

/** Each note for translators, on one line, and where it ends. Line comments that follow each other are one note. */
function notesIn(code: string, comments: Comment[]): { text: string; end: number }[] {
	const notes: { text: string; end: number }[] = [];
	for (const { type, value, start, end } of comments) {
		const text = value
			.replace(/^\s*[*!]+/gm, '')
			.replace(/\s+/g, ' ')
			.replaceAll('*/', '* /')
			.trim();
		const last = notes.at(-1);
		if (/^translators\b/i.test(text)) notes.push({ text, end });
		else if (last && type === 'Line' && /^\n[ \t]*$/.test(code.slice(last.end, start))) {
			Object.assign(last, { text: `${last.text} ${text}`, end });
		}
	}
	return notes;
}

function keepNames(scope: AnyNode): Edit[] {
	const body = 'params' in scope ? scope.body : scope;
	if (body.type === 'Program') return body.sourceType === 'module' ? [[body.end, body.end, `\n;${KEEP_NAMES}`]] : [];
	if (body.type === 'BlockStatement') return [[body.end - 1, body.end - 1, `;${KEEP_NAMES}`]];
	return [
		[body.start, body.start, `(${KEEP_NAMES},`],
		[body.end, body.end, ')'],
	];
}

/** The edits to make before minifying, and a function that gives those to make in the result. */
type Protection = [before: Edit[], after: (minified: string) => Edit[]];

const UNPROTECTED: Protection = [[], () => []];

/** Keeps each gettext call whole, under its name, and after its note. */
function protectGettext(code: string): Protection {
	const comments: Comment[] = [];
	const mayCall = /\b(__|_x|_n|_nx)\)?\s*\(/.test(code);
	const tree = mayCall && parseJavaScript(code, { ecmaVersion: 'latest', onComment: comments });
	if (!tree) return UNPROTECTED;

	const calls: CallExpression[] = [];
	const scopes: AnyNode[] = [];
	visitNodes(tree, (node) => {
		if (isGettextCall(node)) calls.push(node);
		if (namesBoundBy(node).some((name) => GETTEXT_FUNCTIONS.includes(name))) scopes.push(node);
	});
	if (calls.length === 0) return UNPROTECTED;
	calls.sort((a, b) => a.start - b.start);

	const notes = new Map<string, string>();
	for (const { text, end } of notesIn(code, comments)) {
		const index = calls.findIndex(({ start }) => start >= end);
		// As far as into a `sprintf(` on the next line, and not into another statement.
		const isNear = /^[^;\n]*(\n[^;\n]*){0,3}$/.test(code.slice(end, calls[index]?.start));
		if (isNear) notes.set(MARK + index, ` /* ${text} */`);
	}
	const marks = calls.map(({ end, arguments: given }, index): Edit => {
		const hasComma = /,/.test(code.slice(given.at(-1)?.end, end).replace(/\/\*[^]*?\*\/|\/\/.*/g, ''));
		return [end - 1, end - 1, `${hasComma ? '' : ','}"${MARK}${index}"`];
	});
	return [[...marks, ...scopes.flatMap(keepNames)], (minified) => withoutMarks(minified, notes)];
}

function withoutMarks(minified: string, notes: Map<string, string>): Edit[] {
	// Only a note needs to know where its call starts.
	if (notes.size === 0)
		return [...minified.matchAll(new RegExp(`,"${MARK}\\d+"(?=\\))`, 'g'))].map(({ index, 0: mark }) => [
			index,
			index + mark.length,
			'',
		]);
	const edits: Edit[] = [];
	visitNodes(parseJavaScript(minified, { ecmaVersion: 'latest' }) as AnyNode, (node) => {
		const last = node.type === 'CallExpression' ? node.arguments.at(-1) : undefined;
		if (last?.type !== 'Literal' || !String(last.value).startsWith(MARK)) return;
		edits.push([node.start, node.start, notes.get(String(last.value)) ?? ''], [last.start - 1, last.end, '']);
	});
	return edits;
}

/** The shorter syntax that esbuild may bring in, and Babel's transform for the browsers that lack it. */
const SHORTHANDS = {
	arrow: 'transform-arrow-functions',
	'logical-assignment': 'transform-logical-assignment-operators',
	'nullish-coalescing': 'transform-nullish-coalescing-operator',
	'object-extensions': 'transform-shorthand-properties',
	'optional-catch-binding': 'transform-optional-catch-binding',
	'optional-chain': 'transform-optional-chaining',
	'template-literal': 'transform-template-literals',
	'unicode-escapes': 'transform-unicode-escapes',
};

/** Top-level names stay, as do licence comments and all that translators need. */
export async function minify(job: ScriptJob, script: Script): Promise<Script> {
	const { transform } = loadCommonJs('esbuild');
	const { transforms } = browserSupport(job);
	const supported = Object.fromEntries(
		Object.entries(SHORTHANDS).map(([feature, name]) => [feature, !transforms.includes(name)]),
	);
	const [before, afterwards] = protectGettext(script.code);
	const marked = edit(script.code, before);
	const options = { minify: true, charset: 'utf8', legalComments: 'inline', supported } as const;
	const result = await transform(marked, { ...options, sourcemap: Boolean(script.map) }).catch((error: unknown) => {
		const [first] = (error as Partial<TransformFailure>).errors ?? [];
		if (!first) throw error;
		const hint = first.location ? `It is in this code: ${first.location.lineText.trim().slice(0, 120)}` : undefined;
		throw new UserError({ file: job.source, message: `This script cannot be minified: ${first.text}`, hint });
	});
	const after = afterwards(result.code);
	const code = edit(result.code, after);
	if (!script.map) return { ...script, code };
	const { mappings } = JSON.parse(result.map) as { mappings: string };
	const own = await mapAroundEdits(mappings, [script.code, before, marked], [result.code, after, code]);
	return { ...script, code, map: await chainMaps(own, () => script.map) };
}
