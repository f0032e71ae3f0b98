// The schemas of `paths`' pipelines, of `pipelines`, and of a list of Gulp plugins.
import * as z from 'zod';
import { PIPELINE_TYPES } from '../pipeline-types.ts';
import { folder, globs, location, oneOrMore, section } from './parts.ts';

export const folders = (kind: string) => ({
	src: folder(`The folder of the ${kind}sources.`),
	dest: folder(`Where the built ${kind}files go.`),
});
const entries = z
	.union(
		[...oneOrMore.options, z.record(z.string(), oneOrMore)],
		'must be a glob, a list of globs, or a map from names to sources',
	)
	.describe(
		"Globs inside `src` for the files that are built on their own; `!` leaves out. Or a map from an output's name to its source, or to a list that is joined.",
	);
const ending = z.string().regex(/^[^/\\\0]*$/, 'must not hold a slash');
const suffix = z
	.union([ending, z.tuple([ending, ending])], 'must be a text with no slash, or a list of two')
	.describe(
		'Goes before the extension of each built file. Two, such as `["", ".min"]`, give a readable and a minified file.',
	);

const plugin = z.strictObject({
	use: location.min(1).describe('A package, or a path that starts with `./` from the project.'),
	with: z.array(z.unknown()).optional().describe('Its arguments.'),
	files: oneOrMore.optional().describe('Globs. Other files pass it by.'),
	only: z.enum(['prod', 'dev']).optional().describe('Run it only with `--prod`, or only without.'),
	reads: globs('Globs from the theme for other files that it reads.').optional(),
	timeout: z
		.number()
		.min(0.1)
		.max(86_400)
		.optional()
		.describe('The seconds that it may go without a result. Default: 60.'),
});
const on = z.enum(['output', 'source']).optional().describe('What it sees: compiled files (default), or the entries.');

const pipeline = z
	.strictObject({
		type: z.enum(PIPELINE_TYPES).describe('What it builds. A new pipeline needs this, `src` and `dest`.'),
		...folders(''),
		entries,
		suffix,
		global: z
			.string()
			.regex(/^[a-z_$][\w$]*(\.[a-z_$][\w$]*)*$/i, 'must be a name in JavaScript')
			.describe('For scripts: the global that gets what the entries export.'),
		stylesDest: folder('For scripts: where the stylesheets that they import go. Default: `dest`.'),
		plugins: z.array(plugin.extend({ on })).describe('Gulp plugins, in order.'),
	})
	.partial();

export const compiler = (kind: string) => section({ ...folders(kind), entries, suffix });
export const pipelines = z.record(z.string(), pipeline);
export const releasePlugins = z.array(plugin);
