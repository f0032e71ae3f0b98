// `bump`: works out the next version, and writes it everywhere that the project states its version.
import { readFileSync } from 'node:fs';
import path from 'node:path';
import { HEADER_LENGTH, isThemeFolder, LABELS, projectName } from '../config/header.ts';
import { writeUserFiles } from '../disk/all-or-nothing.ts';
import { type Diagnostic, positionAt, UserError } from '../disk/diagnostic.ts';
import { type KeyPath, parseJson } from '../disk/json.ts';
import { loadCommonJs } from '../disk/packages.ts';
import { isFile, relativePath } from '../disk/paths.ts';
import { decodeText, readText } from '../disk/text.ts';
import { isThirdParty } from '../disk/third-party.ts';
import { walk } from '../disk/walk.ts';
import type { Run } from '../engine/run.ts';
import { isSigned } from '../engine/signature.ts';
import { isNeverSource } from '../engine/user-files.ts';
import { fieldPattern, lineUnder } from '../release/rename/header.ts';

const NUMBER = String.raw`(?:0|[1-9]\d{0,14})`;
const LABEL = String.raw`[\da-z-]+(?:\.[\da-z-]+)*`;
const VERSION = new RegExp(String.raw`^(${NUMBER}(?:\.${NUMBER}){1,2})(-${LABEL})?(\+${LABEL})?$`, 'i');
const STEPS = ['major', 'minor', 'patch'];

/** npm needs three numbers, while WordPress also accepts two. */
const forNpm = (version: string): string => version.replace(/^\d+\.\d+(?![\d.])/, '$&.0');

/** Raises one of the three numbers. As in npm, a patch or minor step from 1.2.0-beta gives 1.2.0. */
function step(current: string | undefined, size: number): string {
	const [, numbers, prerelease] = /^v?(\d+(?:\.\d+){0,2})(-[^+]+)?(\+.*)?$/.exec(current ?? '') ?? [];
	if (!numbers) {
		const message = current ? `Cannot count on from the version "${current}".` : 'The theme states no version yet.';
		throw new UserError({ message, hint: 'Give a version, as in --to 1.2.0.' });
	}
	const parts = `${numbers}.0.0`.split('.').slice(0, 3).map(Number);
	if (prerelease && parts.slice(size + 1).every((part) => part === 0)) return parts.join('.');
	return parts.map((part, index) => (index < size ? part : index === size ? part + 1 : 0)).join('.');
}

/** The version that `--to` asks for. */
export function nextVersion(to: string | undefined, current: string | undefined): string {
	const hint = 'Give one such as --to 1.2.0 or 2.0.0-beta.1, or --to major, minor or patch.';
	if (!to) throw new UserError({ message: 'bump needs a version.', hint });
	if (STEPS.includes(to)) return step(current, STEPS.indexOf(to));
	const version = to.replace(/^v(?=\d)/, '');
	if (!VERSION.test(version)) throw new UserError({ message: `"${to}" is not a version.`, hint });
	return version;
}

/** Compares the numbers only, and ignores a prerelease label. */
const isLower = (version: string, than: string): boolean =>
	forNpm(version)
		.replace(/[-+].*/, '')
		.localeCompare(forNpm(than).replace(/[-+].*/, ''), 'en', { numeric: true }) < 0;

/** One spot in a file where the version is written. */
interface VersionField {
	file: string;
	/** The version's offset in the file's text. */
	start: number;
	stated: string;
	isNpm?: boolean;
	/** The text to write before the version, if the header has no Version field yet. */
	label?: string;
}

/** The field in a match whose three groups are a label, the space after it, and the version. */
const fieldOf = (file: string, match: RegExpExecArray, offset = 0): VersionField => ({
	file,
	start: offset + match.index + match.slice(1, 3).join('').length,
	stated: match[3] ?? '',
});

