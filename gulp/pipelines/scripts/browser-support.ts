import { createRequire } from 'node:module';
import type { ecmaVersion } from 'acorn';
import type { ScriptJob } from './job.ts';

interface BrowserSupport {
	/** The transforms that @babel/preset-env applies for these browsers. */
	transforms: string[];
	/** The latest edition of JavaScript that needs none of them. */
	edition: ecmaVersion & number;
	/** A later Babel's, for syntax of an edition that we cannot tell. Every script then goes through Babel. */
	hasUnknownTransform: boolean;
}

/** Each edition, and the transforms for what the next one added. */
const EDITIONS: [BrowserSupport['edition'], RegExp][] = [
	[5, /-(literals|function-name|arrow-functions|classes|object-super|duplicate-keys|for-of|spread(?<!rest-spread))$/],
	[5, /-(block-scop|(shorthand|computed)-properties|(sticky|unicode)-regex|unicode-escapes|typeof-symbol|new-target)/],
	[5, /-(parameters$|destructuring|regenerator|reserved-words|shadowing|tagged-template)/],
	[2015, /exponentiation/],
	[2016, /async-to-generator|async-arrows/],
	[2017, /async-generator|object-rest-spread|dotall|unicode-property|(?<!duplicate)-named-capturing/],
	[2018, /json-strings|optional-catch/],
	[2019, /nullish|optional-chaining|export-namespace/],
	[2020, /logical-assignment|numeric-separator/],
	[2021, /class-(properties|field|static|in-computed)|private-/],
	[2023, /unicode-sets/],
	[2024, /duplicate-named|regexp-modifiers/],
	[2025, /resource-management/],
];

export const editionBefore = (transform: string): BrowserSupport['edition'] | undefined =>
	EDITIONS.find(([, added]) => added.test(transform))?.[0];

type Versions = Record<string, string>;

interface CompilationTargets {
	default: (targets: { browsers: string[] }, options: { ignoreBrowserslistConfig: boolean }) => Versions;
	isRequired: (name: string, targets: Versions, options: { compatData: Record<string, Versions> }) => boolean;
}

function findSupport(browsers: string[]): BrowserSupport {
	// The preset's own tables, read without the third of a second that the preset takes to load.
	const require = createRequire(import.meta.url);
	const { default: versionsOf, isRequired } = require('@babel/helper-compilation-targets') as CompilationTargets;
	const compatData = {
		...(require('@babel/compat-data/plugins') as Record<string, Versions>),
		...(require('@babel/compat-data/plugin-bugfixes') as Record<string, Versions>),
	};
	const versions = versionsOf({ browsers }, { ignoreBrowserslistConfig: true });
	const transforms = Object.keys(compatData).filter((name) => isRequired(name, versions, { compatData }));
	const editions = transforms.flatMap((name) => editionBefore(name) ?? []);
	const edition = Math.min(2025, ...editions) as BrowserSupport['edition'];
	return { transforms, edition, hasUnknownTransform: editions.length < transforms.length };
}

let last: { browsers: string; support: BrowserSupport } | undefined;

export function browserSupport({ settings }: ScriptJob): BrowserSupport {
	const browsers = settings.browsers.join();
	if (last?.browsers !== browsers) last = { browsers, support: findSupport(settings.browsers) };
	return last.support;
}
