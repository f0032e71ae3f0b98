import path from 'node:path';
import type { Project } from '../config/project.ts';
import { isAskedFor } from '../config/wp-rig.ts';
import { readText } from '../disk/text.ts';
import { compile } from '../engine/compile.ts';
import { severityOf } from '../engine/findings.ts';
import type { Run } from '../engine/run.ts';
import { AUDITS, auditStrings } from './audits.ts';
import { themeStrings } from './strings/extract.ts';
import { formatTemplate } from './template.ts';

const isWanted = ({ config, flags }: Project): boolean =>
	config.export.generatePotFile || flags.update === true || isAskedFor('pot', flags.words);

/** Writes languages/<text domain>.pot, and audits its strings. */
export async function buildPot(run: Run): Promise<void> {
	const { project } = run;
	const strings = isWanted(project) ? await themeStrings(run) : undefined;
	if (!strings) return;
	const { domain, files } = strings;
	const { languages } = project.paths;
	const severities = Object.entries(AUDITS).map(([name, audit]) => severityOf(project, name, audit));
	const source = project.header.file;
	const work = async () => ({
		outputs: [
			{
				path: path.join(languages, `${domain}.pot`),
				contents: formatTemplate(readText(source), domain, files, project.kind),
				yields: true,
			},
		],
		diagnostics: await auditStrings(project, files),
	});
	const settings = [strings, project.config.paths.languages, severities];
	await compile(run, { name: 'pot' }, [{ source, settings, work }]);
}
