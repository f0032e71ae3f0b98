// Detects a build tool that the theme has to keep, such as Vite. The theme finds that tool's output through a manifest
// of hashed file names, which only the tool can write.
import { posix } from 'node:path';
import { commonFolder, type FileIndex, objectOf, readObject, textsOf, toThemePath } from './file-index.ts';
import { endsIn, type PhpReferences } from './loaded-files.ts';
import type { OldBuild } from './old-build/old-build.ts';

export interface KeptTool {
	name: string;
	/** The tool's config file. */
	config: string;
	manifest: string;
	/** The entries that its config names as literals. */
	sources: string[];
	/** The npm script that runs it. */
	command: string;
}

const MANIFEST = /(^|\/)((rev-|assets?-|mix-)?manifest|entrypoints|assets)\.json$/;
const HASHED = /[.-](?=[a-z]*[\dA-Z_])[\w-]{8,32}\.(css|js)"/;

function declared(fileIndex: FileIndex, config: string): Pick<KeptTool, 'name' | 'manifest'> | undefined {
	const text = fileIndex.read(config);
	const setting = (key: string): string | undefined =>
		new RegExp(`\\b${key}\\s*:[^,\\n]*?(?:__dirname,\\s*)?['"\`]([^'"\`]+)`).exec(text)?.[1];
	if (/(^|\/)bud\.config\./.test(config))
		return { name: 'Bud', manifest: toThemePath(fileIndex, 'public/manifest.json') };
	if (!/(^|\/)vite\.config\./.test(config)) return undefined;
	if (text.includes('laravel-vite-plugin')) {
		const folder = [setting('publicDirectory') ?? 'public', setting('buildDirectory') ?? 'build'];
		return { name: 'Vite', manifest: toThemePath(fileIndex, ...folder, 'manifest.json') };
	}
	if (!/\bmanifest\s*:\s*(true|['"`])|vite-for-wp/.test(text)) return undefined;
	const folder = toThemePath(fileIndex, setting('outDir') ?? 'dist');
	// Vite 5 moved the manifest into a hidden folder.
	const candidates = [setting('manifest') ?? '.vite/manifest.json', 'manifest.json'].map((name) =>
		posix.join(folder, name),
	);
	return { name: 'Vite', manifest: candidates.find((file) => fileIndex.read(file)) ?? candidates[0] ?? '' };
}

export function findKeptTool(fileIndex: FileIndex, { mentions }: PhpReferences, old: OldBuild): KeptTool | undefined {
	const scripts = Object.keys(objectOf(old.manifest.scripts));
	const command = `npm run ${['build:production', 'production', 'prod'].find((name) => scripts.includes(name)) ?? 'build'}`;
	const sources = [...new Set(old.entries.flatMap((entry) => entry.sources))];
	for (const config of old.tooling) {
		const tool = declared(fileIndex, config);
		if (tool) return { ...tool, config, sources, command };
	}
	const isRead = (file: string): boolean => mentions.some(([name]) => endsIn(file, name));
	const manifest = [...fileIndex.files].find(
		(file) => MANIFEST.test(file) && isRead(file) && HASHED.test(fileIndex.read(file)),
	);
	const [config] = old.tooling;
	if (!manifest || !config || textsOf(readObject(fileIndex, manifest).start_url).length > 0) return undefined;
	return { name: `The build in ${config}`, config, manifest, sources, command };
}

/** The folder of a kept tool's sources, or the one file. */
export const sourcesPathOf = ({ sources, config }: KeptTool): string => {
	const folder = commonFolder(sources);
	return folder === '.' ? (sources[0] ?? config) : `${folder}/`;
};
