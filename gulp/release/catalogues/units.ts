// The work of making a release's POT and catalogues. An output's path is the one that it ships under.
import path from 'node:path';
import type { Project } from '../../config/project.ts';
import { relativePath } from '../../disk/paths.ts';
import { readText } from '../../disk/text.ts';
import type { Unit } from '../../engine/unit.ts';
import type { FileStrings } from '../../i18n/phrase.ts';
import { compileCatalogues } from '../../i18n/po/catalogues.ts';
import { formatPo, withHeaders } from '../../i18n/po/po-file.ts';
import type { PoSource } from '../../i18n/po/po-sources.ts';
import { readPo } from '../../i18n/po/read-po.ts';
import { scriptUses } from '../../i18n/po/script-uses.ts';
import { styleHeaderStrings } from '../../i18n/strings/header-strings.ts';
import { formatTemplate } from '../../i18n/template.ts';
import type { Renaming } from '../release-file.ts';
import { renameHeader, renamePo, renameStrings } from './renamed.ts';

const renamedPath = ({ paths }: Project, renaming: Renaming, file: string): string =>
	path.join(paths.theme, renaming.path(relativePath(paths.theme, file)));

export function templateUnit(project: Project, files: FileStrings[], renaming: Renaming): Unit {
	const source = path.join(project.paths.theme, 'style.css');
	const folder = renamedPath(project, renaming, project.paths.languages);
	const work = () => {
		const header = renameHeader(readText(source), project, renaming);
		const renamed = renameStrings(files, renaming).map((file) =>
			file.served === 'style.css' ? { ...file, occurrences: styleHeaderStrings(header) } : file,
		);
		const contents = formatTemplate(header, renaming.textDomain, renamed);
		return { outputs: [{ path: path.join(folder, `${renaming.textDomain}.pot`), contents }] };
	};
	return { source, settings: [files, renaming, project.config.theme, project.config.paths.languages], work };
}

export function catalogueUnits(
	project: Project,
	sources: PoSource[],
	files: FileStrings[],
	renaming: Renaming,
): Unit[] {
	if (sources.length === 0) return [];
	const uses = scriptUses(renameStrings(files, renaming));
	return sources.map(({ file, locale }) => {
		const work = async () => {
			const shipsAs = renamedPath(project, renaming, file);
			const { dir, name: stem } = path.parse(shipsAs);
			const po = readPo(file);
			const renamed = renamePo(po, renaming);
			const catalogues = await compileCatalogues(renamed, { file, stem, locale }, renaming.textDomain, uses);
			const text = readText(file);
			const isUnchanged = formatPo(renamed) === formatPo(po) && renaming.text(text) === text;
			return {
				outputs: [
					{ path: shipsAs, ...(isUnchanged ? { copyOf: file } : { contents: formatPo(withHeaders(renamed, {})) }) },
					...catalogues.map(({ name, contents }) => ({ path: path.join(dir, name), contents })),
				],
			};
		};
		return { source: file, settings: [locale, uses, renaming], work };
	});
}
