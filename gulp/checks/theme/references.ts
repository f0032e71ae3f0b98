import { unescape } from 'node:querystring';
import type { Load, Loads } from '../../parsers/php/loads/loads.ts';
import type { Release } from '../../release/release-file.ts';
import type { ThemeFacts, ThemeInfo } from '../facts.ts';
import type { Finding } from '../rules.ts';

const twinOf = ({ files }: Release, missing: string): string | undefined =>
	files.find(({ path }) => path.toLowerCase() === missing.toLowerCase())?.path;

function hintFor(release: Release, missing: string): string | undefined {
	const excluded = release.leftOut.find(
		({ path }) => path === missing || (path.endsWith('/') && missing.startsWith(path)),
	);
	if (excluded) return `It is left out (${excluded.reason.replace(/\.$/, '')}). export.filesToCopy can make it ship.`;
	const twin = twinOf(release, missing);
	return twin && `Did you mean "${twin}"? On most servers, upper and lower case differ.`;
}

/** The paths that files spell out, or that the PHP puts together, must be in the zip. */
export function checkReferences(
	release: Release,
	facts: ThemeFacts,
	{ loads }: Loads,
	{ parent }: ThemeInfo,
): Finding[] {
	const shipped = new Set(release.files.map(({ path }) => path));
	const hasStart = (start: string): boolean => release.files.some(({ path }) => path.startsWith(start));
	const isThere = (target: string): boolean =>
		shipped.has(target) ||
		shipped.has(unescape(target)) ||
		// Outside the theme, a folder with a dot in its name, or a name that is only partly known.
		target.startsWith('../') ||
		hasStart(target.includes('*') ? target.slice(0, target.indexOf('*')) : `${target}/`);

	function missingOf({ kind, paths, optional, inherited }: Load): string[] {
		const absent = paths.filter((path) => !isThere(path));
		const known = absent.filter((path) => !path.includes('*'));
		// A name in another case works on the author's machine, and is passed over in silence on the server.
		const misspelt = known.filter((path) => twinOf(release, path));
		if (kind === 'block') return [];
		if (optional || (parent && inherited)) return misspelt;
		if (kind === 'template')
			return absent.length === paths.length && misspelt.length === 0 ? known.slice(0, 1) : misspelt;
		// What is only mentioned may be the start of a name, such as "app.min".
		return kind === 'path' ? known.filter((path) => !hasStart(`${path}.`)) : known;
	}

	const missing = (target: string, place: Partial<Finding>, isFatal = false): Finding => ({
		rule: isFatal ? 'missing-include' : 'missing-file',
		message: `${target} is not in the zip${isFatal ? ', and no page will load without it' : ''}.`,
		hint: hintFor(release, target),
		...place,
	});
	const findings = [
		...[...facts].flatMap(([file, { references = [] }]) =>
			references
				.filter(({ path, inherited }) => !(parent && inherited) && !isThere(path))
				.map(({ path, line, column, quote }) => missing(path, { path: file, line, column, quote })),
		),
		...loads.flatMap((load) => {
			const { file: path, line, column } = load.namedAt;
			const isFatal = load.kind === 'require' && load.always && !(parent && load.inherited);
			return missingOf(load).map((target) => missing(target, { path, line, column }, isFatal));
		}),
	];
	if (!shipped.has('functions.php') && release.leftOut.some(({ path }) => path === 'functions.php')) {
		const message = 'functions.php is not in the zip, so nothing that it sets up or declares will exist.';
		findings.push(missing('functions.php', { path: 'functions.php', message }, true));
	}
	return [...new Map(findings.map((finding) => [JSON.stringify(finding), finding])).values()];
}

/** A file that is loaded before the headers are sent must print nothing. */
export function checkOutput(facts: ThemeFacts, { loads }: Loads): Finding[] {
	const early = new Set(['functions.php']);
	const includes = loads.filter(({ kind, atTop, always }) => /^(require|include)$/.test(kind) && (atTop || always));
	for (const from of early)
		for (const { file, paths } of includes) if (file === from) paths.forEach((path) => early.add(path));
	const message = 'PHP prints this white space before the headers, which breaks redirects, feeds and logging in.';
	return [...facts].flatMap(([path, { blankOutput: blank }]): Finding[] =>
		blank && (early.has(path) || blank.isClassFile) ? [{ rule: 'stray-output', path, line: blank.line, message }] : [],
	);
}
