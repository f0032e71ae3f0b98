// The rules that look for words, in any kind of file.
import { sep } from 'node:path';
import { type Check, type CheckedFile, type FileContext, php, positionAt } from '../../api/checks.ts';
import { reportField } from './header.ts';

/** More than are ever shown. Finding the line of each match takes as long as reading the file. */
const MOST_MATCHES = 25;

const isPhp = (file: CheckedFile): boolean => /\.php$/i.test(file.path);

/** A filter for the theme's own files of some types. A built catalogue only repeats the strings of other files. */
export function ownFiles(extensions: string): NonNullable<Check['filter']> {
	const pattern = new RegExp(`\\.(${extensions.replaceAll(' ', '|')})$`, 'i');
	return ({ path, source, isBuilt, isThirdParty }, { paths }) =>
		pattern.test(path) &&
		!isThirdParty &&
		!(isBuilt && /\.(pot|json)$/.test(path) && source.startsWith(paths.languages + sep));
}

/** The kinds of text besides PHP and CSS. */
const OTHER_TEXT = 'twig js mjs json txt md html xml svg po pot';

/** In PHP that does not parse, the comments cannot be told from the code. */
const codeOf = (file: CheckedFile): string => (isPhp(file) && !file.php() ? '' : file.code());

/** What people may read, at the offsets of `text()`. Of PHP, that is its strings and its HTML. */
export function proseOf(file: CheckedFile): string {
	const syntax = file.php();
	if (!syntax) return codeOf(file);
	const { text, visits } = syntax;
	const blank = (code: string): string => code.replace(/[^\r\n]+/g, (line) => ' '.repeat(line.length));
	const ranges = visits.flatMap(({ node }) =>
		php.is(node, 'string', 'inline', 'nowdoc') && node.loc
			? [[node.loc.start.offset, node.loc.end.offset] as const]
			: [],
	);
	let [prose, done] = ['', 0];
	for (const [start, end] of ranges.sort(([a], [b]) => a - b)) {
		if (start < done || end <= start) continue;
		prose += blank(text.slice(done, start)) + text.slice(start, end);
		done = end;
	}
	return (prose + blank(text.slice(done))).slice(text.length - file.text().length);
}

export function reportWords({ file, report }: FileContext, matches: Iterable<RegExpExecArray>, reason: string): void {
	for (const { 0: quote, index } of [...matches].slice(0, MOST_MATCHES))
		report({ quote, message: `"${quote}" ${reason}.`, ...positionAt(file.text(), index) });
}

export const cdn: Check = {
	description: 'The hosts of Bootstrap, Font Awesome, jQuery, Cloudflare and other CDNs, in PHP or CSS.',
	hint: 'Ship the file with the theme: install it from npm and import it, or put it in assets/static/.',
	filter: ownFiles('php css'),
	eachFile(context) {
		const hosts =
			/\b(?:(?:maxcdn|netdna|stackpath)\.bootstrapcdn\.com|kit\.fontawesome\.com|googlecode\.com\/svn|oss\.maxcdn\.com|code\.jquery\.com|(?:aspnetcdn|cloudflare|keycdn|pxgcdn|vimeocdn)\.com)\b/gi;
		reportWords(context, codeOf(context.file).matchAll(hosts), 'is a CDN, and a theme may not load files from one');
	},
};

export const nonGplSource: Check = {
	description: 'Unsplash, Pixabay, Freepik and similar sources, named outside PHP and CSS.',
	hint: 'Use pictures and icons under the GPL or a compatible licence, such as CC0.',
	filter: ownFiles(OTHER_TEXT),
	eachFile(context) {
		const sources =
			/\b(?:unsplash\.com|pixabay|freeimages|photopin|vecteezy|splitshire|freepik|flaticon|pikwizard|stock\.adobe|elements\.envato|undraw\.co)\b/gi;
		reportWords(
			context,
			context.file.text().matchAll(sources),
			'offers its files under a licence that does not fit the GPL',
		);
	},
};

export const advertising: Check = {
	description: 'Google advertising and search ids, and affiliate markers.',
	hint: 'Remove it. A theme may not carry its own advertising or affiliate ids.',
	filter: ownFiles(`php ${OTHER_TEXT}`),
	eachFile(context) {
		const code = codeOf(context.file);
		reportWords(
			context,
			code.matchAll(/\bpub-\d{16}|\bcx=\d{21}:\w{10}/gi),
			"is an id for Google's advertising or search",
		);
		const markers = /sharea?sale|affiliate_id|elementor_partner_id|wpbeaverbuilder\.com\S{0,80}fla=/gi;
		if (isPhp(context.file)) reportWords(context, code.matchAll(markers), 'marks an affiliate link');
	},
};

function misspellings(prose: string): RegExpExecArray[] {
	const word = /(?<![\w./\\@#$=-])word ?press(?![\w/\\=-]|[.:]\w)/gi;
	return [...prose.matchAll(word)].filter(({ 0: spelt, index }) => {
		const before = prose.slice(Math.max(0, index - 200), index);
		if (spelt === 'WordPress' || /\s[\w-]+=(?:"[^"<>]*|'[^'<>]*)$/.test(before)) return false;
		// Alone and in one case, it is a key or a slug. Only among other words is it the name.
		const isInSentence = /\p{L} $/u.test(before) || /^ \p{L}/u.test(prose.slice(index + spelt.length).slice(0, 2));
		return isInSentence || !/^(wordpress|WORDPRESS)$/.test(spelt);
	});
}

export const spelling: Check = {
	description: '"WordPress" spelt otherwise, apart from addresses, identifiers, attributes and comments.',
	hint: 'Write "WordPress".',
	filter: ownFiles(`php css ${OTHER_TEXT}`),
	eachFile: (context) => reportWords(context, misspellings(proseOf(context.file)), 'is not how the name is spelt'),
};

export const underscores: Check = {
	description: 'The address, readme or footer credit of the Underscores starter. Classic themes only.',
	hint: 'Replace it with words and links of your own.',
	filter: ({ path, isThirdParty }) => /^footer\.php$|\.(txt|md)$/i.test(path) && !isThirdParty,
	eachFile(context) {
		const { file, release } = context;
		if (release.isBlockTheme) return;
		const words = isPhp(file) ? /\bunderscores\.me\b/gi : /starter theme called (?:`|<code>)_s\b/g;
		reportWords(context, proseOf(file).matchAll(words), 'is left over from the Underscores starter');
	},
	run(context) {
		for (const field of context.release.isBlockTheme ? [] : ['Theme URI', 'Author URI']) {
			if (/\bunderscores\.me\b/i.test(context.header(field) ?? ''))
				reportField(context, field, `The "${field}" is left over from the Underscores starter.`);
		}
	},
};

export const lineEndings: Check = {
	description: 'CRLF and LF in one `.php`, `.css`, `.js` or `.txt` file.',
	hint: 'Save the file with one kind of line ending.',
	filter: ownFiles('php css js txt'),
	eachFile({ file, report }) {
		const text = file.text();
		const [crlf, lf] = [text.indexOf('\r\n'), text.search(/(?<!\r)\n/)];
		if (crlf < 0 || lf < 0) return;
		const message = `This line ends in ${crlf > lf ? 'CRLF, and those above in LF' : 'LF, and those above in CRLF'}.`;
		report({ message, line: positionAt(text, Math.max(crlf, lf)).line });
	},
};
