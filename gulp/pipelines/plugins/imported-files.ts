// Finds the files that a Less or Stylus source loads. A Gulp plugin compiles those, and does not tell what it read.
import path from 'node:path';
import type Vinyl from 'vinyl';
import type { GulpPlugin } from '../../config/pipelines.ts';
import { splitGlob } from '../../disk/globs.ts';
import { isObject } from '../../disk/json.ts';
import { isFile, isFolder } from '../../disk/paths.ts';
import { readText } from '../../disk/text.ts';
import type { BuildContext } from '../../engine/job.ts';

const SOURCE = /\.(less|styl)$/i;
const LOADS =
	/(?:@(?:import|require|plugin)\s*(?:\([\w\s,]*\)\s*)?(?:url\(\s*)?|\b(?:data-uri|image-\w+)\(\s*(?:["'][^"'\n]*["']\s*,\s*)?)(?:"([^"\n]+)"|'([^'\n]+)'|([\w./-]+))/g;

/** The folders to search that a plugin is given: gulp-less calls them `paths`, and gulp-stylus also `include`. */
const searchPaths = (plugin: GulpPlugin): string[] =>
	plugin.with
		.flatMap((options) => (isObject(options) ? [options.paths, options.include].flat() : []))
		.filter((folder) => typeof folder === 'string');

/** Notes every file that an import may mean. One too many, as from a comment, does no harm. */
export function noteImportedFiles(context: BuildContext, root: string, plugin: GulpPlugin, given: Vinyl[]): void {
	const texts = new Map(
		given.filter((file) => SOURCE.test(file.path)).map((file) => [file.path, (file.contents as Buffer).toString()]),
	);
	const folders = [...searchPaths(plugin), '.', 'node_modules'].map((folder) => path.resolve(root, folder));
	for (const [file, text] of texts) {
		const extension = path.extname(file);
		for (const [, ...spellings] of text.matchAll(LOADS)) {
			const request = spellings.find(Boolean) ?? '';
			if (/^([a-z]{2,}:|\/\/)/i.test(request)) continue;
			// What a variable or a glob stands for is not known, so all in the folder before it counts.
			if (/\*|@\{/.test(request)) {
				const { base } = splitGlob(request.replace(/@\{.*/, '*'));
				if (base) context.folders.push({ folder: path.resolve(file, '..', base), glob: `**/*${extension}` });
				continue;
			}
			const names = [request, request + extension, `${request}.js`, `${request}/index${extension}`];
			for (const folder of [path.dirname(file), ...folders]) {
				const places = names.map((name) => path.resolve(folder, name));
				for (const place of places) if (!isFolder(place)) context.reads.add(place);
				const found = places.filter(isFile);
				for (const one of found) if (SOURCE.test(one) && !texts.has(one)) texts.set(one, readText(one));
				if (found.length > 0) break;
			}
		}
	}
}
