// Calls the extensions' `editRelease` and `besideZip`.
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import type { Bytes } from '../config/extension-types.ts';
import { callExtension } from '../config/extensions.ts';
import { headerField, isHeaderOf } from '../config/header.ts';
import { hashOf } from '../disk/hash.ts';
import { readText } from '../disk/text.ts';
import type { Run } from '../engine/run.ts';
import { shippedFile } from './bundled.ts';
import type { Release, ReleaseFile } from './release-file.ts';
import { setHeaderFields } from './rename/header.ts';

type Draft = Omit<Release, 'leftOut'>;

/** A user's extension is named in what it throws. Ours throw their own errors. */
const call = ({ project }: Run, extension: Draft['extensions'][number], part: string, work: () => unknown): unknown =>
	'file' in extension ? callExtension(project, extension, `its ${part}`, work, extension.timeout) : work();

function contextOf({ project }: Run, { name, slug, textDomain }: Draft, files: () => ReleaseFile[]) {
	function header(field: string): string | undefined {
		const file = files().find((one) => isHeaderOf(project, one));
		return file && headerField(readText(file.stored), field);
	}
	return { project, release: { name, slug, textDomain }, header };
}

/** The files of a release once the extensions have edited it. */
export async function editRelease(run: Run, draft: Draft): Promise<ReleaseFile[]> {
	const { project } = run;
	const files = [...draft.files];
	const headerFile = files.find((file) => isHeaderOf(project, file))?.path;
	// A check says what is wrong with such a release.
	if (!headerFile) return files;

	function write(name: string, contents: string | Bytes): void {
		if (name.split('/').some((part) => /^\.{0,2}$|[\\:\0]/.test(part)))
			throw new TypeError(`write() takes a path inside the zip's folder, but got "${name}".`);
		const [bytes, index] = [Buffer.from(contents), files.findIndex((file) => file.path === name)];
		const stored = path.join(project.paths.state, 'tmp', `edited-${hashOf(bytes)}`);
		mkdirSync(path.dirname(stored), { recursive: true });
		writeFileSync(stored, bytes);
		// A new file has no source, so what is wrong with it is shown where it ships.
		const before = files[index] ?? { source: path.join(project.paths.dist, draft.slug, name) };
		files[index < 0 ? files.length : index] = {
			...before,
			path: name,
			stored,
			hash: hashOf(bytes),
			size: bytes.length,
		};
	}
	const setHeader = (field: string, value: string): void => {
		if (!/^\w[\w ]*$/.test(field) || /[\r\n]|\*\/|\?>/.test(value))
			throw new TypeError(`setHeader() cannot put "${field}: ${value}" on one line of a comment.`);
		// Latin-1 leaves each byte of the rest as it is.
		const text = readFileSync(files.find((file) => file.path === headerFile)?.stored ?? '', 'latin1');
		const changed = setHeaderFields(text, [[field, Buffer.from(value).toString('latin1')]], project.kind);
		write(headerFile, Buffer.from(changed, 'latin1'));
	};
	for (const extension of draft.extensions.filter((one) => 'editRelease' in one)) {
		const shipped = files.map((file) => shippedFile(file, file.stored));
		const context = { ...contextOf(run, draft, () => files), files: shipped, headerFile, write, setHeader };
		await call(run, extension, 'editRelease', () => extension.editRelease?.(context));
	}
	return files;
}

/** The files that the extensions want beside a zip, by name. */
export async function besideZip(run: Run, release: Release, zip: string): Promise<Map<string, Buffer>> {
	const files = new Map<string, Buffer>();
	const ours = ['', '.zip', '-dev.zip', '.manifest.json'].map((end) => release.slug + end);
	function write(name: string, contents: string | Bytes): void {
		if (!/^\w[\w.+-]*$/.test(name) || ours.includes(name))
			throw new TypeError(`write() takes a plain file name that the release does not use, but got "${name}".`);
		files.set(name, Buffer.from(contents));
	}
	const context = { ...contextOf(run, release, () => release.files), zip: () => readFileSync(zip), write };
	for (const extension of release.extensions.filter((one) => 'besideZip' in one))
		await call(run, extension, 'besideZip', () => extension.besideZip?.(context));
	return files;
}
