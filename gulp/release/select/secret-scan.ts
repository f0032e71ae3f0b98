// The second half of selecting, by content: a file that the theme's PHP reads ships after all, and a secret does not.
import path from 'node:path';
import { exportGlobs } from '../../disk/globs.ts';
import { isFile } from '../../disk/paths.ts';
import { searchedText, type Secret, secretByContent, secretByName, secretJudge } from '../../disk/secrets.ts';
import { runJobs } from '../../engine/run-jobs.ts';
import type { Run } from '../../engine/run.ts';
import { configuredSecrets } from '../../engine/secrets.ts';
import { type NamedPath, namedPaths, possiblePaths } from '../../parsers/php/loads/named-files.ts';
import { cutMarkedBlocks, lineBeforeCuts } from '../rename/dev-only.ts';
import { isPhp } from '../rename/languages.ts';
import { type Composer, isInstalled } from './composer-packages.ts';
import { selectFiles, type Selection } from './select.ts';

interface Scanned {
	secret?: Secret;
	/** What in its PHP looks like a path. */
	names?: string[];
	/** It has a class or a function, so an autoloader or a loop may load it without its name. */
	declares?: boolean;
}

/** What is cut from the release neither leaks nor reads anything there. */
function shippedCode(text: string, marks: string[]): ReturnType<typeof cutMarkedBlocks> {
	try {
		return cutMarkedBlocks(text, marks);
	} catch {
		return { code: text, cuts: [] }; // Renaming reports the mark that has no partner.
	}
}

const asUtf8 = (bytes: string): string => Buffer.from(bytes, 'latin1').toString();

function scan(file: string, relative: string, marks: string[]): Scanned {
	const text = searchedText(file);
	if (!isPhp(relative)) return { secret: secretByContent(relative, text) };
	const { code, cuts } = shippedCode(text, marks);
	const secret = secretByContent(relative, code);
	return {
		secret: secret && { ...secret, line: secret.line && lineBeforeCuts(secret.line, cuts) },
		names: possiblePaths(asUtf8(code)),
		declares: /^\s*(?:\w+\s+)*(?:class|trait|interface|enum|function)\s+\w/m.test(code),
	};
}

/** By their paths in the theme. `marks` are those of the PHP blocks that are cut. */
async function scanFiles(run: Run, files: string[], marks: string[]): Promise<Map<string, Scanned>> {
	const jobs = files.map((relative) => {
		const source = path.join(run.project.paths.theme, relative);
		return { source, settings: marks, work: () => ({ data: scan(source, relative, marks) }) };
	});
	const results = await runJobs(run, { name: 'scan' }, jobs);
	return new Map(files.map((relative, index) => [relative, results[index]?.data ?? {}]));
}

interface Reader {
	file: string;
	line: number;
}

/** What a framework such as Acorn reads from the theme that it is installed in. */
const readByPackages = ({ vendor }: Composer): string[] => ['composer.json', `${vendor}composer/installed.json`];

/** The paths in the theme that a name in a PHP file may mean. Most of them do not exist. */
function pathsMeant(composer: Composer | undefined, file: string, name: string): string[] {
	const isPackage = composer !== undefined && isInstalled(composer, file);
	const folder = path.posix.dirname(file);
	const fromTop = name.replace(/^(\.?\/)+/, '');
	const meant = isPackage
		? readByPackages(composer).filter((one) => `/${one}`.endsWith(`/${fromTop}`))
		: [path.posix.normalize(fromTop)];
	// dirname( __DIR__ ) and constants lead to the folders above.
	const bases = [folder, path.posix.dirname(folder)].filter((base) => !isPackage || isInstalled(composer, base));
	return [...meant, ...bases.map((base) => path.posix.join(base, name))].filter((one) => !one.startsWith('../'));
}

/** For a secret, the end of its path is enough: `$keys . 'server.key'`. */
const namesSecret = (composer: Composer | undefined, file: string, name: string, secret: string): boolean =>
	`/${secret}`.endsWith(`/${name.replace(/^(\.{0,2}\/)+/, '')}`) &&
	file !== secret &&
	isInstalled(composer, file) === isInstalled(composer, secret);

function pathsReadBy(file: string, marks: string[]): NamedPath[] {
	const { code, cuts } = shippedCode(searchedText(file), marks);
	return namedPaths(asUtf8(code)).map(([name, line]) => [name, lineBeforeCuts(line, cuts)]);
}

/** The first reader of each file that `targetsOf` gives for a name. Only PHP that may have such a name is parsed. */
async function findReaders(
	run: Run,
	scanned: Map<string, Scanned>,
	marks: string[],
	targetsOf: (file: string, name: string) => string[],
): Promise<Map<string, Reader>> {
	const files = [...scanned].flatMap(([file, { names = [] }]) =>
		names.some((name) => targetsOf(file, name).length > 0) ? file : [],
	);
	const jobs = files.map((file) => {
		const source = path.join(run.project.paths.theme, file);
		return { source, settings: marks, work: () => ({ data: pathsReadBy(source, marks) }) };
	});
	const results = await runJobs(run, { name: 'named-paths' }, jobs);
	const readers = new Map<string, Reader>();
	for (const [index, file] of files.entries()) {
		for (const [name, line] of results[index]?.data ?? [])
			for (const target of targetsOf(file, name)) if (!readers.has(target)) readers.set(target, { file, line });
	}
	return readers;
}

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
export async function scanSelection(
	run: Run,
	composer: Composer | undefined,
	marks: string[],
	first: Selection,
): Promise<Selection> {
	const { paths, config } = run.project;
	const { selection, scanned, wanted } = await withReadFiles(run, composer, marks, first);
	const forced = exportGlobs(config.export.filesToCopy);
	const judge = secretJudge(paths.theme, configuredSecrets(run.project));
	const secrets = new Map<string, Secret>();
	for (const relative of selection.files) {
		// A package's code is public, and its manual shows keys.
		const isPackageCode = isInstalled(composer, relative) && isPhp(relative);
		const secret = isPackageCode
			? undefined
			: judge.secretOf(path.join(paths.theme, relative), () => scanned.get(relative)?.secret);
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
		const location = { file: path.join(paths.theme, relative), line, frame: '' };
		if (forced.covers(relative)) {
			const message = `This file looks like ${kind}, and ships because export.filesToCopy covers it.`;
			if (!forced.spells(path.posix.basename(relative)))
				run.diagnostics.push({ ...location, severity: 'note', message });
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
			run.diagnostics.push({
				...location,
				severity: isPhp(relative) || isDoubtful ? 'warning' : 'note',
				message,
				hint,
			});
		}
		leftOut.push({ path: relative, reason: kind });
		return false;
	};
	const files = selection.files.filter(ships);
	return { ...selection, files, leftOut: leftOut.sort((a, b) => (a.path < b.path ? -1 : 1)) };
}
