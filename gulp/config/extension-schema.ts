import * as z from 'zod';

const run = z.custom((value) => typeof value === 'function', 'must be a function');
const description = z.string().optional();
const texts = z
	.union([z.string().min(1), z.array(z.string().min(1))], 'must be a string or a list of strings')
	.optional();
const word = z.string().regex(/^\w[\w:./-]*$/, 'must have a name of letters, digits and hyphens');
const rule = z.object({
	description,
	severity: z.enum(['error', 'warning', 'note']).optional(),
	hint: description,
	run,
});
const flags = z.record(word, z.enum(['string', 'boolean', 'number'])).optional();

export const extensionParts = {
	checks: rule
		.extend({
			profile: z.enum(['directory', 'client']).optional(),
			warnsUnder: z
				.object({ edition: z.int().optional(), profile: z.enum(['directory', 'client']).optional() })
				.optional(),
			ownCodeOnly: z.boolean().optional(),
			stage: z.enum(['release', 'build']).optional(),
			filter: run.optional(),
			eachFile: run.optional(),
			run: run.optional(),
		})
		.refine((check) => check.run ?? check.eachFile, { path: ['run'], message: 'must be a function' }),
	probes: rule,
	tasks: z.object({ description, before: texts, after: texts, watch: texts, flags, run }),
};

/** What an extension's code exports. extension-types.ts says the same for its author. */
export const extensionSchema = z.object({
	name: z.string().min(1).optional(),
	checks: z.record(word, extensionParts.checks).optional(),
	probes: z.record(word, extensionParts.probes).optional(),
	tasks: z.record(word.regex(/^(?!(init|help)$)/, 'must have another name'), extensionParts.tasks).optional(),
	editRelease: run.optional(),
	besideZip: run.optional(),
});
