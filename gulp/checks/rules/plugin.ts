// What WordPress reads from a plugin's main file.
import path from 'node:path';
import { isHeaderOf, LABELS } from '../../config/header.ts';
import { isOwnPhp } from '../checked-file.ts';
import type { CoreCheck } from '../core-check.ts';

export const pluginHeader: CoreCheck = {
	kind: 'plugin',
	description: 'A plugin whose main file is not at the top of the zip, or has no `Plugin Name` there.',
	severity: 'error',
	hint: 'Keep the main file out of export.exclude, and its header out of dev-only blocks.',
	run({ project, files, header, report }) {
		const main = files.find((file) => isHeaderOf(project, file));
		if (main && !main.path.includes('/') && header(LABELS.plugin.name)) return;
		const message = 'The zip has no main file with a "Plugin Name", so WordPress will not install the plugin.';
		report({ file: main?.path ?? project.header.name, message });
	},
};

export const domainPath: CoreCheck<boolean> = {
	kind: 'plugin',
	description: 'A plugin that ships translations, and does not tell WordPress their folder.',
	filter: isOwnPhp,
	eachFile: ({ file }) => file.php()?.visits.some(({ calls = '' }) => /^load_(\w+_)?textdomain$/.test(calls)),
	run({ project, files, release, results, header, report }) {
		const catalogue = files.find(
			(file) => file.path.endsWith('.mo') && path.posix.basename(file.path).startsWith(`${release.textDomain}-`),
		);
		if (!catalogue || [...results.values()].includes(true)) return;
		const folder = path.posix.dirname(`/${catalogue.path}`);
		const stated = header('Domain Path')?.replace(/\/$/, '') || '/';
		if (stated === folder && header('Text Domain')) return;
		report({
			file: files.find((file) => isHeaderOf(project, file))?.path,
			message: `WordPress will not find the translations in ${folder}.`,
			hint: `Give the header "Text Domain: ${release.textDomain}" and "Domain Path: ${folder}". Before WordPress 6.8, call load_plugin_textdomain() too.`,
		});
	},
};
