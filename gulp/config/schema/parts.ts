// The kinds of value that the config is made of.
import * as z from 'zod';

/** A file may leave out any key, and the defaults under it make the merged config whole. */
export const section = <Shape extends z.ZodRawShape>(shape: Shape) =>
	z.strictObject(shape).partial() as unknown as z.ZodObject<Shape, z.core.$strict>;

export const location = z
	.string()
	.regex(/^[^\0]*$/, 'must be a path')
	.overwrite((path) => path.replaceAll('\\', '/'));

export const flag = (description: string) => z.boolean().describe(description);
export const name = (description: string) => z.string().optional().describe(description);
export const folder = (description: string) => location.describe(description);
export const globs = (description: string) => z.array(location.min(1)).describe(description);
export const oneOrMore = z.union([location.min(1), z.array(location.min(1))]);
export const options = z.record(z.string(), z.unknown());
