/** The slug of a display name. It is empty where the name has nothing that Latin letters can spell. */
export async function slugOf(name: string): Promise<string> {
	// Loading the tables of other alphabets is slow.
	if (/^[a-z\d]+( [a-z\d]+)*$/i.test(name)) return name.toLowerCase().replaceAll(' ', '-');
	const { default: slugify } = await import('@sindresorhus/slugify');
	const dropped = ['&', '♥', '🦄'].map((sign): [string, string] => [sign, ' ']);
	return slugify(name.replace(/['’]/g, ''), { decamelize: false, customReplacements: dropped });
}
