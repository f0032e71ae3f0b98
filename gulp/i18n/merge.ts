// Merges a POT into a .po, by the rules of gettext's `msgmerge --previous`.
import { keyOf, type Phrase, placeholdersIn } from './gettext.ts';
import { field, isFuzzy, pluralFormsOf, type PoEntry, type PoFile } from './po-file.ts';

/** How alike two strings must be for one's translation to be offered for the other. */
const THRESHOLD = 0.6;
const GRAM = 4;

/**
 * Gives the share of their bytes that two strings have in common, in order. It finds the longest common subsequence by
 * the bit-vector method, 32 cells of the table at a step, since a large catalogue has millions of pairs.
 */
function likenessTo(one: Buffer): (other: Buffer) => number {
	const words = Math.ceil(one.length / 32);
	const positions = new Uint32Array(256 * words);
	for (const [at, byte] of one.entries()) {
		const word = byte * words + (at >> 5);
		positions[word] = (positions[word] ?? 0) | (1 << at);
	}
	const row = new Uint32Array(words);
	return (other) => {
		row.fill(0xffffffff);
		let common = 0;
		for (const byte of other) {
			let carry = 0;
			for (let word = 0; word < words; word++) {
				const cells = row[word] ?? 0;
				const matches = positions[byte * words + word] ?? 0;
				const sum = cells + ((cells & matches) >>> 0) + carry;
				carry = sum > 0xffffffff ? 1 : 0;
				row[word] = sum | (cells & ~matches);
			}
			// A carry out of the row means that the subsequence has grown.
			common += carry;
		}
		return (2 * common) / (one.length + other.length);
	};
}

function gramsOf(text: string): string[] {
	const letters = [...text];
	return letters.slice(GRAM - 1).map((_, at) => letters.slice(at, at + GRAM).join(''));
}

/** Finds the translated entry that is most like a phrase. Only those that share four letters in a row with it are tried. */
function nearestIn(entries: PoEntry[]): (phrase: Phrase) => PoEntry | undefined {
	const all = entries
		.filter(({ translations }) => translations[0])
		.map((entry) => ({ entry, bytes: Buffer.from(entry.text) }));
	const byGram = new Map<string, number[]>();
	for (const [index, { entry }] of all.entries()) {
		for (const gram of new Set(gramsOf(entry.text))) {
			if (!byGram.has(gram)) byGram.set(gram, []);
			byGram.get(gram)?.push(index);
		}
	}
	return ({ text, context }) => {
		const shared = new Map<number, number>();
		for (const gram of gramsOf(text))
			for (const index of byGram.get(gram) ?? []) shared.set(index, (shared.get(index) ?? 0) + 1);
		const ranked = [...shared]
			.sort(([a, many], [b, more]) => more - many || a - b)
			.flatMap(([index]) => all[index] ?? []);
		const candidates = gramsOf(text).length > 0 ? ranked : all.toSorted((a, b) => a.bytes.length - b.bytes.length);
		const own = Buffer.from(text);
		const likeness = likenessTo(own);
		let [best, nearest]: [number, PoEntry?] = [THRESHOLD];
		for (const { entry, bytes } of candidates) {
			// Of two that are equally alike, one from another context loses.
			const bonus = !entry.context || entry.context === context ? 0.00001 : 0;
			if ((2 * Math.min(own.length, bytes.length)) / (own.length + bytes.length) + bonus <= best) continue;
			const weight = likeness(bytes) + bonus;
			if (weight > best) [best, nearest] = [weight, entry];
		}
		return nearest;
	};
}

