import path from 'node:path';
import { globMatcher } from '../build/globs.ts';
import type { Run } from '../build/run.ts';
import { destinationOf, findSources, isNeverSource, ownersOf } from '../build/sources.ts';
import { walk } from '../build/walk.ts';
import { scriptModules } from '../js/modules.ts';
import { relativePath } from '../project/paths.ts';

export type Kind = 'header' | 'php' | 'module' | 'script' | 'block' | 'theme';

export interface ScannedFile {
	/** Absolute. */
	file: string;
	/** Where WordPress finds it, or the script that it is built into. Relative to the theme. */
	served: string;
	kind: Kind;
}

/** In the order of the POT. A "module" is compiled into a script, and a "script" is served as it is. */
const KINDS: Kind[] = ['header', 'php', 'module', 'script', 'block', 'theme'];

const NOT_THE_THEME = /^(vendor|tests?)$/;

function kindOf(served: string): Kind | undefined {
	if (served === 'style.css') return 'header';
	if (/(?<!\.l10n|\.asset)\.php$/i.test(served)) return 'php';
	if (/\.(m?js|jsx)$/i.test(served)) return 'script';
	if (/(^|\/)block\.json$/.test(served)) return 'block';
	return /(^|\/)theme\.json$|^styles\/.*\.json$/.test(served) ? 'theme' : undefined;
}

/** The files that are served as they are, by their path in the theme. A copy is read from its original. */
function servedFiles(run: Run): Map<string, string> {
	const { paths, config } = run.project;
	const isExcluded = globMatcher(config.export.exclude);
	const files = new Map<string, string>();
	walk(paths.theme, (found) => {
		const { file, relative, kind } = found;
		if (relative === 'style.css') files.set(relative, file);
		if (isNeverSource(run, found) || NOT_THE_THEME.test(relative) || isExcluded(relative)) return false;
		if (kind === 'file' && kindOf(relative) && ownersOf(paths, file).length === 0) files.set(relative, file);
		return true;
	});
	for (const pipeline of paths.copy) {
		for (const file of findSources(run, pipeline)) {
			files.set(relativePath(paths.theme, destinationOf(pipeline, file)), file);
		}
	}
	return files;
}

/** Every file that can hold strings, in an order that does not depend on the file system. */
export async function scannedFiles(run: Run): Promise<ScannedFile[]> {
	const scripts = await scriptModules(run);
	const files = servedFiles(run);
	const scanned: ScannedFile[] = [];
	for (const { output, modules } of scripts) {
		const served = relativePath(run.project.paths.theme, output);
		files.delete(served);
		const code = modules.filter((file) => /^\.[cm]?[jt]sx?$/.test(path.extname(file)));
		scanned.push(...code.map((file): ScannedFile => ({ file, served, kind: 'module' })));
	}
	for (const [served, file] of files) {
		const kind = kindOf(served);
		// WordPress gives x.min.js the translations of x.js.
		const hasReadableTwin = served.endsWith('.min.js') && files.has(served.replace(/\.min\.js$/, '.js'));
		if (kind && !hasReadableTwin) scanned.push({ file, served, kind });
	}
	const byName = (a: string, b: string): number => (a < b ? -1 : Number(a > b));
	return scanned.sort((a, b) => KINDS.indexOf(a.kind) - KINDS.indexOf(b.kind) || byName(a.served, b.served));
}
