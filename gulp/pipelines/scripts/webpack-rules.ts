// Which kind of module each file is, and how the rules of `dev.scripts.webpack` fit in with that.
import path from 'node:path';
import type { RuleSetRule } from 'webpack';
import { isObject } from '../../disk/json.ts';
import type { ScriptJob } from './job.ts';
import { isFromPackage, SCRIPT_NAME, STYLESHEET_NAME } from './source.ts';
import { COMPONENT_QUERY } from './svg-component.ts';

type Rules = NonNullable<RuleSetRule['rules']>;

const MEDIA_NAME = /\.(png|apng|jpe?g|gif|webp|avif|svg|ico|woff2?|ttf|otf|eot|mp[34]|webm|ogg|wav)$/i;

const RULES: RuleSetRule[] = [
	// Whatever "type" a package.json above gives them, the theme's scripts may use require() and leave out extensions.
	{
		test: (file) => SCRIPT_NAME.test(file) && !isFromPackage(file),
		type: 'javascript/auto',
		parser: { importExportsPresence: 'error' },
	},
	{ test: /\.m[jt]s$/i, type: 'javascript/esm' },
	{ test: SCRIPT_NAME, resolve: { fullySpecified: false } },
	{ test: MEDIA_NAME, type: 'asset/resource' },
	{ test: STYLESHEET_NAME, dependency: { not: 'url' }, type: 'javascript/auto', sideEffects: true },
	{ resourceQuery: /^\?raw$/, type: 'asset/source' },
	{ resourceQuery: (query) => query === COMPONENT_QUERY, type: 'javascript/auto' },
];

/** A static block saves the address of an SVG in the post, where wp-scripts has made it a `data:` one. */
const IN_BLOCKS: RuleSetRule = { test: /\.svg$/i, resourceQuery: (query) => !query, type: 'asset/inline' };

function mapRules(rules: Rules, change: (rule: RuleSetRule) => RuleSetRule): RuleSetRule[] {
	return rules
		.flatMap((rule) => rule || [])
		.map((rule) => ({
			...change(rule),
			...(rule.oneOf && { oneOf: mapRules(rule.oneOf, change) }),
			...(rule.rules && { rules: mapRules(rule.rules, change) }),
		}));
}

/** A rule, or any form of its `use`. webpack would look for "./loader.js" beside each entry. */
function loadersFrom<Use>(root: string, use: Use): Use {
	const inner = (value: unknown): unknown => loadersFrom(root, value);
	if (typeof use === 'string') return (use.startsWith('.') ? path.resolve(root, use) : use) as Use;
	if (typeof use === 'function') return ((data: unknown) => inner((use as (data: unknown) => unknown)(data))) as Use;
	if (Array.isArray(use)) return use.map(inner) as Use;
	if (!isObject(use)) return use;
	const entries = Object.entries(use).map(([key, value]) => [key, /^(use|loader)$/.test(key) ? inner(value) : value]);
	return Object.fromEntries(entries) as Use;
}

/** What a loader makes of an image is a script unless its rule says otherwise, as it is in webpack without our rules. */
function asScript(rule: RuleSetRule): RuleSetRule {
	const kept = Object.entries(rule).filter(([key]) => !/^(use|loader|options|enforce)$/.test(key));
	return { ...((rule.use ?? rule.loader) && { type: 'javascript/auto' }), ...Object.fromEntries(kept) };
}

/** Ours, then the user's, since a later rule wins. */
export function moduleRules({ run, entry }: ScriptJob, rules: (Rules[number] | '...')[] = []): RuleSetRule[] {
	const theirs = rules.filter((rule) => rule !== '...');
	const ours = entry.pipeline.type === 'blocks' ? [...RULES, IN_BLOCKS] : RULES;
	if (theirs.length === 0) return ours;
	return [
		...ours,
		{ test: MEDIA_NAME, rules: mapRules(theirs, asScript) },
		...mapRules(theirs, (rule) => loadersFrom(run.project.paths.root, rule)),
	];
}