const commentsOf = ({ comments }: PoEntry, start: RegExp): string[] => comments.filter((line) => start.test(line));
const flagsOf = (entry: PoEntry): string[] =>
	commentsOf(entry, /^#,/).flatMap((line) => line.slice(2).match(/[^,\s][^,]*/g) ?? []);
const TRANSLATORS = /^#(?![.:,|])/;

const previousLines = ({ context, text, plural }: Phrase): string[] =>
	[...field('msgctxt', context || undefined), ...field('msgid', text), ...field('msgid_plural', plural)].map(
		(line) => `#| ${line}`,
	);

/** Whether a translation was never checked against the placeholders that its source string has now, and lacks them. */
function misfits(wanted: PoEntry, own: PoEntry): boolean {
	const isNewFormat = flagsOf(wanted).some((flag) => /^(?!no-).*-format$/.test(flag) && !flagsOf(own).includes(flag));
	const argumentsOf = (text = ''): string[] =>
		placeholdersIn(text).map((found, at) => `${/^%(\d+)\$/.exec(found)?.[1] ?? at + 1}${found.at(-1)}`);
	const given = argumentsOf(wanted.plural ?? wanted.text);
	const fits = (taken: string[]): boolean =>
		taken.every((one) => given.includes(one)) &&
		(wanted.plural !== undefined || given.every((one) => taken.includes(one)));
	return isNewFormat && !own.translations.map(argumentsOf).every(fits);
}

/** The POT's entry with a translator's work in it. The source's notes, places and flags come from the POT. */
function mergeEntry(wanted: PoEntry, own: PoEntry | undefined, forms: number): PoEntry {
	const isPlural = wanted.plural !== undefined;
	const blank = Array.from({ length: isPlural ? forms : 1 }, () => own?.translations[0] ?? '');
	if (!own) return { ...wanted, comments: commentsOf(wanted, /^#[.:,]/), translations: blank };
	const isStarted = own.translations.some(Boolean);
	const isOther = keyOf(own) !== keyOf(wanted) || own.plural !== wanted.plural;
	const fuzzy = isStarted && (isFuzzy(own) || isOther || misfits(wanted, own));
	const flags = [...(fuzzy ? ['fuzzy'] : []), ...flagsOf(wanted).filter((flag) => flag !== 'fuzzy')];
	const previous = isFuzzy(own) ? commentsOf(own, /^#\|/) : previousLines(own);
	return {
		...wanted,
		comments: [
			...commentsOf(own, TRANSLATORS),
			...commentsOf(wanted, /^#[.:]/),
			...(flags.length > 0 ? [`#, ${flags.join(', ')}`] : []),
			...(fuzzy ? previous : []),
		],
		translations: isStarted && isPlural === (own.plural !== undefined) ? own.translations : blank,
	};
}

/**
 * The POT's entries in its order, and then the translations that it no longer needs, as obsolete entries. `released`
 * gives a string as the release's POT has it, which a translator may have started from.
 */
export function mergePo(po: PoFile, pot: PoFile, released: (text: string) => string): PoFile {
	// The first of a key wins, and the obsolete entries come last.
	const byKey = new Map(po.entries.toReversed().map((entry) => [keyOf(entry), entry]));
	const forms = pluralFormsOf(po)?.count ?? 2;
	const used = new Set<PoEntry | undefined>();
	const keys = new Set(pot.entries.map(keyOf));
	let nearest: ReturnType<typeof nearestIn> | undefined;
	const entries = pot.entries.map((wanted) => {
		const { text, context, plural } = wanted;
		const renamed = { text: released(text), context: context && released(context), plural: plural && released(plural) };
		const exact = byKey.get(keyOf(wanted));
		const underOtherName = exact?.translations[0] || keys.has(keyOf(renamed)) ? undefined : byKey.get(keyOf(renamed));
		const own = underOtherName ?? exact ?? (nearest ??= nearestIn(po.entries))(wanted);
		used.add(own);
		return mergeEntry(underOtherName ? { ...wanted, ...renamed } : wanted, own, forms);
	});
	const obsolete = po.entries
		.filter((entry) => !used.has(entry) && entry.translations.some(Boolean))
		.map((entry) => ({ ...entry, comments: commentsOf(entry, /^#(?![.:])/), isObsolete: true }));
	return { ...po, entries: [...entries, ...obsolete] };
}
