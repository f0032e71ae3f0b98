// The rules that are about words, in any kind of file.
import path from 'node:path';
import { positionAt } from '../disk/diagnostic.ts';
import type { FileReference, ThemeInfo } from './facts.ts';
import { type Finding, MOST_SHOWN, type RuleName } from './rules.ts';

/** One file three times, with the same offsets: whole, without its comments, and with only what people may read. */
export type Views = Record<'text' | 'code' | 'prose', string>;

interface Search {
	rule: RuleName;
	files: RegExp;
	view: keyof Views;
	pattern: RegExp;
	/** What follows the quoted words in the message. */
	fault: string;
}

const NOT_CSS = /(?<!\.css)$/;

const SEARCHES: Search[] = [
	{
		rule: 'cdn',
		files: /\.(php|css)$/,
		view: 'code',
		pattern:
			/\b(?:(?:maxcdn|netdna|stackpath)\.bootstrapcdn\.com|kit\.fontawesome\.com|googlecode\.com\/svn|oss\.maxcdn\.com|code\.jquery\.com|(?:aspnetcdn|cloudflare|keycdn|pxgcdn|vimeocdn)\.com)\b/gi,
		fault: 'is a CDN, and a theme may not load files from one',
	},
	{
		rule: 'non-gpl-source',
		files: /(?<!\.php|\.css)$/,
		view: 'text',
		pattern:
			/\b(?:unsplash\.com|pixabay|freeimages|photopin|vecteezy|splitshire|freepik|flaticon|pikwizard|stock\.adobe|elements\.envato|undraw\.co)\b/gi,
		fault: 'offers its files under a licence that does not fit the GPL',
	},
	{
		rule: 'advertising',
		files: NOT_CSS,
		view: 'code',
		pattern: /\bpub-\d{16}|\bcx=\d{21}:\w{10}/gi,
		fault: "is an id for Google's advertising or search",
	},
	{
		rule: 'advertising',
		files: /\.php$/,
		view: 'code',
		pattern: /sharea?sale|affiliate_id|elementor_partner_id|wpbeaverbuilder\.com\S{0,80}fla=/gi,
		fault: 'marks an affiliate link',
	},
	{
		rule: 'malware',
		files: NOT_CSS,
		view: 'code',
		pattern: /\bwshell\.php|ShellBOT|\buname -a\b|\bwp_class_support|<\?php \$[a-zA-Z]*='as';/g,
		fault: 'is known from code that takes over sites',
	},
	{
		rule: 'plugin-territory',
		files: /\.php$/,
		view: 'prose',
		pattern: /\bregisterBlockType(?=\s*\()/g,
		fault: 'adds a block, which is the work of a plugin',
	},
	{
		rule: 'underscores',
		files: /^footer\.php$/,
		view: 'prose',
		pattern: /\bunderscores\.me\b/gi,
		fault: 'is left over from the Underscores starter',
	},
	{
		rule: 'underscores',
		files: /\.(txt|md)$/,
		view: 'text',
		pattern: /starter theme called (?:`|<code>)_s\b/g,
		fault: 'is left over from the Underscores starter',
	},
];

/** Spaces in place of everything but the line breaks, so that positions hold. */
export const blank = (text: string): string => text.replace(/[^\r\n]+/g, (line) => ' '.repeat(line.length));

export const withoutBlockComments = (text: string): string =>
	text.replace(/"(?:[^"\\\n]|\\.){0,2000}"|'(?:[^'\\\n]|\\.){0,2000}'|\/\*[^]*?(?:\*\/|$)/g, (token) =>
		token.startsWith('/') ? blank(token) : token,
	);

const quoting = (rule: RuleName, text: string, matches: RegExpExecArray[], fault: string): Finding[] =>
	matches.slice(0, MOST_SHOWN + 1).map(({ 0: quote, index }) => ({
		rule,
		quote,
		message: `"${quote}" ${fault}.`,
		...positionAt(text, index),
	}));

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

function deadThemeFolders(code: string, { slug, parent, devFolders }: ThemeInfo): RegExpExecArray[] {
	return [...code.matchAll(/\bthemes\\?\/([^\s/\\'"<>(){}$%*]+)(?:\\?\/|(?=['"]))/g)].filter(
		({ 1: folder = '', index }) => {
			const address = /[^\s'"(]*$/.exec(code.slice(Math.max(0, index - 200), index))?.[0] ?? '';
			if (folder === slug || folder === parent || /\b(wordpress|w)\.org\b/.test(address)) return false;
			return devFolders.includes(folder) || /^[./\\]*wp-content\\?\/$/.test(address);
		},
	);
}

function mixedLineEndings(text: string): Finding[] {
	const [crlf, lf] = [text.indexOf('\r\n'), text.search(/(?<!\r)\n/)];
	if (crlf < 0 || lf < 0) return [];
	const message = `This line ends in ${crlf > lf ? 'CRLF, and those above in LF' : 'LF, and those above in CRLF'}.`;
	return [{ rule: 'line-endings', message, line: positionAt(text, Math.max(crlf, lf)).line }];
}

export function checkText(file: string, views: Views, traits: ThemeInfo): Finding[] {
	const { text, code, prose } = views;
	const name = file.toLowerCase();
	const folders = /\.(txt|md|pot?)$/.test(name) ? [] : deadThemeFolders(code, traits);
	return [
		...SEARCHES.filter(({ files }) => files.test(name)).flatMap(({ rule, view, pattern, fault }) =>
			quoting(rule, text, [...views[view].matchAll(pattern)], fault),
		),
		...quoting('spelling', text, misspellings(prose), 'is not how the name is spelt'),
		...quoting('theme-folder', text, folders, `will be dead in the release, whose folder is "${traits.slug}"`),
		...(/\.(php|css|js|txt)$/.test(name) ? mixedLineEndings(text) : []),
	];
}

/** The files that a stylesheet asks for by a relative address. */
export function stylesheetReferences(file: string, code: string): FileReference[] {
	const tokens = /\burl\(\s*(?:"([^"]*)"|'([^']*)'|([^\s)]*))|"[^"\n]*"|'[^'\n]*'/gi;
	const references = new Map<string, FileReference>();
	for (const match of code.matchAll(tokens)) {
		const address = (match[1] ?? match[2] ?? match[3] ?? '').replace(/[?#][^]*/, '');
		if (!/\.\w+$/.test(address) || /^([a-z][\w+.-]*:|\/)|\\/i.test(address) || references.has(address)) continue;
		const target = path.posix.join(path.posix.dirname(file), address);
		references.set(address, { path: target, quote: path.posix.basename(address), ...positionAt(code, match.index) });
	}
	return [...references.values()];
}
