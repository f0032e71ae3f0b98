import path from 'node:path';
import { compile } from '../build/compile.ts';
import type { Run } from '../build/run.ts';
import { themeField } from '../project/header.ts';
import type { Project } from '../project/project.ts';
import { auditStrings } from './audits.ts';
import { themeStrings } from './extract.ts';
import { type About, formatTemplate } from './template.ts';

/** "translate" is WP Rig's name for the task. */
const isWanted = ({ config, flags }: Project): boolean =>
	config.export.generatePotFile || flags.words.includes('pot') || flags.words.includes('translate');

export const aboutTheme = (project: Project, domain: string): About => ({
	domain,
	name: themeField(project, 'Theme Name'),
	version: themeField(project, 'Version'),
	author: themeField(project, 'Author'),
	license: themeField(project, 'License'),
});

/** Writes languages/<text domain>.pot, and audits its strings. */
export async function buildPot(run: Run): Promise<void> {
	const { project } = run;
	const strings = isWanted(project) ? await themeStrings(run) : undefined;
	if (!strings) return;
	const { domain, files } = strings;
	const { theme, languages } = project.paths;
	const { rules } = project.config.check;
	const work = () => ({
		outputs: [
			{
				path: path.join(languages, `${domain}.pot`),
				contents: formatTemplate(aboutTheme(project, domain), files),
				yields: true,
			},
		],
		diagnostics: auditStrings(theme, files).filter(({ rule = '' }) => rules[rule] !== false),
	});
	const settings = [strings, project.config.paths.languages, rules];
	await compile(run, { name: 'pot' }, [{ source: path.join(theme, 'style.css'), settings, work }]);
}
