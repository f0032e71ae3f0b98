// `translations --update`: brings each .po up to date with the POT.
import { readFileSync } from 'node:fs';
import path from 'node:path';
import { isAskedFor } from '../config/wp-rig.ts';
import { writeUserFiles } from '../disk/all-or-nothing.ts';
import { isError } from '../disk/diagnostic.ts';
import { relativePath } from '../disk/paths.ts';
import type { Run } from '../engine/run.ts';
import { releaseNames } from '../release/rename/release-names.ts';
import { createRenamer } from '../release/rename/renamer.ts';
import { findPoSources } from './catalogues.ts';
import { mergePo } from './merge.ts';
import { formatPo, isFuzzy, type PoFile, readPo, withHeaders } from './po-file.ts';
import { buildPot } from './pot.ts';
import { themeStrings } from './strings/extract.ts';

/** Each tool wraps lines in its own way, which is no reason to write a file. */
const meaningOf = (po: PoFile): string =>
	formatPo(po).replace(
		/\n(#~?[.:|] )(.*(?:\n\1.*)*)/g,
		(lines, start: string) => `\n${start}${lines.replaceAll(`\n${start}`, ' ').replaceAll('" "', '')}`,
	);

function countsOf({ entries }: PoFile): string {
	const counts = { translated: 0, fuzzy: 0, untranslated: 0, obsolete: 0 };
	for (const entry of entries) {
		const state = entry.translations.every(Boolean) ? 'translated' : 'untranslated';
		counts[entry.isObsolete ? 'obsolete' : isFuzzy(entry) ? 'fuzzy' : state]++;
	}
	return Object.entries(counts)
		.flatMap(([name, count]) => (count > 0 ? `${count} ${name}` : []))
		.join(', ');
}

/** If one .po cannot be read, none is written. */
export async function updatePoFiles(run: Run): Promise<void> {
	const { project, summary } = run;
	const { languages, root } = project.paths;
	// Under `build` the POT is written already.
	if (isAskedFor('translations', project.flags.words)) await buildPot(run);
	const strings = await themeStrings(run);
	if (!strings || run.diagnostics.some(isError)) return;
	const sources = (await findPoSources(run)).filter(({ locale }) => locale);
	const template = path.join(languages, `${strings.domain}.pot`);
	if (sources.length === 0)
		return void summary.push(`There is no .po to update. Start one from ${relativePath(root, template)}.`);

	const pot = readPo(template);
	const { value: released } = createRenamer((await releaseNames(run)).rules);
	const files = sources.map(({ file }) => {
		const po = readPo(file, { whole: true });
		const merged = mergePo(po, pot, released);
		const lineBreak = readFileSync(file).includes('\r\n') ? '\r\n' : '\n';
		const text = formatPo(withHeaders(merged, {})).replaceAll('\n', lineBreak);
		return { file, text, isChanged: meaningOf(merged) !== meaningOf(po), counts: countsOf(merged) };
	});
	writeUserFiles(files.filter(({ isChanged }) => isChanged).map(({ file, text }) => [file, text]));
	for (const { file, isChanged, counts } of files)
		summary.push(`  ${isChanged ? 'updated  ' : 'unchanged'}  ${relativePath(root, file)}  ${counts}`);
}