/** The user's own files with these extensions, in the theme and in the style pipelines' source folders. */
function ownFiles(run: Run, extensions: RegExp): string[] {
	const { paths, pipelines } = run.project;
	const files = new Set<string>();
	for (const top of [paths.theme, ...pipelines.filter(({ type }) => type === 'styles').map(({ src }) => src)]) {
		walk(top, (found) => {
			if (isNeverSource(run, found) || isThirdParty(found.name)) return false;
			if (found.kind === 'file' && extensions.test(found.name)) files.add(found.file);
			// Skip the folder of another theme, such as a child.
			return !isThemeFolder(found.file) || !isFile(path.join(found.file, 'functions.php'));
		});
	}
	return [...files].filter((file) => !isSigned(file, readFileSync(file, 'utf8')));
}

/** Follows `Version: #{$version}` to the declaration of that Sass variable. */
function declarationOf(field: VersionField, sheets: string[]): VersionField {
	const [, variable] = /^#\{(?:[\w-]+\.)?\$([\w-]+)\}$/.exec(field.stated) ?? [];
	const pattern = new RegExp(String.raw`^(\s*\$${variable}\s*:)(\s*["']?)(\d[\w.+-]*)`, 'm');
	const found = [field.file, ...sheets.filter((file) => file !== field.file)].flatMap((file) => {
		const match = variable && pattern.exec(readText(file));
		return match ? fieldOf(file, match) : [];
	});
	if (found[0] && (found.length === 1 || found[0].file === field.file)) return found[0];
	const position = positionAt(readText(field.file), field.start);
	const hint = 'Write the version itself here, or take it from one Sass variable.';
	throw new UserError({ file: field.file, ...position, message: 'Cannot tell where this version comes from.', hint });
}

/**
 * The header file, unless it is built, and each stylesheet that repeats the header, such as a Sass source or an RTL
 * copy.
 */
