import path from 'node:path';
import type { z as Zod } from 'zod';
import { type Diagnostic, isError, UserError } from '../disk/diagnostic.ts';
import { isObject, type KeyPath, overriddenKeys, parseJson, positionOfKey, valueAt } from '../disk/json.ts';
import { didYouMean } from '../disk/suggest.ts';
import { type Layer, mergeLayers } from './layers.ts';
import type { Config } from './schema.ts';
import { isWpRigDefaults, translateWpRigKeys, withoutEffectNote } from './wp-rig.ts';

export interface LoadedConfig {
	config: Config;
	/** Warnings and notes. Errors are thrown. */
	diagnostics: Diagnostic[];
	/** Whether the project has WP Rig's own config.default.json. */
	wpRig: boolean;
}

type Issue = Zod.core.$ZodIssue;

const TYPE_NAMES: Record<string, string> = {
	string: 'a string',
	number: 'a number',
	int: 'a whole number',
	boolean: 'true or false',
	array: 'a list',
	tuple: 'a list',
	object: 'an object',
	record: 'an object',
};

function requirement(issue: Issue): string {
	if (issue.message.startsWith('must ')) return issue.message.slice('must '.length);
	if (issue.code === 'invalid_type') return `be ${TYPE_NAMES[issue.expected] ?? issue.expected}`;
	if (issue.code === 'invalid_value') return `be ${issue.values.map((value) => JSON.stringify(value)).join(' or ')}`;
	if (issue.code === 'too_big') return `be at most ${issue.maximum}`;
	if (issue.code === 'too_small') return issue.origin === 'string' ? 'not be empty' : `be at least ${issue.minimum}`;
	if (issue.code === 'invalid_union') return [...new Set(issue.errors.flat().map(requirement))].join(', or ');
	return `be valid (${issue.message})`;
}

/** What is wrong with a part of a value, as a sentence. */
export function describeIssue(issue: Issue, value: unknown): string {
	const keys = issue.path as KeyPath;
	const subject = keys.join('.') || 'The config';
	if (issue.code === 'invalid_key' && issue.issues[0]?.message.startsWith('must '))
		return `${subject} ${issue.issues[0].message}.`;
	const given = valueAt(value, keys);
	const actual = given === undefined ? 'missing' : (JSON.stringify(given) ?? `a ${typeof given}`);
	return `${subject} must ${requirement(issue)}, but is ${actual.replace(/(.{60}).+/, '$1…')}.`;
}

/** The keys that the schema allows in the object at a path. */
function keysAt(schema: Zod.ZodType, keys: KeyPath): string[] {
	const { shape, innerType, element, valueType, options } = schema.def as Partial<{
		shape: Record<string, Zod.ZodType>;
		innerType: Zod.ZodType;
		element: Zod.ZodType;
		valueType: Zod.ZodType;
		options: Zod.ZodType[];
	}>;
	if (innerType) return keysAt(innerType, keys);
	if (options) return options.flatMap((option) => keysAt(option, keys));
	const [key, ...rest] = keys;
	const child = key === undefined ? undefined : (element ?? valueType ?? shape?.[key]);
	return child ? keysAt(child, rest) : Object.keys(shape ?? {});
}

/** Earlier releases let these pass with a warning, so a project may have one for a task of its own, in another shape. */
const LATER_KEYS: KeyPath = ['projects', 'deploy'];

/** Reports what is wrong in one file, and takes the unknown keys out of its value. */
async function examine(schema: Zod.ZodType, value: unknown, { file, text }: Layer): Promise<Diagnostic[]> {
	const found: Diagnostic[] = [];
	for (const issue of schema.safeParse(value).error?.issues ?? []) {
		const keys = issue.path as KeyPath;
		const given = valueAt(value, keys);
		const [top = ''] = keys;
		if (issue.code !== 'unrecognized_keys' && LATER_KEYS.includes(top) && isObject(value)) {
			const message = `${describeIssue(issue, value)} So "${top}" has no effect.`;
			if (top in value) found.push({ severity: 'warning', file, ...(await positionOfKey(text, keys)), message });
			delete value[top];
			continue;
		}
		if (issue.code !== 'unrecognized_keys') {
			found.push({
				severity: 'error',
				file,
				...(await positionOfKey(text, keys)),
				message: describeIssue(issue, value),
			});
			continue;
		}
		// Without the step that a misspelt key was meant to set, the build would be wrong.
		const isStrict = /^(extensions|pipelines|export\.plugins|dev\.scripts)\b/.test(keys.join('.'));
		for (const key of issue.keys) {
			if (isObject(given)) delete given[key];
			found.push({
				severity: isStrict ? 'error' : 'warning',
				file,
				...(await positionOfKey(text, [...keys, key])),
				message: `Unknown key "${[...keys, key].join('.')}"${isStrict ? '' : ' has no effect'}.`,
				hint: await didYouMean(key, keysAt(schema, keys)),
			});
		}
	}
	return found;
}

async function repeatedKeys({ file, text }: Layer, { check }: Config): Promise<Diagnostic[]> {
	return (await overriddenKeys(text)).map(({ keys, ...position }) => ({
		severity: check.edition >= 2 ? 'warning' : 'note',
		file,
		...position,
		message: `This "${keys.join('.')}" has no effect, since the same key comes again further down.`,
		hint: 'Merge the two into one.',
	}));
}

/** Validates each layer, so that a mistake is named in the file that holds it, and merges them. */
export async function loadConfig(layers: Layer[]): Promise<LoadedConfig> {
	const { configSchema: schema } = await import('./schema.ts');
	const diagnostics: Diagnostic[] = [];
	const withoutEffect = new Set<string>();
	let config: unknown = {};
	let wpRig = false;
	for (const layer of layers) {
		const value = await parseJson(layer.text, layer.file);
		const isDefaults = path.basename(layer.file) === 'config.default.json' && isWpRigDefaults(value);
		wpRig ||= isDefaults;
		for (const key of translateWpRigKeys(value, isDefaults)) withoutEffect.add(key);
		diagnostics.push(...(await examine(schema, value, layer)));
		config = mergeLayers(config, schema.safeParse(value).data);
	}
	if (diagnostics.some(isError)) throw new UserError(diagnostics);
	for (const layer of layers) diagnostics.push(...(await repeatedKeys(layer, config as Config)));
	if (withoutEffect.size > 0)
		diagnostics.push({ severity: 'note', once: true, message: withoutEffectNote(withoutEffect) });
	return { config: config as Config, diagnostics, wpRig };
}
