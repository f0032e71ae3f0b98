/** `Did you mean "x"?` for the closest of the known words, or nothing where none is close. */
export async function didYouMean(word: string, known: Iterable<string>, prefix = ''): Promise<string | undefined> {
	const { distance } = await import('fastest-levenshtein');
	const typed = word.toLowerCase();
	const score = (candidate: string): number => {
		const name = candidate.toLowerCase();
		const extended = Math.min(name.length, typed.length) > 2 && (name.startsWith(typed) || typed.startsWith(name));
		const swapped = [...name].sort().join() === [...typed].sort().join();
		return Math.min(distance(typed, name), swapped ? 0.5 : extended ? 1.5 : Infinity);
	};
	const [best] = [...known].sort((a, b) => score(a) - score(b));
	const close = best !== undefined && score(best) <= Math.max(2, word.length / 3);
	return close ? `Did you mean "${prefix}${best}"?` : undefined;
}
