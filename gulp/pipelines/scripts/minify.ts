import type { TransformFailure } from 'esbuild';
import { UserError } from '../../disk/diagnostic.ts';
import { loadCommonJs } from '../../disk/packages.ts';
import { browserSupport } from './browser-support.ts';
import { keepingGettext } from './gettext.ts';
import type { ScriptJob } from './job.ts';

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
export async function minify(job: ScriptJob, code: string): Promise<string> {
	const { transform } = loadCommonJs('esbuild');
	const { transforms } = browserSupport(job);
	const supported = Object.fromEntries(
		Object.entries(SHORTHANDS).map(([feature, name]) => [feature, !transforms.includes(name)]),
	);
	return keepingGettext(code, async (marked) => {
		try {
			return (await transform(marked, { minify: true, charset: 'utf8', legalComments: 'inline', supported })).code;
		} catch (error) {
			const [first] = (error as Partial<TransformFailure>).errors ?? [];
			if (!first) throw error;
			const hint = first.location ? `It is in this code: ${first.location.lineText.trim().slice(0, 120)}` : undefined;
			throw new UserError({ file: job.source, message: `This script cannot be minified: ${first.text}`, hint });
		}
	});
}
