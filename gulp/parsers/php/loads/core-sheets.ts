// The stylesheets that a theme's PHP hands to add_editor_style() and wp_enqueue_block_style(). It works on a part of
// the theme's files, and says how to tell which others it needs.
import path from 'node:path';
import { parse } from '../parse.ts';
import { type Caller, type Definitions, definitionsOf, evaluator, type Outlines } from './evaluate.ts';
import { namesInPhp } from './named-files.ts';
import { type Outline, type Ref, UNKNOWN } from './outline.ts';
import { outlineOf } from './statements.ts';
import { GAP, MOST_VALUES, OWN, ROOTS, type Value } from './values.ts';

export interface CoreSheet {
	/** The sheet's path in the theme, after a slash. `*` is an unknown part of a name, and `**` may hold folders too. */
	pattern: string;
	/** The editor loads the RTL stylesheet after the sheet, not in its place. */
	isAdded: boolean;
}

export const CORE_SHEET_CALL = /\b(add_editor_style|wp_enqueue_block_style)\b/i;

const ROOT = new RegExp(`^[^]*[${ROOTS.join('')}]`);

/** The pattern for a path that is partly known, unless it could be any sheet or is none. */
function patternOf(text: string): string | undefined {
	const name = text
		.replace(ROOT, '')
		.replace(/\?[^]*/, '')
		.replace(new RegExp(`(?:${GAP}|\\*|%(?:\\d\\$)?s)+`, 'g'), '*');
	const saysSomething = (part: string): boolean => /[^*./]/.test(part.replace(/(\.min)?\*?\.css\*?$/, ''));
	if (!/(\.css|\*)$/.test(name) || !saysSomething(name) || /^(\w+:)?\/\/\w+\./.test(name)) return undefined;
	const whole = ROOT.test(text) ? name : `*${/^[-_*]|^\.\w/.test(name) ? '' : '/'}${name.replace(/^(\.*\/)+/, '')}`;
	// What follows an unknown folder starts a name.
	const spelt = path.posix.normalize(whole.replace(/^\*+(?=[^-_./*])/, '*/').replace(/^\*+/, '*'));
	return spelt.replace(/\*/g, (star, at: number) => (saysSomething(spelt.slice(at)) ? '**' : star));
}

/** Where a path cannot be worked out, a string that goes into it may still name the sheet or its folder. */
const guessesFrom = (strings: string[]): string[] =>
	strings.flatMap((text) => {
		if (/^core\//.test(text) || !/\/|\.css$/.test(text)) return [];
		return patternOf(text.endsWith('.css') ? text : `${text}*`) ?? [];
	});

/** A file's outline. For one that does not parse, the sheets that its strings name, if it has such a call. */
export function readForSheets(code: string): { outline?: Outline; sheets?: CoreSheet[] } {
	const tree = parse(code);
	if (!(tree instanceof Error)) return { outline: outlineOf(tree, code) };
	const { strings, functions } = namesInPhp(code);
	const calls = functions.filter((name) => CORE_SHEET_CALL.test(name));
	const isAdded = !calls.includes('wp_enqueue_block_style');
	return { sheets: calls.length > 0 ? guessesFrom(strings).map((pattern) => ({ pattern, isAdded })) : [] };
}

/** What an argument is made of. */
interface Inputs {
	strings: string[];
	/** Part of it comes from where the outlines do not reach, such as a global variable. */
	isOpen: boolean;
	/** It passes through a function of the theme that picks the RTL stylesheet itself. */
	choosesRtl: boolean;
}

const word = (name: string): string => name.replace(/^.*(\\|::)/, '').replace(/[^\w\x80-\uffff]/g, '.');

/** `wanted` gets a regular expression for the text of each file that may add to the answer. */
function inputsOf(outlines: Outlines, definitions: Definitions, start: [string, Ref], wanted: Set<string>): Inputs {
	const inputs: Inputs = { strings: [], isOpen: false, choosesRtl: false };
	const wantClassOf = (member: string): void => {
		for (const name of definitions.lineage(member))
			wanted.add(String.raw`\b(class|trait|interface|enum)\s+${word(name.replace(/::.*/, ''))}\b`);
	};
	// In what a function returns, its parameters are the arguments of the call, which are followed anyway.
	const pending: [file: string, ref: Ref, isReturned?: boolean][] = [start];
	const seen = new Set<string>();
	for (const [file, ref, isReturned] of pending) {
		const [term, key] = [outlines.get(file)?.terms[ref], `${ref} ${Boolean(isReturned)} ${file}`];
		if (!term || seen.has(key)) continue;
		seen.add(key);
		const follow = (...refs: unknown[]): void => {
			for (const next of refs) if (typeof next === 'number') pending.push([file, next, isReturned]);
		};
		inputs.isOpen ||= ref === UNKNOWN && !isReturned;
		if (term[0] === 'text') {
			inputs.strings.push(term[1]);
			inputs.choosesRtl ||= Boolean(isReturned) && term[1].includes('-rtl');
		} else if (term[0] === 'either' || term[0] === 'builtin') follow(...term);
		else if (term[0] === 'if') follow(term[3], term[4]);
		else if (term[0] === 'when') follow(term[2]);
		else if (term[0] === 'item' || term[0] === 'each') follow(term[1]);
		else if (term[0] === 'list')
			follow(...term[1].flatMap(([key, value]) => (key === UNKNOWN ? value : [key, value])), term[2]);
		else if (term[0] === 'constant') {
			const name = word(term[1] ?? '');
			wanted.add(String.raw`\b${name}(['"]\s*,|\s*=[^=>])`);
			pending.push(...definitions.valuesOf(...term.slice(1)));
		} else if (term[0] === 'member') {
			const values = definitions.valuesOf(`${term[1]}::${term[2]}`);
			wantClassOf(`${term[1]}::${term[2]}`);
			inputs.isOpen ||= values.length === 0;
			pending.push(...values);
		} else if (term[0] === 'parameter' && !isReturned) {
			const callers = definitions.callersOf(term[1]);
			wanted.add(String.raw`\b${word(term[1].replace(/::__construct$/, ''))}\b`);
			inputs.isOpen ||= callers.length === 0;
			for (const { file: from, given, named = {}, callee } of callers) {
				const [name = '', fallback = UNKNOWN] = callee?.parameters[term[2]] ?? [];
				const argument = given[term[2]] ?? new Map(Object.entries(named)).get(name);
				pending.push(argument === undefined ? [file, fallback] : [from, argument]);
			}
		} else if (term[0] === 'call') {
			const { names = [], given = [], named = {}, callee, isGuess } = definitions.callsIn(file)[term[1]] ?? {};
			for (const name of names) {
				if (name.indexOf('::') > 0) wantClassOf(name);
				else wanted.add(String.raw`\bfunction[\s&]+${word(name)}\b`);
			}
			inputs.isOpen ||= Boolean(isGuess) && !callee;
			follow(...given, ...Object.values(named));
			if (callee) pending.push([callee.file, callee.returns, true]);
		}
	}
	return inputs;
}

/** The texts that name a sheet in the argument of a call: one or a list of them, or the `path` of a block's. */
function textsIn({ text, items }: Value, isAdded: boolean): string[] {
	if (!items) return [isAdded ? text : GAP];
	const chosen = items.filter(([keys]) => isAdded || keys().some((key) => key.text === 'path'));
	return chosen.length > 0 ? chosen.flatMap(([, values]) => values().map((value) => value.text)) : [GAP];
}

/** A function of the theme's namespace may have the name of WordPress's. */
const isCoreCall = ({ names, callee }: Caller): boolean =>
	/^(add_editor_style|wp_enqueue_block_style)$/.test(names.at(-1) ?? '') && !callee?.name.includes('\\');

/** The sheets, as far as these files tell. Any other file that one of `wanted` matches may tell more. */
export function coreSheetsOf(outlines: Outlines): { sheets: CoreSheet[]; wanted: RegExp[] } {
	const definitions = definitionsOf(outlines);
	const evaluate = evaluator(outlines, definitions);
	const wanted = new Set<string>();

	function patternsOf({ file, given, named }: Caller, isAdded: boolean): string[] {
		const argument = isAdded ? (given[0] ?? named?.stylesheet) : (given[1] ?? named?.args);
		if (argument === undefined) return [];
		const { strings, isOpen, choosesRtl } = inputsOf(outlines, definitions, [file, argument], wanted);
		if (choosesRtl) return [];
		const values = evaluate(file, argument);
		const texts = values.flatMap((value) => textsIn(value, isAdded));
		// The editor looks for a bare path from the top of the theme.
		const known = texts.map((text) => patternOf(isAdded && /^[\w.][^:]*$/.test(text) ? `${OWN}/${text}` : text));
		const isWhole = values.length < MOST_VALUES && texts.every((text, index) => known[index] ?? !text.includes(GAP));
		const patterns = [...known.flatMap((pattern) => pattern ?? []), ...(isWhole ? [] : guessesFrom(strings))];
		if (patterns.length > 0 || isWhole || !isOpen) return patterns;
		return guessesFrom(outlines.get(file)?.terms.flatMap((term) => (term[0] === 'text' ? term[1] : [])) ?? []);
	}

	const calls = [...outlines.keys()].flatMap(definitions.callsIn).filter(isCoreCall);
	const sheets = calls.flatMap((call) => {
		const isAdded = call.names.includes('add_editor_style');
		return [...new Set(patternsOf(call, isAdded))].map((pattern) => ({ pattern, isAdded }));
	});
	return { sheets, wanted: [...wanted].map((source) => new RegExp(source, 'i')) };
}
