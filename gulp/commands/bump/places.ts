// Where a project states the theme's version.
import { readFileSync } from 'node:fs';
import path from 'node:path';
import { projectField } from '../../config/header.ts';
import { positionAt, UserError } from '../../disk/diagnostic.ts';
import { type KeyPath, parseJson } from '../../disk/json.ts';
import { isFile } from '../../disk/paths.ts';
import { readText } from '../../disk/text.ts';
import { walk } from '../../disk/walk.ts';
import type { Run } from '../../engine/run.ts';
import { isSigned } from '../../engine/signature.ts';
import { isNeverSource } from '../../engine/user-files.ts';
import { fieldPattern, lineUnder } from '../../release/rename/header.ts';

export interface Place {
	file: string;
	/** The version's offset in the file's text. */
	start: number;
	stated: string;
	isNpm?: boolean;
	/** What has to be written before the version, where the header lacks the field. */
	label?: string;
}

/** For a match whose groups are a label, the gap after it and the value. */
const placeOf = (file: string, match: RegExpExecArray, offset = 0): Place => ({
	file,
	start: offset + match.index + match.slice(1, 3).join('').length,
	stated: match[3] ?? '',
});

/** The user's files with one of some extensions, in the theme and in the sources of its styles. */
export function ownFiles(run: Run, extensions: RegExp): string[] {
	const { paths, pipelines } = run.project;
	const files = new Set<string>();
	for (const top of [paths.theme, ...pipelines.filter(({ type }) => type === 'styles').map(({ src }) => src)]) {
		walk(top, (found) => {
			if (isNeverSource(run, found) || found.name === 'vendor') return false;
			if (found.kind === 'file' && extensions.test(found.name)) files.add(found.file);
			// Another theme's folder, such as a child's.
			return !isFile(path.join(found.file, 'style.css')) || !isFile(path.join(found.file, 'functions.php'));
		});
	}
	return [...files].filter((file) => !isSigned(file, readFileSync(file, 'utf8')));
}

/** `Version: #{$version}` leads to the variable. */
function declarationOf(place: Place, sheets: string[]): Place {
	const [, variable] = /^#\{(?:[\w-]+\.)?\$([\w-]+)\}$/.exec(place.stated) ?? [];
	const pattern = new RegExp(String.raw`^(\s*\$${variable}\s*:)(\s*["']?)(\d[\w.+-]*)`, 'm');
	const found = [place.file, ...sheets.filter((file) => file !== place.file)].flatMap((file) => {
		const match = variable && pattern.exec(readText(file));
		return match ? placeOf(file, match) : [];
	});
	if (found[0] && (found.length === 1 || found[0].file === place.file)) return found[0];
	const position = positionAt(readText(place.file), place.start);
	const hint = 'Write the version itself here, or take it from one Sass variable.';
	throw new UserError({ file: place.file, ...position, message: 'Cannot tell where this version comes from.', hint });
}

/** style.css unless we build it, and each stylesheet that repeats its header, as a Sass source or an older twin does. */
function inHeaders(run: Run): Place[] {
	const sheets = ownFiles(run, /\.(p?css|s[ac]ss|less|styl)$/i);
	const name = projectField(run.project, 'Theme Name');
	return sheets.flatMap((file): Place[] => {
		// Sass and minifiers keep a comment that starts with "!".
		const text = readText(file).replaceAll('/*!', '/* ');
		const start = fieldPattern('Theme Name').exec(text);
		if (!start?.[3] || (name && start[3] !== name && !start[3].includes('#{'))) return [];
		const from = Math.max(text.lastIndexOf('/*', start.index + 1), 0);
		const header = text.slice(from).split('*/')[0] ?? '';
		const version = fieldPattern('Version').exec(header);
		if (version) {
			const place = placeOf(file, version, from);
			return [/[#@]\{/.test(place.stated) ? declarationOf(place, sheets) : place];
		}
		return [{ file, start: start.index + start[0].length, stated: '', label: lineUnder(start[0], text, 'Version') }];
	});
}

/** Only above the first section, since a changelog names old versions. "trunk" is no version. */
function inReadme(file: string): Place[] {
	const head = isFile(file) ? (readText(file).split(/^==[^=]/m)[0] ?? '') : '';
	const places = [...head.matchAll(new RegExp(fieldPattern('(?:Stable tag|Version)'), 'gim'))].map((match) =>
		placeOf(file, match),
	);
	return places.filter(({ stated }) => /^v?\d/.test(stated));
}

async function inJson(file: string, keyPaths: KeyPath[], isNpm?: boolean): Promise<Place[]> {
	if (!isFile(file)) return [];
	const text = readText(file);
	await parseJson(text, file);
	const { parseTree, findNodeAtLocation } = await import('jsonc-parser');
	const tree = parseTree(text, [], { allowTrailingComma: true });
	return keyPaths.flatMap((keys) => {
		const node = tree && findNodeAtLocation(tree, keys);
		if (node?.type !== 'string' || !node.value) return [];
		return { file, start: node.offset + 1, stated: text.slice(node.offset + 1, node.offset + node.length - 1), isNpm };
	});
}

/** The one that decides the zip's version comes first. */
export async function findPlaces(run: Run): Promise<Place[]> {
	const { paths, config, configFiles, wpRig } = run.project;
	// WP Rig's defaults hold a version that means "none".
	const configs = config.theme.version ? configFiles.slice(Number(wpRig)).reverse() : [];
	const inConfig = await Promise.all(configs.map((file) => inJson(file, [['theme', 'version']])));
	const headers = inHeaders(run);
	const isMain = ({ file }: Place): number => Number(file === path.join(paths.theme, 'style.css'));
	if (headers.length === 0 && configs.length === 0) {
		throw new UserError({ file: path.join(paths.theme, 'style.css'), message: 'Found no source for this header.' });
	}
	const manifests = [...new Set([paths.root, paths.theme])].flatMap((folder) =>
		['package.json', 'package-lock.json', 'npm-shrinkwrap.json', 'composer.json'].map((name) =>
			inJson(path.join(folder, name), [['version'], ['packages', '', 'version']], name !== 'composer.json'),
		),
	);
	const places = [
		...inConfig.flat(),
		...headers.sort((a, b) => isMain(b) - isMain(a)),
		...(['readme.txt', 'README.txt']
			.map((name) => inReadme(path.join(paths.theme, name)))
			.find(({ length }) => length) ?? []),
		...(await Promise.all(manifests)).flat(),
	];
	return [...new Map(places.map((place) => [`${place.file}:${place.start}`, place])).values()];
}
