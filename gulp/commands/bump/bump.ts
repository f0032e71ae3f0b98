import { accessSync, constants, readFileSync } from 'node:fs';
import { type Diagnostic, positionAt } from '../../disk/diagnostic.ts';
import { loadCommonJs } from '../../disk/packages.ts';
import { relativePath } from '../../disk/paths.ts';
import { decodeText, readText } from '../../disk/text.ts';
import type { Run } from '../../engine/run.ts';
import { writeAll } from '../edits.ts';
import { findPlaces, ownFiles, type Place } from './places.ts';
import { forNpm, isLower, nextVersion } from './version.ts';

/** A file's bytes with the version in its places. Its encoding, byte-order mark and any stray byte stay as they are. */
function withVersion(file: string, places: Place[], version: string): Buffer {
	const bytes = readFileSync(file);
	const { text, encoding, bom } = decodeText(bytes);
	const isWide = /^utf-(16|32)/.test(encoding);
	let raw = isWide ? text : bytes.toString('latin1');
	// The nth ASCII character is the same one however the others are read.
	const offsets = [...raw.matchAll(/[^\u0080-\uffff]/g)].map(({ index }) => index);
	const inRaw = (offset: number): number =>
		offsets[text.slice(0, offset).replace(/[\u0080-\uffff]/g, '').length] ?? raw.length;
	for (const { start, stated, isNpm, label = '' } of [...places].sort((a, b) => b.start - a.start)) {
		const value = label + (isNpm ? forNpm(version) : version);
		raw = raw.slice(0, inRaw(start)) + value + raw.slice(inRaw(start + stated.length));
	}
	return isWide ? loadCommonJs('iconv-lite').encode(raw, encoding, { addBOM: bom }) : Buffer.from(raw, 'latin1');
}

/** A constant with the same number may as well be a database's version, or the oldest one that still works. */
const constantsLeft = (run: Run, old: string): Diagnostic[] =>
	ownFiles(run, /\.php$/).flatMap((file) => {
		const text = readText(file);
		return [...text.matchAll(/\b(\w*VERSION)["']?\s*[,=]\s*["']([^"']+)/g)]
			.filter(([, , stated]) => stated === old)
			.map(({ 1: name, index }): Diagnostic => {
				const hint = "If it is the theme's version, take it from wp_get_theme( get_template() )->get( 'Version' ).";
				return { severity: 'note', file, ...positionAt(text, index), message: `${name} is still ${old}.`, hint };
			});
	});

/** Sets the version that `--to` asks for, wherever the project states one. It writes nothing unless it can write all. */
export async function bumpVersion(run: Run): Promise<void> {
	const { paths, flags } = run.project;
	const places = await findPlaces(run);
	const current = places.find(({ stated }) => stated)?.stated;
	const version = nextVersion(flags.to, current);
	const edits = [...new Set(places.map(({ file }) => file))].map((file) => {
		accessSync(file, constants.W_OK);
		const own = places.filter((place) => place.file === file);
		return { file, stated: own[0]?.stated, bytes: withVersion(file, own, version) };
	});
	const changes = edits.filter(({ file, bytes }) => !bytes.equals(readFileSync(file)));
	writeAll(paths.state, new Map(changes.map(({ file, bytes }) => [file, bytes])));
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
