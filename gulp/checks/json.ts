import path from 'node:path';
import type { ParseError } from 'jsonc-parser';
import { positionAt } from '../disk/diagnostic.ts';
import { isObject, positionOfKey } from '../disk/json.ts';
import type { DecodedText } from '../disk/text.ts';
import type { FileFacts, FileReference, ThemeInfo } from './facts.ts';
import type { Finding } from './rules.ts';
import { domainFault } from './text-domain.ts';

function strictValue(text: string): unknown {
	try {
		return JSON.parse(text) as unknown;
	} catch {
		return undefined;
	}
}

async function syntaxError(text: string): Promise<Finding> {
	const { parse, printParseErrorCode } = await import('jsonc-parser');
	const errors: ParseError[] = [];
	parse(text, errors, { disallowComments: true });
	const [first] = errors;
	const reason = first
		? `: ${printParseErrorCode(first.error)
				.replace(/\B[A-Z]/g, ' $&')
				.toLowerCase()}`
		: '';
	return { rule: 'theme-json', message: `This is not valid JSON${reason}.`, ...positionAt(text, first?.offset ?? 0) };
}

async function checkShape(text: string, value: unknown): Promise<Finding[]> {
	const fault = async (key: string, message: string, hint: string): Promise<Finding[]> => [
		{ rule: 'theme-json', message, hint, ...(await positionOfKey(text, [key])) },
	];
	if (!isObject(value) || !(Number(value.version) >= 1)) {
		const message = 'WordPress ignores all of a theme.json that has no "version" number.';
		return fault('version', message, 'Make it an object that starts with "version": 2, or 3 from WordPress 6.6.');
	}
	const key = ['settings', 'styles', 'customTemplates', 'templateParts', 'patterns'].find(
		(name) => name in value && typeof value[name] !== 'object',
	);
	return key ? fault(key, `"${key}" is a ${typeof value[key]}, not an object or a list.`, 'Mend or remove it.') : [];
}

/** Fonts and background images. `file:./` starts at the top of the theme, in a style variation too. */
const themeReferences = (text: string): FileReference[] =>
	[...text.matchAll(/"file:\.\\?\/(?:[^"\\]|\\.)+"/g)].map(({ 0: string, index }) => ({
		path: path.posix.normalize((JSON.parse(string) as string).slice('file:'.length)),
		inherited: true,
		...positionAt(text, index),
	}));

async function checkBlockDomain(file: string, text: string, traits: ThemeInfo): Promise<Finding[]> {
	const block = strictValue(text);
	const domain = isObject(block) ? block.textdomain : undefined;
	const message = typeof domain === 'string' && domainFault('This block', domain, file, traits);
	return message ? [{ rule: 'text-domain', message, ...(await positionOfKey(text, ['textdomain'])) }] : [];
}

/** A slug may hold what a block's name may not, so a name can be right in the sources and wrong once it is renamed. */
async function checkBlockName(text: string): Promise<Finding[]> {
	const block = strictValue(text);
	const name = isObject(block) && !block.acf && typeof block.name === 'string' ? block.name : '';
	if (!name.includes('/') || /^[a-z][a-z\d-]*\/[a-z][a-z\d-]*$/.test(name)) return [];
	const message = `The editor refuses "${name}" as the name of a block.`;
	return [{ rule: 'block-name', message, ...(await positionOfKey(text, ['name'])) }];
}

/** The JSON files that WordPress itself reads: theme.json, style variations and block.json. */
export async function inspectJson(file: string, decoded: DecodedText, traits: ThemeInfo): Promise<FileFacts> {
	const { text, encoding, bom } = decoded;
	if (path.posix.basename(file) === 'block.json')
		return { findings: [...(await checkBlockName(text)), ...(await checkBlockDomain(file, text, traits))] };
	if (file !== 'theme.json' && !(traits.isBlockTheme && file.startsWith('styles/'))) return { findings: [] };
	if (encoding !== 'utf-8' || bom) {
		const cause = encoding === 'utf-8' ? 'starts with a byte-order mark' : `is saved as ${encoding.toUpperCase()}`;
		return { findings: [{ rule: 'theme-json', message: `This file ${cause}, so WordPress cannot read it.`, line: 1 }] };
	}
	const value = strictValue(text);
	if (value === undefined) return { findings: [await syntaxError(text)] };
	return { findings: file === 'theme.json' ? await checkShape(text, value) : [], references: themeReferences(text) };
}
