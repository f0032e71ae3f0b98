// A built stylesheet or script carries a comment of two hashes: one of its name and content, and one of its place,
// which is its project and its path. By that we know our untouched work without the record of outputs: in a fresh clone
// with committed builds, or after .themewright/ is deleted. Earlier releases wrote only the first hash.
import path from 'node:path';
import { projectName } from '../config/header.ts';
import type { Project } from '../config/project.ts';
import { hashOf } from '../disk/hash.ts';
import { isWithin, relativePath } from '../disk/paths.ts';
import { perRun, type Run } from './run.ts';

const MAP_COMMENT = /(\/\*|\/\/)# sourceMappingURL=\S+( \*\/)?\n?$/;
const SIGNATURE =
	/\/\* themewright:((?:[0-9a-f]{8}){1,2}) \*\/\r?\n|(?<=^\{)"x_themewright":"((?:[0-9a-f]{8}){1,2})",/g;

export const canBeSigned = (file: string): boolean =>
	/\.(css|js|map|asset\.php)$|(^|[\\/])(block\.json|(blocks-manifest|shared)\.php)$/.test(file);

/** The name is part of it, so that a user's copy under another name is theirs. */
const checksum = (file: string, text: string): string => hashOf(`${path.basename(file)}\n${text}`).slice(0, 8);

/** Signs CSS, JavaScript, JSON, or PHP that does not close its tag. No line moves. The engine adds the place. */
export function sign(file: string, contents: string): string {
	if (/\.(map|json)$/.test(file)) return `{"x_themewright":"${checksum(file, contents)}",${contents.slice(1)}`;
	const text = contents === '' || contents.endsWith('\n') ? contents : `${contents}\n`;
	const lastLine = text.lastIndexOf('\n', text.length - 2) + 1;
	const at = MAP_COMMENT.exec(text.slice(lastLine))?.index === 0 ? lastLine : text.length;
	return `${text.slice(0, at)}/* themewright:${checksum(file, text)} */\n${text.slice(at)}`;
}

/** The text without its signature, as a release ships it. */
export const withoutSignature = (text: string): string => text.replace(SIGNATURE, '');

/** A text's own signature, if that fits it. It is the last, since a built file may have been imported into this one. */
function signatureIn(file: string, text: string): { place: string; placeAt: number } | undefined {
	const found = [...text.matchAll(SIGNATURE)].at(-1);
	if (!found) return undefined;
	const [whole, inComment, inJson] = found;
	const hashes = inComment ?? inJson ?? '';
	const unsigned = text.slice(0, found.index) + text.slice(found.index + whole.length);
	if (!hashes.startsWith(checksum(file, unsigned))) return undefined;
	return { place: hashes.slice(8), placeAt: found.index + whole.indexOf(hashes) + 8 };
}

/** The place that an untouched built file was signed for, which is empty if an earlier release signed it. */
export const signedPlace = (file: string, contents: string): string | undefined =>
	// Git on Windows may have rewritten the line endings of a committed build.
	(signatureIn(file, contents) ?? signatureIn(file, contents.replaceAll('\r\n', '\n')))?.place;

/** Whether a file is a built one, of whichever project and wherever it was built to. */
export const isSigned = (file: string, contents: string): boolean => signedPlace(file, contents) !== undefined;

export const mayBuildHeader = ({ kind, pipelines, header }: Project): boolean =>
	kind === 'theme' &&
	pipelines.some(
		({ type, dest, named = {} }) =>
			(type === 'styles' && isWithin(dest, header.file)) ||
			Object.keys(named).some((name) => header.file.startsWith(`${path.join(dest, name)}.`)),
	);

/** What tells a project from its parent or child, and is the same in every clone, before a build and after it. */
export const signerOf = perRun(({ project }): string => {
	const { slug, name } = project.config.theme;
	return slug || name || (!mayBuildHeader(project) && projectName(project)) || '';
});

export const placeOf = (run: Run, file: string): string =>
	hashOf(`${signerOf(run)}\n${relativePath(run.project.paths.theme, file)}`).slice(0, 8);

/** The text with its place added to its signature, if `sign` has just given it one. */
export function withPlace(run: Run, file: string, text: string): string | undefined {
	const signature = canBeSigned(file) ? signatureIn(file, text) : undefined;
	if (!signature || signature.place) return undefined;
	return text.slice(0, signature.placeAt) + placeOf(run, file) + text.slice(signature.placeAt);
}