function inHeaders(run: Run): VersionField[] {
	const { kind, header: main } = run.project;
	const sheets = kind === 'plugin' ? [main.file] : ownFiles(run, /\.(p?css|s[ac]ss|less|styl)$/i);
	const name = projectName(run.project);
	return sheets.flatMap((file): VersionField[] => {
		// Sass and minifiers keep a comment that starts with "!".
		const text = readText(file).replaceAll('/*!', '/* ');
		const start = fieldPattern(LABELS[kind].name).exec(text);
		if (!start?.[3] || (name && start[3] !== name && !start[3].includes('#{'))) return [];
		// WordPress finds a plugin's fields in any comment near the top, and they may be in several.
		const from = kind === 'plugin' ? 0 : Math.max(text.lastIndexOf('/*', start.index + 1), 0);
		const header = kind === 'plugin' ? text.slice(0, HEADER_LENGTH) : (text.slice(from).split('*/')[0] ?? '');
		const version = fieldPattern('Version').exec(header);
		if (version) {
			const field = fieldOf(file, version, from);
			return [/[#@]\{/.test(field.stated) ? declarationOf(field, sheets) : field];
		}
		return [{ file, start: start.index + start[0].length, stated: '', label: lineUnder(start[0], text, 'Version') }];
	});
}

/** Reads only the readme's head, since its changelog names old versions. "trunk" is not a version. */
function inReadme(file: string): VersionField[] {
	const head = isFile(file) ? (readText(file).split(/^==[^=]/m)[0] ?? '') : '';
	const fields = [...head.matchAll(new RegExp(fieldPattern('(?:Stable tag|Version)'), 'gim'))].map((match) =>
		fieldOf(file, match),
	);
	return fields.filter(({ stated }) => /^v?\d/.test(stated));
}

async function inJson(file: string, keyPaths: KeyPath[], isNpm?: boolean): Promise<VersionField[]> {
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

/** Every field that states the version. The one that decides the zip's version comes first. */
async function findVersionFields(run: Run): Promise<VersionField[]> {
	const { paths, config, configFiles, wpRig, header } = run.project;
	// WP Rig's defaults hold a version that means "none".
	const configs = config.theme.version ? configFiles.slice(Number(wpRig)).reverse() : [];
	const inConfig = await Promise.all(configs.map((file) => inJson(file, [['theme', 'version']])));
	const headers = inHeaders(run);
	const isMain = ({ file }: VersionField): number => Number(file === header.file);
	if (headers.length === 0 && configs.length === 0) {
		throw new UserError({ file: header.file, message: 'Found no source for this header.' });
	}
	const manifests = [...new Set([paths.root, paths.theme])].flatMap((folder) =>
		['package.json', 'package-lock.json', 'npm-shrinkwrap.json', 'composer.json'].map((name) =>
			inJson(path.join(folder, name), [['version'], ['packages', '', 'version']], name !== 'composer.json'),
		),
	);
	const fields = [
		...inConfig.flat(),
		...headers.sort((a, b) => isMain(b) - isMain(a)),
		...(['readme.txt', 'README.txt']
			.map((name) => inReadme(path.join(paths.theme, name)))
			.find(({ length }) => length) ?? []),
		...(await Promise.all(manifests)).flat(),
	];
	return [...new Map(fields.map((field) => [`${field.file}:${field.start}`, field])).values()];
}

/**
 * A file's bytes with the version in each field. Its encoding, byte-order mark and any invalid bytes stay as they are.
 */
function withVersion(file: string, fields: VersionField[], version: string): Buffer {
	const bytes = readFileSync(file);
	const { text, encoding, bom } = decodeText(bytes);
	const isWide = /^utf-(16|32)/.test(encoding);
	let raw = isWide ? text : bytes.toString('latin1');
	// Offsets are converted by counting ASCII characters, which are the same in both readings of the file.
	const offsets = [...raw.matchAll(/[^\u0080-\uffff]/g)].map(({ index }) => index);
	const inRaw = (offset: number): number =>
		offsets[text.slice(0, offset).replace(/[\u0080-\uffff]/g, '').length] ?? raw.length;
	for (const { start, stated, isNpm, label = '' } of [...fields].sort((a, b) => b.start - a.start)) {
		const value = label + (isNpm ? forNpm(version) : version);
		raw = raw.slice(0, inRaw(start)) + value + raw.slice(inRaw(start + stated.length));
	}
	return isWide ? loadCommonJs('iconv-lite').encode(raw, encoding, { addBOM: bom }) : Buffer.from(raw, 'latin1');
}

const VERSION_HINTS = {
	theme: "If it is the theme's version, take it from wp_get_theme( get_template() )->get( 'Version' ).",
	plugin: "If it is the plugin's version, change it too, or read it from the header with get_file_data().",
};

/**
 * Notes PHP constants that still hold the old version. They are not changed, since one may be a database's version or a
 * minimum.
 */
const constantsLeft = (run: Run, old: string): Diagnostic[] =>
	ownFiles(run, /\.php$/).flatMap((file) => {
		const text = readText(file);
		return [...text.matchAll(/\b(\w*VERSION)["']?\s*[,=]\s*["']([^"']+)/g)]
			.filter(([, , stated]) => stated === old)
			.map(({ 1: name, index }): Diagnostic => {
				const hint = VERSION_HINTS[run.project.kind];
				return { severity: 'note', file, ...positionAt(text, index), message: `${name} is still ${old}.`, hint };
			});
	});

/** Sets the version that `--to` asks for, wherever the project states one. It writes nothing unless it can write all. */
export async function bumpVersion(run: Run): Promise<void> {
	const { paths, flags } = run.project;
	const fields = await findVersionFields(run);
	const current = fields.find(({ stated }) => stated)?.stated;
	const version = nextVersion(flags.to, current);
	const edits = [...new Set(fields.map(({ file }) => file))].map((file) => {
		const own = fields.filter((field) => field.file === file);
		return { file, stated: own[0]?.stated, bytes: withVersion(file, own, version) };
	});
	const changes = edits.filter(({ file, bytes }) => !bytes.equals(readFileSync(file)));
	writeUserFiles(changes.map(({ file, bytes }) => [file, bytes]));
	run.summary.push(
		`The version is ${version}.`,
		...changes.map(({ file, stated }) => `  ${relativePath(paths.root, file)}, from ${stated || 'none'}`),
	);
	if (!current || current === version) return;
	run.diagnostics.push(...constantsLeft(run, current));
	if (isLower(version, current)) {
		run.diagnostics.push({
			severity: 'note',
			message: `WordPress offers no update from ${current} to a lower version.`,
		});
	}
}
