import type { z as Zod } from 'zod';

/** The kinds of value that the config is made of. zod is handed in, since a run with a known config never loads it. */
export function schemaParts(z: typeof Zod) {
	const location = z
		.string()
		.regex(/^[^\0]*$/, 'must be a path')
		.overwrite((path) => path.replaceAll('\\', '/'));
	return {
		// A file may leave out any key, and the defaults under it make the merged config whole.
		section: <Shape extends Zod.ZodRawShape>(shape: Shape) =>
			z.strictObject(shape).partial() as unknown as Zod.ZodObject<Shape, Zod.core.$strict>,
		location,
		flag: (description: string) => z.boolean().describe(description),
		name: (description: string) => z.string().optional().describe(description),
		folder: (description: string) => location.describe(description),
		globs: (description: string) => z.array(location.min(1)).describe(description),
		oneOrMore: z.union([location.min(1), z.array(location.min(1))]),
		options: z.record(z.string(), z.unknown()),
	};
}
