// The scripts and stylesheets that a block.json names, each with its source.
import path from 'node:path';
import type { KeyPath } from '../../disk/json.ts';
import { relativePath } from '../../disk/paths.ts';
import { hasOurSignature } from '../../engine/ownership.ts';
import { languageTest, withoutExtension } from '../entries/entries.ts';
import { destinationOf } from '../entries/sources.ts';
import { SCRIPT_NAME } from '../scripts/source.ts';
import { LANGUAGE } from '../styles/sheet.ts';
import { type Block, isInPlace, type Metadata } from './find.ts';

const FIELDS = {
	editorScript: 'script',
	script: 'script',
	viewScript: 'script',
	viewScriptModule: 'module',
	editorStyle: 'sheet',
	style: 'sheet',
	viewStyle: 'sheet',
} as const;

export interface Asset {
	kind: (typeof FIELDS)[keyof typeof FIELDS];
	/** Its place in block.json, and what is written there. */
	keys: KeyPath;
	written: string;
	output: string;
	/** More than one is an error. With none, it has to come from an import, or be there already. */
	sources: string[];
}

/** A block.json may name the source, as in `file:./view.ts`, and WordPress needs the built file. */
const builtName = (written: string, kind: Asset['kind']): string =>
	kind === 'sheet'
		? `${written.replace(LANGUAGE.names, '').replace(/\.(less|styl)$/i, '')}.css`
		: `${SCRIPT_NAME.test(written) ? withoutExtension(written) : written}.js`;

const isFileValue = (value: unknown): value is string => typeof value === 'string' && value.startsWith('file:');

/** The metadata with each `file:` naming what is built. */
export function withBuiltNames(metadata: Metadata): Metadata {
	const built = { ...metadata };
	for (const [field, kind] of Object.entries(FIELDS).filter(([name]) => name in metadata)) {
		const rename = (value: unknown): unknown => (isFileValue(value) ? builtName(value, kind) : value);
		built[field] = Array.isArray(metadata[field]) ? metadata[field].map(rename) : rename(metadata[field]);
	}
	return built;
}

/** The files with an output's stem. `x.min` is also made from `x`, and `build/x` from `src/x` or `x`. */
export function sourcesFor({ pipeline, file }: Block, files: string[], name: string, kind: Asset['kind']): string[] {
	const [own, other] = kind === 'sheet' ? [LANGUAGE.names, SCRIPT_NAME] : [SCRIPT_NAME, LANGUAGE.names];
	const isInLanguage = languageTest(pipeline, own);
	const isSource = (one: string): boolean =>
		isInLanguage(one) &&
		!other.test(one) &&
		!/\.(php|json)$/i.test(one) &&
		!(isInPlace(pipeline) && (one === path.resolve(path.dirname(file), name) || hasOurSignature(one)));
	const stem = path.posix.normalize(withoutExtension(name));
	const stems = ['build/', 'src/', '']
		.map((folder) => stem.replace(/^build\//, folder))
		.flatMap((one) => [one, one.replace(/\.min$/, '')])
		.map((one) => path.resolve(path.dirname(file), one));
	const near = files.filter((one) => stems.some((start) => one.startsWith(start)) && isSource(one));
	return stems.map((one) => near.filter((found) => withoutExtension(found) === one)).find(({ length }) => length) ?? [];
}

function namedAssets(block: Block, files: string[]): Asset[] {
	const folder = path.dirname(destinationOf(block.pipeline, block.file));
	return Object.entries(FIELDS).flatMap(([field, kind]) => {
		const given = block.metadata[field];
		return [given].flat().flatMap((written, index): Asset[] => {
			if (!isFileValue(written)) return [];
			const name = builtName(written, kind).slice('file:'.length).replace(/^\/+/, '');
			const all = sourcesFor(block, files, name, kind);
			// The extension settles a tie where it cannot be that of the built file.
			const exact = all.filter((one) => !/\.(js|css)$/.test(one) && path.extname(one) === path.extname(written));
			const keys = Array.isArray(given) ? [field, index] : [field];
			return [{ kind, keys, written, output: path.join(folder, name), sources: exact.length > 0 ? exact : all }];
		});
	});
}

/** What a block.json names, and what the pipeline's convention builds whether it is named or not. */
export function assetsOf(block: Block, files: string[]): Asset[] {
	const { convention } = block.pipeline;
	const named = namedAssets(block, files);
	if (!convention) return named;
	const folder = path.dirname(block.file);
	const usual = files
		.filter((file) => convention.sources.test(relativePath(folder, file)))
		.map((file): Asset => {
			const kind = SCRIPT_NAME.test(file) ? 'script' : 'sheet';
			const output = path.join(folder, 'build', builtName(path.basename(file), kind));
			return { kind, keys: [], written: '', output, ...named.find((one) => one.output === output), sources: [file] };
		});
	return [...usual, ...named.filter(({ output }) => !usual.some((one) => one.output === output))];
}
