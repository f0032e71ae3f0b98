import type { Node, Program } from 'php-parser';
import { diagnosticsOf } from '../../disk/diagnostic.ts';
import { globMatcher } from '../../disk/globs.ts';
import { relativePath } from '../../disk/paths.ts';
import type { Run } from '../../engine/run.ts';
import { compileErrors } from '../../parsers/php/compile-errors.ts';
import { outlineOf } from '../../parsers/php/loads/statements.ts';
import { is, positionOf } from '../../parsers/php/nodes.ts';
import { parsePhp } from '../../parsers/php/parse.ts';
import { newerSyntax } from '../../parsers/php/versions.ts';
import type { FileFacts } from '../facts.ts';
import type { Finding } from '../rules.ts';
import { blank, checkText, type Views } from '../text.ts';
import { landmarksIn } from '../theme/landmarks.ts';
import { classFacts } from './classes.ts';
import { checkCode } from './code.ts';
import { checkDomains } from './domains.ts';
import { BOM, isThirdParty, type PhpFile } from './file.ts';
import { handlesIn } from './handles.ts';
import { blankOutputIn } from './output.ts';
import { symbolsIn } from './symbols.ts';
import { type Visit, visitsOf } from './visit.ts';

/** A text with one function applied to the stretches of some nodes, and another to what lies between them. */
function overlay(text: string, nodes: Node[], inside: typeof blank, between: typeof blank): string {
	const ranges = nodes.flatMap(({ loc }) => (loc ? [[loc.start.offset, loc.end.offset] as const] : []));
	let [result, done] = ['', 0];
	for (const [start, end] of ranges.sort(([a], [b]) => a - b)) {
		if (start < done || end <= start) continue;
		result += between(text.slice(done, start)) + inside(text.slice(start, end));
		done = end;
	}
	return result + between(text.slice(done));
}

function viewsOf(text: string, tree: Program, visits: Visit[]): Views {
	const strings = visits.map(({ node }) => node).filter((node) => is(node, 'string', 'inline', 'nowdoc'));
	return {
		text,
		code: overlay(text, tree.comments ?? [], blank, String),
		prose: overlay(text, strings, String, blank),
	};
}

function parse(run: Run, source: string, code: string): [Program | undefined, Finding[]] {
	const { project } = run;
	let tree: Program | undefined;
	try {
		tree = parsePhp(run.project, source, code);
	} catch (error) {
		const problems = diagnosticsOf(error);
		return [undefined, problems.map(({ message, line, column }) => ({ rule: 'php-syntax', message, line, column }))];
	}
	const errors = tree ? compileErrors(tree) : [];
	const isAccepted = (): boolean =>
		globMatcher(project.config.check.acceptPhp)(relativePath(project.paths.theme, source));
	if (errors.length === 0 || isAccepted()) return [tree, []];
	return [
		tree,
		errors.map(([node, reason]) => ({
			rule: 'php-syntax',
			message: `This PHP does not compile: ${reason}.`,
			...positionOf(node),
		})),
	];
}

/** The facts of a file that parses. */
export function factsOf({ path, text, traits }: PhpFile, tree: Program): FileFacts {
	const visits = visitsOf(tree);
	const classes = classFacts(path, visits);
	if (isThirdParty(path)) return { findings: [], classes: { ...classes, used: [], loads: [] } };

	const message = 'PHP prints the byte-order mark of this file, which breaks redirects, feeds and logging in.';
	const marks: Finding[] = text.startsWith(BOM) ? [{ rule: 'byte-order-mark', message, line: 1 }] : [];
	const views = viewsOf(text, tree, visits);
	return {
		findings: [
			...marks,
			...checkCode(visits),
			...checkDomains(path, visits, traits),
			...checkText(path, views, traits),
		],
		outline: outlineOf(tree, text),
		symbols: symbolsIn(visits),
		syntax: newerSyntax(tree).map(({ node, version, name }) => ({ version, name, ...positionOf(node) })),
		handles: handlesIn(path, visits),
		blankOutput: blankOutputIn(visits),
		landmarks: landmarksIn(path, visits, views.prose),
		classes,
	};
}

export function inspectPhp(run: Run, file: PhpFile): FileFacts {
	const [tree, findings] = parse(run, file.source, file.text);
	if (!tree) return { findings, isUnchecked: findings.length === 0 };
	const facts = factsOf(file, tree);
	return { ...facts, findings: [...findings, ...facts.findings] };
}
