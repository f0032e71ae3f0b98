// `bundle-source.ts FILE BUNDLE`, for load-typescript.cjs. Beside the bundle goes the list of its sources.
import { mkdirSync, readFileSync, renameSync, statSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { build, type Plugin } from 'esbuild';

const [entry = '', bundle = ''] = process.argv.slice(2);
const sources: [file: string, size: number, changed: number][] = [];

function note(file: string): void {
	const { size, ctimeMs } = statSync(file);
	sources.push([file, size, ctimeMs]);
}

/** Each file knows where it lies, as if it had been loaded from there. */
const inPlace: Plugin = {
	name: 'in-place',
	setup(plugins) {
		plugins.onLoad({ filter: /./ }, ({ path: file }) => {
			note(file);
			if (!/\.[cm]?[jt]s$/.test(file)) return undefined;
			const place = { url: pathToFileURL(file).href, filename: file, dirname: path.dirname(file) };
			const text = readFileSync(file, 'utf8').replace(/^#!/, '//');
			return { contents: `const __place = ${JSON.stringify(place)};${text}`, loader: 'ts' };
		});
	},
};

/**
 * In a package of `"type": "module"`, esbuild takes all that `require()` gives for the default export, which is wrong
 * for a plugin that is an ES module. It does not look up the package of a path that a plugin has resolved.
 */
const withoutPackageType: Plugin = {
	name: 'without-package-type',
	setup(plugins) {
		plugins.onResolve({ filter: /^[./]|^[A-Za-z]:/ }, async ({ path: request, kind, resolveDir, pluginData }) => {
			if (pluginData) return undefined;
			const { path: file, errors } = await plugins.resolve(request, { kind, resolveDir, pluginData: true });
			return { path: file, errors };
		});
	},
};

/** Whole or not at all, since another Gulp may be starting. */
function write(file: string, text: string): void {
	mkdirSync(path.dirname(file), { recursive: true });
	writeFileSync(`${file}.${process.pid}`, text);
	renameSync(`${file}.${process.pid}`, file);
}

note(import.meta.filename);
const result = await build({
	entryPoints: [entry],
	absWorkingDir: path.dirname(entry),
	bundle: true,
	packages: 'external',
	platform: 'node',
	format: 'cjs',
	target: 'node20.19',
	define: { 'import.meta': '__place', __filename: '__place.filename', __dirname: '__place.dirname' },
	plugins: [withoutPackageType, inPlace],
	write: false,
}).catch(() => process.exit(1)); // esbuild has shown the mistake.
write(bundle, result.outputFiles[0]?.text ?? '');
write(`${bundle}.json`, JSON.stringify(sources));
