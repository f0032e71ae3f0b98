// Looks for a piece of a page, or for a block, in the files that ship.
import { positionAt } from '../../disk/diagnostic.ts';
import { LIMITS } from '../../disk/limits.ts';
import { readText } from '../../disk/text.ts';
import type { ShippedLocation } from '../findings.ts';
import { type Installed, storedFiles } from '../installed.ts';

/** What a block stands in. */
export interface BlockSource {
	kind: 'template' | 'part' | 'pattern' | 'block' | 'content';
	slug: string;
}

interface Occurrence extends ShippedLocation {
	file: string;
	line: number;
	offset: number;
}

const PATTERN_FILE = /^\w+\/[^/]+\/patterns\/.*\.php$/;

const wordsOf = (text: string): Set<string> => new Set(text.match(/[\p{L}\p{N}_-]{2,}/gu));

/** From 0 to 1. */
function likeness(a: Set<string>, b: Set<string>): number {
	const shared = [...a].filter((word) => b.has(word)).length;
	return shared / (a.size + b.size - shared || 1);
}

export class ShippedText {
	readonly #stored: Map<string, string>;
	readonly #texts = new Map<string, string>();

	constructor(installed: Installed) {
		const texts = [...storedFiles(installed)].filter(
			([name, { size }]) => size <= LIMITS.textBytes && /\.(php|html|twig|json|css|m?js)$/i.test(name),
		);
		this.#stored = new Map(texts.map(([name, { stored }]) => [name, stored]));
	}

	/** A file of the active theme, and its parent's of the same path. */
	inThemes(file: string): string[] {
		return this.names(/^themes\//).filter((name) => name.split('/').slice(2).join('/') === file);
	}

	names(kind: RegExp): string[] {
		return [...this.#stored.keys()].filter((name) => kind.test(name));
	}

	of(file: string): string {
		const stored = this.#stored.get(file);
		if (stored && !this.#texts.has(file)) this.#texts.set(file, readText(stored));
		return this.#texts.get(file) ?? '';
	}

	/** Everywhere that these files have some words, as they are. */
	find(words: string, files: string[]): Occurrence[] {
		return files.flatMap((file) => {
			const [text, found] = [this.of(file), [] as Occurrence[]];
			for (let offset = text.indexOf(words); offset >= 0 && words; offset = text.indexOf(words, offset + 1))
				found.push({ file, offset, ...positionAt(text, offset) });
			return found;
		});
	}

	/** The names that the block.json files give, each with its file. */
	blocks(): Map<string, string> {
		return new Map(
			this.names(/(^|\/)block\.json$/).flatMap((file): [string, string][] => {
				const name = /"name"\s*:\s*"([\w-]+)\\?\/([\w-]+)"/.exec(this.of(file));
				return name ? [[`${name[1]}/${name[2]}`, file]] : [];
			}),
		);
	}

	fileOf({ kind, slug }: BlockSource): string | undefined {
		if (kind === 'content') return undefined;
		const named = (files: string[]): string | undefined =>
			[`'${slug}'`, `"${slug}"`].flatMap((words) => this.find(words, files))[0]?.file;
		if (kind === 'block') return this.blocks().get(slug) ?? named(this.names(/\.m?js$/)) ?? named(this.names(/\.php$/));
		if (kind !== 'pattern') {
			const folders = kind === 'part' ? ['parts', 'block-template-parts'] : ['templates', 'block-templates'];
			return folders.flatMap((folder) => this.inThemes(`${folder}/${slug}.html`))[0];
		}
		const hasHeader = (file: string): boolean => /^[\s/*#@]*Slug:\s*(\S+)/im.exec(this.of(file))?.[1] === slug;
		const registers = this.names(/\.php$/).filter((file) => this.of(file).includes('register_block_pattern'));
		return this.names(PATTERN_FILE).find(hasHeader) ?? named(registers);
	}

	/** A file, and the patterns and parts that it takes in. */
	#reachedFrom(first: string): string[] {
		const files = new Set([first]);
		for (const file of files) {
			for (const [, name, slug = ''] of this.of(file).matchAll(
				/<!--\s+wp:(pattern|template-part)\s[^>]*?"slug"\s*:\s*"([^"]+)"/g,
			)) {
				const next = this.fileOf({ kind: name === 'pattern' ? 'pattern' : 'part', slug: slug.replace('\\/', '/') });
				if (next) files.add(next);
			}
		}
		return [...files];
	}

	/** The opening comment of a block. `written` is its attributes and markup, which tell it from others of its name. */
	block(name: string, written: string, source: BlockSource): ShippedLocation | undefined {
		const first = this.fileOf(source);
		if (source.kind === 'block') return first ? { file: first, quote: `"name"` } : undefined;
		const files = first ? this.#reachedFrom(first) : [];
		// A pattern that PHP registers may keep its markup anywhere.
		const everywhere = source.kind === 'pattern' && !PATTERN_FILE.test(first ?? '') ? this.names(/\.(php|html)$/) : [];
		const wanted = wordsOf(written);
		const [best] = this.find(`<!-- wp:${name.replace(/^core\//, '')} `, [...new Set([...files, ...everywhere])])
			.map(({ file, line, column, offset }) => {
				const own =
					this.of(file)
						.slice(offset + 5)
						.split(/<!-- \/?wp:/, 1)[0] ?? '';
				return { file, line, column, score: likeness(wanted, wordsOf(own)) };
			})
			.sort((a, b) => b.score - a.score);
		return best ? { file: best.file, line: best.line, column: best.column } : first ? { file: first } : undefined;
	}
}
