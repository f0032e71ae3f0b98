// The second half of selecting, by content: what the theme reads comes back, and secrets go.
import { realpathSync } from 'node:fs';
import path from 'node:path';
import { exportGlobs } from '../../disk/globs.ts';
import { isFile } from '../../disk/paths.ts';
import type { Run } from '../../engine/run.ts';
import { isPhp } from '../rename/languages.ts';
import { type Composer, isInstalled } from './composer-packages.ts';
import { findReaders, namesSecret, pathsMeant, type Reader } from './read-files.ts';
import { scanFiles, type Scanned } from './scan.ts';
import { configuredSecrets, type Secret, secretByName } from './secrets.ts';
import { selectFiles, type Selection } from './select.ts';

/** What WordPress or a browser loads though no PHP has its path. */
const LOADED_UNNAMED =
	/^(?!.*(config|secret|credential|local))[^/]*\.php$|^(patterns|templates|parts|template-parts|styles|woocommerce)\/.*\.(php|html|json)$|(^|\/)(theme|block)\.json$|\.(css|m?js|twig|blade\.php)$/i;

/** Selects again until nothing that ships reads more. */
async function withReadFiles(run: Run, composer: Composer | undefined, marks: string[], first: Selection) {
	const { theme } = run.project.paths;
	const scanned = new Map<string, Scanned>();
	const wanted = new Set<string>();
	for (let selection = first; ; selection = selectFiles(run, composer, wanted)) {
		const fresh = selection.files.filter((file) => !scanned.has(file) && !secretByName(file));
		for (const [file, facts] of await scanFiles(run, fresh, marks)) scanned.set(file, facts);
		const [shipping, out] = [new Set(selection.files), selection.leftOut.map((left) => left.path)];
		const isOut = (file: string): boolean =>
			out.some((left) => left === file || (left.endsWith('/') && file.startsWith(left)));
		const isMissing = (file: string): boolean =>
			!shipping.has(file) && !wanted.has(file) && isOut(file) && isFile(path.join(theme, file));
		const more = await findReaders(run, scanned, marks, (file, name) =>
			pathsMeant(composer, file, name).filter(isMissing),
		);
		if (more.size === 0) return { selection, scanned, wanted };
		for (const file of more.keys()) wanted.add(file);
	}
}

function refuse(run: Run, relative: string, { kind, line }: Secret, reader?: Reader): void {
	const by = reader ? `${reader.file}:${reader.line} reads it` : 'the theme needs it';
	run.diagnostics.push({
		severity: 'error',
		file: path.join(run.project.paths.theme, relative),
		line,
		// The lines around it would put the secret into a CI log.
		frame: '',
		message: `This file ${line ? 'holds' : 'looks like'} ${kind}, so it cannot go to a web server, but ${by}.`,
		hint: `Keep secrets outside the theme, as in wp-config.php. Or list "${relative}" in export.filesToCopy to ship it, or in export.exclude to go without.`,
	});
}

/** The selection as it ships. `marks` are those of the PHP blocks that are cut. */
export async function screenFiles(
	run: Run,
	composer: Composer | undefined,
	marks: string[],
	first: Selection,
): Promise<Selection> {
	const { paths, config } = run.project;
	const { selection, scanned, wanted } = await withReadFiles(run, composer, marks, first);
	const [forced, configured] = [exportGlobs(config.export.filesToCopy), configuredSecrets(run.project)];
	const secrets = new Map<string, Secret>();
	for (const relative of selection.files) {
		const link = selection.links.has(relative) ? realpathSync(path.join(paths.theme, relative)) : undefined;
		const kind =
			secretByName(relative) ??
			configured.get(link ?? path.join(paths.theme, relative)) ??
			(link ? secretByName(`/${path.basename(link)}`) : undefined);
		// A package's code is public, and its manual shows keys.
		const isPackageCode = isInstalled(composer, relative) && isPhp(relative);
		const secret = isPackageCode ? undefined : kind ? { kind } : scanned.get(relative)?.secret;
		if (secret) secrets.set(relative, secret);
	}
	const readers = await findReaders(run, scanned, marks, (file, name) =>
		[...secrets.keys()].filter((secret) => namesSecret(composer, file, name, secret)),
	);
	const leftOut = [...selection.leftOut];
	const ships = (relative: string): boolean => {
		const secret = secrets.get(relative);
		if (!secret) return true;
		const { kind, line, isDoubtful } = secret;
		const place = { file: path.join(paths.theme, relative), line, frame: '' };
		if (forced.covers(relative)) {
			const message = `This file looks like ${kind}, and ships because export.filesToCopy covers it.`;
			if (!forced.spells(path.posix.basename(relative))) run.diagnostics.push({ ...place, severity: 'note', message });
			return true;
		}
		const isOwn = !isInstalled(composer, relative);
		const reader = readers.get(relative);
		if ((reader || wanted.has(relative)) && (isDoubtful || !isOwn)) return true;
		const facts = scanned.get(relative);
		const isLoaded = facts?.secret && (facts.declares || LOADED_UNNAMED.test(relative));
		if (isOwn && (reader || wanted.has(relative) || isLoaded)) refuse(run, relative, secret, reader);
		else if (isOwn && facts?.secret) {
			const message = `This file ${line ? 'holds' : 'looks like'} ${kind}, so it does not ship.`;
			const hint = 'List it in export.filesToCopy if the theme needs it, or else in export.exclude.';
			// A path that is put together at run time may lead to it.
			run.diagnostics.push({ ...place, severity: isPhp(relative) || isDoubtful ? 'warning' : 'note', message, hint });
		}
		leftOut.push({ path: relative, reason: kind });
		return false;
	};
	const files = selection.files.filter(ships);
	return { ...selection, files, leftOut: leftOut.sort((a, b) => (a.path < b.path ? -1 : 1)) };
}
