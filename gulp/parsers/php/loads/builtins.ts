// What PHP's operators and the path functions of PHP and WordPress make of text that is only partly known.
import path from 'node:path';

/** Stands in a text for a stretch that cannot be known. */
export const GAP = '\uE000';

/** Each stands for the theme's folder or its address: with its parent's behind it, or alone. */
export const [INHERITED, OWN] = ['\uE001', '\uE002'];

type Builtin = (...operands: string[]) => string;

const isKnown = (text: string): boolean => !/[\uE000-\uE002]/.test(text);
const bool = (value: boolean | undefined): string => (value === undefined ? GAP : value ? '1' : '');

export const truthOf = (text: string): boolean | undefined =>
	text.includes(GAP) && !text.replaceAll(GAP, '') ? undefined : text !== '' && text !== '0';

const not = (text = GAP): string => bool(truthOf(text) === undefined ? undefined : !truthOf(text));
const and = (a = GAP, b = GAP): string =>
	truthOf(a) === false || truthOf(b) === false ? '' : bool(truthOf(a) && truthOf(b));
const equal = (a = GAP, b = GAP): string => bool(isKnown(a + b) ? a === b : undefined);
const unslashed = (text = GAP): string => text.replace(/[/\\]+$/, '');
const inTheme = (file = ''): string => (file ? `${INHERITED}/${file.replace(/^\/+/, '')}` : INHERITED);

function dirname(text = GAP, levels = '1'): string {
	if (text.includes(GAP) || !/^[1-9]$/.test(levels)) return GAP;
	const folder = path.posix.dirname(text);
	// Above the theme there is nothing that we know.
	if (folder === '.' && !isKnown(text)) return GAP;
	return levels === '1' ? folder : dirname(folder, String(Number(levels) - 1));
}

function sprintf(format = GAP, ...values: string[]): string {
	let next = 0;
	return format.replace(/%(?:(\d+)\$)?([^a-z%]*[a-z%])/gi, (_, number: string | undefined, type: string) => {
		if (type === '%') return '%';
		const value = values[number ? Number(number) - 1 : next++];
		return type === 's' ? (value ?? GAP) : GAP;
	});
}

const trimmed =
	(start: boolean, end: boolean): Builtin =>
	(text = GAP, signs = ' \t\r\n') => {
		let [from, to] = [0, text.length];
		while (start && from < to && signs.includes(text.charAt(from))) from++;
		while (end && from < to && signs.includes(text.charAt(to - 1))) to--;
		return isKnown(signs) ? text.slice(from, to) : GAP;
	};

/** A template's two names, of which WordPress takes the first that exists. */
const template = (slug = GAP, name = ''): string =>
	[...(name ? [`${slug}-${name}`] : []), slug].map((file) => inTheme(`${file}.php`)).join(' ');

const several = (names: string, builtin: Builtin): [string, Builtin][] =>
	names.split(' ').map((name) => [name, builtin]);

export const BUILTINS: ReadonlyMap<string, Builtin> = new Map([
	...several('.', (...parts) => parts.join('')),
	...several('! empty', not),
	...several('&& and', and),
	...several('|| or', (a, b) => not(and(not(a), not(b)))),
	...several('== ===', equal),
	...several('!= !==', (a, b) => not(equal(a, b))),
	...several('defined', (name) => (name === 'ABSPATH' || name === 'WPINC' ? '1' : GAP)),
	...several('get_template_directory get_template_directory_uri', () => INHERITED),
	...several('get_stylesheet_directory get_stylesheet_directory_uri', () => OWN),
	...several('get_stylesheet_uri', () => `${OWN}/style.css`),
	...several('get_theme_file_uri get_theme_file_path get_parent_theme_file_uri get_parent_theme_file_path', inTheme),
	...several('esc_url esc_url_raw esc_attr esc_html wp_normalize_path set_url_scheme', (text = GAP) => text),
	...several('trailingslashit', (text) => `${unslashed(text)}/`),
	...several('untrailingslashit', unslashed),
	...several('plugin_dir_path', (file) => `${dirname(file)}/`),
	...several('path_join', (folder, file = GAP) => (isKnown(file) ? `${unslashed(folder)}/${file}` : GAP)),
	...several('dirname', dirname),
	...several('sprintf', sprintf),
	...several('(extension)', (file = GAP) => /\.(\w+)$/.exec(file)?.[1] ?? GAP),
	...several('strtolower', (text = GAP) => text.toLowerCase()),
	...several('trim', trimmed(true, true)),
	...several('ltrim', trimmed(true, false)),
	...several('rtrim', trimmed(false, true)),
	...several('str_replace', (from = GAP, to = GAP, text = GAP) =>
		from && isKnown(from) ? text.split(from).join(to) : GAP,
	),
	...several('(template)', template),
	...several('(in-theme)', (file = GAP) => (/^(\w+:)?\/\/|^[\uE000-\uE002]/.test(file) ? file : inTheme(file))),
]);
