import path from 'node:path';
import type { ProjectKind } from '../config/header.ts';
import type { Diagnostic } from '../disk/diagnostic.ts';
import { compile } from '../engine/compile.ts';
import type { WorkResult } from '../engine/job.ts';
import type { Run } from '../engine/run.ts';
import { compileCatalogues, findPoSources, type PoSource, type ScriptUses, scriptUses } from './catalogues.ts';
import { checkPo, readPo } from './po-file.ts';
import { themeStrings } from './strings/extract.ts';

const notLoaded = ({ file, stem }: PoSource, domain: string, kind: ProjectKind): Diagnostic => ({
	severity: 'note',
	once: true,
	file,
	message: `This is not named as a translation of the ${kind}, so WordPress will not load ${stem}.mo by itself.`,
	hint: `A German one is de_DE.po or ${domain}-de_DE.po.`,
});

async function translate(
	source: PoSource,
	domain: string,
	uses: ScriptUses,
	kind: ProjectKind,
): Promise<WorkResult<undefined>> {
	const po = readPo(source.file);
	const catalogues = await compileCatalogues(po, source, domain, uses, kind);
	const folder = path.dirname(source.file);
	return {
		outputs: catalogues.map(({ name, contents }) => ({ path: path.join(folder, name), contents, yields: true })),
		diagnostics: [...(source.locale ? [] : [notLoaded(source, domain, kind)]), ...checkPo(source.file, po)],
	};
}

/** Compiles each .po to a .mo, a .l10n.php and a .json for each script that has translated strings. */
export async function buildTranslations(run: Run): Promise<void> {
	const sources = await findPoSources(run);
	const strings = sources.length > 0 ? await themeStrings(run) : { domain: '', files: [] };
	if (!strings) return;
	const uses = scriptUses(strings.files);
	const jobs = sources.map((source) => ({
		source: source.file,
		settings: [strings.domain, source.locale, uses, run.project.kind],
		work: () => translate(source, strings.domain, uses, run.project.kind),
	}));
	await compile(run, { name: 'translations' }, jobs);
}
