// The paths that a PHP file seems to read. It is lexical, since every PHP file of every package goes through it.

export type NamedPath = [path: string, line: number];

const TOKEN =
	/\/\*[^]*?\*\/|(?:\/\/|#(?!\[))[^\n]*?(?=\?>|\n|$)|\?>[^]*?(?:<\?|$)|'(?:\\[^]|[^'\\])*'|"(?:\\[^]|[^"\\])*"/g;

/** A file's name at the end of a string, after any variable. */
const PATH = /^['"](?:.*(?:\}|\$\w+(?:->\w+)*|%s)(?=\/))?([\p{L}\d_ .@+/-]*[./][\p{L}\d_.@+-]+)['"]$/u;

/** The string is joined to something, included, assigned, or given to a call: it is not one of a list of names. */
const IS_USED = /(?:\.|=>?|\b(?:require|include)(?:_once)?|\breturn|(?<!\barray\s*)\(|\bdefine\s*\([^,]*,)\s*$/i;

/** It lies outside the theme, or is only looked for, compared, written or deleted. */
const IS_NOT_READ =
	/\b(?:ABSPATH|WPINC|WP_(?:CONTENT|PLUGIN|LANG)_DIR|WPMU_PLUGIN_DIR|get_home_path|\w*upload\w*|basedir)\b|[=!]=\s*$|\b(?:file_exists|is_(?:file|readable|writable|dir)|file_put_contents|put_contents|error_log|unlink|touch|_[_enx]|esc_\w+_[_ex])\s*\((?:[^()]|\([^()]*\))*(?:\([^()]*)?$/;

export function namedPaths(php: string): NamedPath[] {
	const start = php.indexOf('<?');
	const found: NamedPath[] = [];
	let [statement, end, line, counted] = ['', start, 1, 0];
	for (const { 0: token, index } of start < 0 ? [] : php.slice(start).matchAll(TOKEN)) {
		const at = start + index;
		statement = (statement + php.slice(end, at)).slice(-200).replace(/^[^]*[;{}]/, '');
		end = at + token.length;
		if (!/^['"]/.test(token)) continue;
		const name = token.length < 300 ? PATH.exec(token)?.[1] : undefined;
		if (name && IS_USED.test(statement) && !IS_NOT_READ.test(statement)) {
			line += php.slice(counted, at).split('\n').length - 1;
			counted = at;
			found.push([name, line]);
		}
		statement += token.includes('basedir') ? 'basedir' : "''";
	}
	return found;
}
