import path from 'node:path';
import { destinationOf, findSources } from '../../pipelines/entries/sources.ts';
import { scriptModules } from '../../pipelines/scripts/modules.ts';
import { isWithin, relativePath } from '../../project/paths.ts';
import type { Project } from '../../project/project.ts';
import type { Run } from '../../run/run.ts';
import { exportGlobs } from '../../select/export-globs.ts';
import { selectFiles } from '../../select/select.ts';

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

function kindOf(served: string): Kind | undefined {
	if (served.startsWith('vendor/')) return undefined;
	if (served === 'style.css') return 'header';
	if (/(?<!\.l10n|\.asset)\.php$/i.test(served)) return 'php';
	if (/\.(m?js|jsx)$/i.test(served)) return 'script';
	if (/(^|\/)block\.json$/.test(served)) return 'block';
	return /(^|\/)theme\.json$|^styles\/.*\.json$/.test(served) ? 'theme' : undefined;
}

/** The shipped files that are served as they are, by their path in the theme. A copy is read from its original. */
function servedFiles(run: Run): Map<string, string> {
	const { paths, config } = run.project;
	// What is odd about these files is reported by the tasks that own them.
	const quiet = { ...run, diagnostics: [] };
	const files = new Map<string, string>();
	for (const served of selectFiles(quiet, undefined).files.filter(kindOf)) {
		const file = path.join(paths.theme, served);
		const isSource = config.export.sources && kindOf(served) === 'script' && isWithin(paths.scripts.src, file);
		if (served === 'style.css' || !(isSource || run.record.has(file))) files.set(served, file);
	}
	for (const pipeline of paths.copy) {
		for (const file of findSources(quiet, pipeline)) {
			files.set(relativePath(paths.theme, destinationOf(pipeline, file)), file);
		}
	}
	return files;
}

/** The test for whether the config leaves a path in the theme out of the release. */
export function exclusionTest({ config }: Project): (relative: string) => boolean {
	const [excluded, forced] = [exportGlobs(config.export.exclude), exportGlobs(config.export.filesToCopy)];
	return (relative) => excluded.covers(relative) && !forced.covers(relative);
}

/** Every file that can hold strings, in an order that does not depend on the file system. */
export async function scannedFiles(run: Run): Promise<ScannedFile[]> {
	const scripts = await scriptModules(run);
	const files = servedFiles(run);
	const scanned: ScannedFile[] = [];
	for (const { output, modules } of scripts) {
		const served = relativePath(run.project.paths.theme, output);
		files.delete(served);
		scanned.push(...modules.map((file): ScannedFile => ({ file, served, kind: 'module' })));
	}
	for (const [served, file] of files) {
		const kind = kindOf(served);
		// WordPress gives x.min.js the translations of x.js.
		const hasReadableTwin = served.endsWith('.min.js') && files.has(served.replace(/\.min\.js$/, '.js'));
		if (kind && !hasReadableTwin) scanned.push({ file, served, kind });
	}
	const byName = (a: string, b: string): number => (a < b ? -1 : Number(a > b));
	const isExcluded = exclusionTest(run.project);
	return scanned
		.filter(({ served }) => !isExcluded(served))
		.sort((a, b) => KINDS.indexOf(a.kind) - KINDS.indexOf(b.kind) || byName(a.served, b.served));
}
