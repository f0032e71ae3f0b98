// Recognises how an existing theme keeps its sources, and gives the `paths` that describe it.
import { readdirSync } from 'node:fs';
import path from 'node:path';
import { walk } from '../disk/walk.ts';
import { isFile, isFolder } from '../project/paths.ts';
import type { UserConfig } from '../project/schema/config.ts';
import { readText } from '../project/text.ts';

type Paths = NonNullable<UserConfig['paths']>;

export interface Layout {
	/** What was recognised, in words for the user. */
	found: string[];
	paths: Paths;
}

/** The theme's PHP, which tells where it expects its built files. */
function phpOf(theme: string): string {
	const texts: string[] = [];
	walk(theme, ({ name, kind, file }) => {
		if (kind === 'file' && name.endsWith('.php')) texts.push(readText(file));
		return !/^(\.|node_modules$|vendor$)/.test(name);
	});
	return texts.join('\n');
}

/** The folder and suffix under which PHP refers to one of a folder's entries, such as `dist/css/bundle.css`. */
function enqueuedAs(php: string, folder: string, extension: string): { dest: string; suffix: string } | undefined {
	const entries = readdirSync(folder).map((name) => path.parse(name).name);
	const paths = php.matchAll(new RegExp(`['"/]((?:[\\w-]+/)+)([\\w.-]+?)(\\.min)?\\.${extension}['"?]`, 'g'));
	const match = [...paths].find(([, dest = '', name = '']) => entries.includes(name) && !dest.startsWith('src/'));
	return match && { dest: match[1]?.slice(0, -1) ?? '', suffix: match[3] ?? '' };
}

/** Sources under src/, whose top-level files are the entries and whose subfolders hold what those import. */
function srcLayout(theme: string): Layout | undefined {
	const first = (...names: string[]): string | undefined =>
		names.map((name) => `src/${name}`).find((folder) => isFolder(path.join(theme, folder)));
	const styles = first('scss', 'sass', 'styles', 'css');
	const scripts = first('js', 'scripts');
	if (!styles && !scripts) return undefined;

	const php = phpOf(theme);
	const css = styles && enqueuedAs(php, path.join(theme, styles), 'css');
	const js = scripts && enqueuedAs(php, path.join(theme, scripts), 'js');
	const built = path.posix.dirname((css || js || { dest: 'dist/css' }).dest);
	const under = (name: string): string => path.posix.join(built, name);
	const compiler = (src: string, name: string, enqueued: typeof css): Paths['styles'] => ({
		src,
		...(enqueued || { dest: under(name), suffix: '' }),
		entries: '*',
	});
	const images = first('images', 'img');
	const paths: Paths = {
		styles: styles ? compiler(styles, 'css', css) : undefined,
		scripts: scripts ? compiler(scripts, 'js', js) : undefined,
		images: images ? { src: images, dest: under(path.basename(images)) } : undefined,
	};
	const readyMade = ['overleap', 'vendor']
		.filter((name) => scripts && isFolder(path.join(theme, scripts, name)))
		.map((name) => ({ src: `${scripts}/${name}`, dest: `${paths.scripts?.dest}/${name}` }));
	paths.copy = [...readyMade, { src: 'src', dest: built }];

	const compiled = Object.entries({ Styles: paths.styles, Scripts: paths.scripts, Images: paths.images });
	const found = [
		...compiled.flatMap(([kind, pipeline]) =>
			pipeline ? `${kind} in ${pipeline.src}, built to ${pipeline.dest}.` : [],
		),
		...readyMade.map(({ src, dest }) => `Ready-made scripts in ${src}, copied to ${dest} untouched.`),
		`The rest of src is copied to ${built}.`,
	];
	return { found, paths };
}

function defaultLayout(theme: string): Layout {
	const folders = ['css', 'js', 'images']
		.map((kind) => `assets/${kind}/src`)
		.filter((src) => isFolder(path.join(theme, src)));
	const none = 'No sources in a known place, so the theme ships as it is. Set "paths" to compile some.';
	return { found: [folders.length > 0 ? `Sources in ${folders.join(', ')}.` : none], paths: {} };
}

export function recogniseLayout(root: string, theme: string): Layout {
	const { found, paths } = srcLayout(theme) ?? defaultLayout(theme);
	const buildsToDist = [paths.styles, paths.scripts].some((pipeline) => pipeline?.dest?.split('/')[0] === 'dist');
	const dist = path.join(root, 'dist');
	const hasOwnDist =
		isFolder(dist) && readdirSync(dist).some((name) => !isFile(path.join(dist, name)) || !name.endsWith('.zip'));
	const hasReleases = isFolder(dist) && readdirSync(dist).some((name) => name.endsWith('.manifest.json'));
	if (root !== theme || !(buildsToDist || (hasOwnDist && !hasReleases))) return { found, paths };
	return {
		found: [...found, 'dist/ is part of the theme and ships, so the zip goes to release/.'],
		paths: { dist: 'release', ...paths },
	};
}
