// The paths that files spell out, or that the PHP puts together, must be in the zip.
import path from 'node:path';
import { unescape } from 'node:querystring';
import type { CheckedFile, Finding } from '../../config/extension-types.ts';
import type { Project } from '../../config/project.ts';
import { positionAt } from '../../disk/diagnostic.ts';
import { strictValue } from '../../disk/json.ts';
import { readObject } from '../../migrate/file-index.ts';
import { endsIn } from '../../migrate/loaded-files.ts';
import { cssAddresses } from '../../parsers/css.ts';
import type { Load } from '../../parsers/php/loads/loads.ts';
import { ownersOf } from '../../pipelines/entries/sources.ts';
import type { Release } from '../../release/release-file.ts';
import type { CoreCheck, CoreContext } from '../core-check.ts';
import { isGlobalStyles } from './theme.ts';
import { unbuiltIn } from './unbuilt.ts';

/** A path in the theme that a stylesheet or theme.json spells out. */
interface Reference extends Pick<Finding, 'line' | 'column' | 'quote'> {
	target: string;
	/** A child theme may leave this file to its parent. */
	inherited?: boolean;
}

/** The files that a stylesheet asks for by a relative address in `url()`. */
function stylesheetReferences(file: string, css: string): Reference[] {
	const references = new Map<string, Reference>();
	for (const { raw, start } of cssAddresses(css)) {
		const address = raw.replace(/[?#][^]*/, '');
		const opening = /url\(\s*["']?$/i.exec(css.slice(Math.max(0, start - 200), start))?.[0];
		if (!opening || !/\.\w+$/.test(address) || /^([a-z][\w+.-]*:|\/)|\\/i.test(address) || references.has(address))
			continue;
		const target = path.posix.join(path.posix.dirname(file), address);
		references.set(address, {
			target,
			quote: path.posix.basename(address),
			...positionAt(css, start - opening.length),
		});
	}
	return [...references.values()];
}

/** Fonts and background images. `file:./` starts at the top of the theme, in a style variation too. */
const themeReferences = (text: string): Reference[] =>
	[...text.matchAll(/"file:\.\\?\/(?:[^"\\]|\\.)+"/g)].map(({ 0: string, index }) => ({
		target: path.posix.normalize((JSON.parse(string) as string).slice('file:'.length)),
		inherited: true,
		...positionAt(text, index),
	}));

const caseMismatchOf = ({ files }: Release, missing: string): string | undefined =>
	files.find(({ path }) => path.toLowerCase() === missing.toLowerCase())?.path;

function hintFor(release: Release, missing: string): string | undefined {
	const excluded = release.leftOut.find(
		({ path }) => path === missing || (path.endsWith('/') && missing.startsWith(path)),
	);
	if (excluded) return `It is left out (${excluded.reason.replace(/\.$/, '')}). export.filesToCopy can make it ship.`;
	const other = caseMismatchOf(release, missing);
	return other && `Did you mean "${other}"? On most servers, upper and lower case differ.`;
}

/** Tells whether a path ships, as far as that can be known. */
function shipsIn({ files }: Release): (target: string) => boolean {
	const shipped = new Set(files.map((file) => file.path));
	return (target) =>
		shipped.has(target) ||
		shipped.has(unescape(target)) ||
		// Outside the theme, a folder with a dot in its name, or a name that is only partly known.
		target.startsWith('../') ||
		hasStart(files, target.includes('*') ? target.slice(0, target.indexOf('*')) : `${target}/`);
}

const hasStart = (files: Release['files'], start: string): boolean => files.some((file) => file.path.startsWith(start));

/** What the PHP loads in vain: either what every request requires, or all the rest. */
async function missingLoads(context: CoreContext, fatal: boolean): Promise<Finding[]> {
	const {
		prepared,
		release: { parent },
		loads,
	} = context;
	const { explained, kept, index } = await unbuiltIn(context);
	const isThere = shipsIn(prepared);
	// The PHP looks such a name up, and loads the hashed file that it finds.
	const keys = kept ? [...Object.keys(readObject(index, kept.manifest)), ...kept.sources] : [];

	function missingOf({ kind, optional, inherited, ...load }: Load): string[] {
		const paths = load.paths.filter((name) => !explained.has(name) && !keys.some((key) => endsIn(name, key)));
		const absent = paths.filter((path) => !isThere(path));
		const known = absent.filter((path) => !path.includes('*'));
		// A name in another case works on the author's machine, and is passed over in silence on the server.
		const misspelt = known.filter((path) => caseMismatchOf(prepared, path));
		if (kind === 'block') return [];
		if (optional || (parent && inherited)) return misspelt;
		if (kind === 'template')
			return absent.length === paths.length && misspelt.length === 0 ? known.slice(0, 1) : misspelt;
		// What is only mentioned may be the start of a name, such as "app.min".
		return kind === 'path' ? known.filter((path) => !hasStart(prepared.files, `${path}.`)) : known;
	}

	return loads.loads
		.filter((load) => fatal === Boolean(load.kind === 'require' && load.always && !(parent && load.inherited)))
		.flatMap((load) =>
			missingOf(load).map((target) => ({
				file: load.namedAt.file,
				line: load.namedAt.line,
				column: load.namedAt.column,
				message: `${target} is not in the zip${fatal ? ', and no page will load without it' : ''}.`,
				hint: hintFor(prepared, target),
			})),
		);
}

/** One line may be reached in several ways, and each would count towards the most that are shown. */
const distinct = (findings: Finding[]): Finding[] => [
	...new Map(findings.map((one) => [JSON.stringify(one), one])).values(),
];

export const missingInclude: CoreCheck = {
	description: 'An excluded `functions.php`, or a missing file that every request requires.',
	severity: 'error',
	hint: 'Correct the path, or put the line between "// @dev-only:start" and "// @dev-only:end".',
	async run(context) {
		const { prepared, report } = context;
		distinct(await missingLoads(context, true)).forEach(report);
		if (context.project.kind === 'plugin') return;
		const file = 'functions.php';
		if (prepared.files.some((one) => one.path === file) || !prepared.leftOut.some((one) => one.path === file)) return;
		const message = `${file} is not in the zip, so nothing that it sets up or declares will exist.`;
		report({ file, message, hint: hintFor(prepared, file) });
	},
};

/** An address in a source that ships is for the build to resolve, and may lead into an npm package. */
const isStyleSource = ({ source, isBuilt }: CheckedFile, project: Project): boolean =>
	!isBuilt && ownersOf(project, source).some(({ type }) => type === 'styles');

export const missingFile: CoreCheck<Reference[]> = {
	description: 'A [path](reference/checks.md#paths) that is not in the zip.',
	hint: 'Correct the path. On most servers, upper and lower case differ.',
	filter: (file, project) =>
		isGlobalStyles(file) || (/\.css$/i.test(file.path) && !file.isThirdParty && !isStyleSource(file, project)),
	eachFile({ file, release }) {
		if (!isGlobalStyles(file)) return stylesheetReferences(file.path, file.text());
		const isRead = isGlobalStyles(file, release.isBlockTheme) && !file.decoded().bom && strictValue(file.text());
		return isRead ? themeReferences(file.text()) : [];
	},
	async run(context) {
		const { prepared, release, results, report } = context;
		const { parts } = await unbuiltIn(context);
		const isThere = shipsIn(prepared);
		for (const [file, references] of results) {
			for (const { target, inherited, ...position } of parts.includes(file) ? [] : references) {
				if ((release.parent && inherited) || isThere(target)) continue;
				report({ file, ...position, message: `${target} is not in the zip.`, hint: hintFor(prepared, target) });
			}
		}
		distinct(await missingLoads(context, false)).forEach(report);
	},
};

export const childThemePath: CoreCheck = {
	kind: 'theme',
	description: 'A theme with no parent that finds a file of its own through `get_stylesheet_directory()` or `…_uri()`.',
	warnsUnder: { edition: 2, profile: 'directory' },
	hint: 'Use get_theme_file_uri() or get_theme_file_path(), which look in the child and then in this theme.',
	run({ project, prepared, release, loads, report }) {
		if (release.parent) return;
		const isThere = shipsIn(prepared);
		const findings = loads.loads.flatMap(({ ofActiveTheme, optional, paths, namedAt }) => {
			// Every child has a header file.
			const target = ofActiveTheme && !optional && paths.find((one) => one !== project.header.name && isThere(one));
			const message = `Under a child theme, ${target} is looked for in the child's folder, and is not found.`;
			return target && !target.startsWith('../') ? { ...namedAt, message } : [];
		});
		distinct(findings).forEach(report);
	},
};
