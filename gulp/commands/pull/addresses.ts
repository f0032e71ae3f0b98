// Replaces the embedded site's address in pulled content, and copies the uploads that it links to into the theme.
import { readFileSync } from 'node:fs';
import path from 'node:path';
import { unescape } from 'node:querystring';
import { projectField } from '../../config/header.ts';
import type { Project } from '../../config/project.ts';
import { type Diagnostic, UserError } from '../../disk/diagnostic.ts';
import { isFile, isFolder, isWithin, relativePath } from '../../disk/paths.ts';
import { ownersOf } from '../../pipelines/entries/sources.ts';
import { mountName } from '../../site/mount.ts';
import { contentFolder } from '../../site/site-files.ts';
import type { Edits } from '../edits.ts';

export interface Pull {
	project: Project;
	site: { folder: string; url: string };
	/** What the pull is going to write. */
	files: Edits;
	/** What to say once they are written. */
	notes: Diagnostic[];
	conflicts: Diagnostic[];
}

/**
 * Returns the text that stands for a file, given its path in the theme. With no file, it stands for the site's home.
 */
type FormatAddress = (file?: string) => string;

/**
 * The path that an upload will be served from, and the path to write it to. They differ if a pipeline builds that
 * folder.
 */
function uploadPaths(project: Project, name: string): { served: string; source: string } {
	const { paths, pipelines } = project;
	const isImage = /\.(avif|gif|jpe?g|png|svg|webp)$/i.test(name);
	const other = /\.(woff2?|[ot]tf)$/i.test(name) ? 'fonts' : 'media';
	const served = path.join(isImage ? paths.images.dest : path.join(paths.theme, 'assets', other), name);
	const sources = pipelines.flatMap((pipeline) => {
		const { type, src, dest, plugins } = pipeline;
		const keepsNames = (type === 'files' || (type === 'images' && isImage)) && plugins.length === 0;
		const source = path.join(src, path.relative(dest, served));
		return keepsNames && isFolder(src) && isWithin(dest, served) && ownersOf(project, source).includes(pipeline)
			? source
			: [];
	});
	return { served, source: sources[0] ?? served };
}

/** Adds an upload to the files, under a name that no other file has, and returns its path in the theme. */
function copyUpload({ project, site, files }: Pull, address: string): string {
	const content = contentFolder(site.folder);
	const upload = path.join(content, unescape(address));
	if (!isWithin(content, upload) || /\/\./.test(unescape(address)) || !isFile(upload))
		throw new UserError({ message: `it uses wp-content/${address}, which the site does not have` });
	if (/\.(ph(p\d?|tml|ar))$/i.test(upload))
		throw new UserError({ message: `it links to the program wp-content/${address}` });
	const bytes = readFileSync(upload);
	const { name, ext } = path.parse(upload);
	const stem = name.replace(/[^\w.-]+/g, '-').replace(/^[_.-]+|-+$/g, '') || 'upload';
	for (let count = 1; ; count++) {
		const { served, source } = uploadPaths(project, `${stem}${count > 1 ? `-${count}` : ''}${ext}`);
		const taken = [source, served].filter(isFile).map((file) => readFileSync(file))[0];
		if (!(files.get(source) ?? taken ?? bytes).equals(bytes)) continue;
		if (!taken) files.set(source, bytes);
		return relativePath(project.paths.theme, served);
	}
}

const escapeRegExp = (text: string): string => text.replace(/[^\w]/g, '\\$&');

/** Replaces every address of the site in a text. It throws if one is in a form that cannot be replaced. */
export function replaceSiteAddresses(pull: Pull, text: string, format: FormatAddress): string {
	const { project, site } = pull;
	const ports = [new URL(site.url).port, project.config.dev.browserSync.bypassPort].join('|');
	const host = String.raw`(?:127\.0\.0\.1|localhost)(?::|%3A)(?:${ports})(?!\d)`;
	const themes = [mountName(project), projectField(project, 'Template') ?? []].flat().map(escapeRegExp).join('|');
	const rest = String.raw`[^\s"'<>()\\?#&]+`;
	const file = String.raw`/wp-content/(?:((?:uploads|fonts)/${rest})|themes/(?:${themes})/(${rest}))`;
	const address = new RegExp(String.raw`(?:https?:)?//${host}(?:${file})?|(?<=^|["'(])${file}`, 'g');
	const result = text.replace(address, (_, ...found: (string | undefined)[]) => {
		const [upload, own] = [found[0] ?? found[2], found[1] ?? found[3]];
		return format(upload ? copyUpload(pull, upload) : own);
	});
	const left = new RegExp(`\\S{0,30}${host}\\S{0,30}`, 'i').exec(result);
	if (left)
		throw new UserError({ message: `it holds the site's address in a form that cannot be replaced: ${left[0]}` });
	return result;
}
