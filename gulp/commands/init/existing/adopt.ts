// What `init` does in a folder that has a theme already.
import { readdirSync } from 'node:fs';
import path from 'node:path';
import { installCommand } from '../../../config/user-code.ts';
import { isWpRigDefaults } from '../../../config/wp-rig.ts';
import { parseJson } from '../../../disk/json.ts';
import { isFile, relativePath } from '../../../disk/paths.ts';
import { readText } from '../../../disk/text.ts';
import { hasOurSignature } from '../../../engine/ownership.ts';
import { objectOf, readObject } from '../../../migrate/survey.ts';
import { deriveNames, type GivenNames, withoutBlanks } from '../../../release/rename/names.ts';
import { installStep, type Setup } from '../../init.ts';
import { ownDependency } from '../../own-dependency.ts';
import { CONFIG_FILE, configText, GULP_SETTINGS, GULPFILE, gulpfileText } from '../../project-files.ts';
import { type Evidence, gatherEvidence } from './evidence.ts';
import { describeTheme, remarksOf, tableOf, untracedOf } from './findings.ts';
import { declaredPackages } from './packages.ts';
import { type Plan, planConfig } from './plan.ts';

async function isWpRig(root: string): Promise<boolean> {
	const file = path.join(root, 'config/config.default.json');
	return isFile(file) && isWpRigDefaults(await parseJson(readText(file), file));
}

/** Our gulpfile, unless the theme has one. `isOurs` tells whether `gulp` will run our tasks. */
function gulpFiles(root: string, entry: string): { files: Setup['files']; remarks: string[]; isOurs: boolean } {
	const names = readdirSync(root);
	const gulpfile = names.find((name) => /^gulpfile\./i.test(name));
	if (!gulpfile) {
		const settings = names.some((name) => name.startsWith('.gulp.')) ? {} : GULP_SETTINGS;
		return { files: { [GULPFILE]: gulpfileText(entry), ...settings }, remarks: [], isOurs: true };
	}
	const isOurs = isFile(path.join(root, gulpfile)) && readText(path.join(root, gulpfile)).includes('themewright');
	const remark = `Its own ${gulpfile}. To run Themewright through Gulp, replace that with a ${GULPFILE} that holds: ${gulpfileText(entry).trim()}`;
	return { files: {}, remarks: isOurs ? [] : [remark], isOurs };
}

/** The commands, besides that which installs Themewright, after which the theme can be bundled. */
function preparation(evidence: Evidence, { packages }: Plan): string[] {
	const { root, survey, kept } = evidence;
	const home = relativePath(root, path.resolve(survey.theme, survey.home));
	const undeclared = packages.filter((name) => !declaredPackages(evidence).includes(name));
	const option = (name: string, folder: string): string =>
		folder && ` ${name} ${/^[\w./-]+$/.test(folder) ? folder : `"${folder}"`}`;
	const prefix = option('--prefix', home);
	const required = Object.keys(objectOf(readObject(survey, 'composer.json').require)).filter((name) =>
		/^(?!composer\/).*\//.test(name),
	);
	const lacksComposer =
		required.length > 0 &&
		!survey.read('vendor/autoload.php') &&
		evidence.code.some((code) => code.includes('vendor/autoload.php'));
	return [
		prefix && (kept ?? undeclared.length < packages.length) && `npm install${prefix}`,
		undeclared.length > 0 && installCommand(...undeclared),
		lacksComposer && `composer install --no-dev${option('--working-dir', relativePath(root, survey.theme))}`,
		kept && kept.command + prefix,
	].filter((line): line is string => Boolean(line));
}

export async function adoptTheme(root: string, theme: string, given: GivenNames): Promise<Setup> {
	if (given.name ?? given.slug) await deriveNames(given);
	const wpRig = await isWpRig(root);
	const evidence = gatherEvidence(root, theme);
	const plan = planConfig(evidence, given);
	// WP Rig's config files are read as they are.
	const config = wpRig ? { theme: withoutBlanks(given) } : plan.config;
	const hasConfig = !wpRig || Object.keys(config.theme ?? {}).length > 0;
	const gulp = gulpFiles(root, wpRig ? 'themewright/wp-rig' : 'themewright');
	const dependency = await ownDependency(root);
	const outputs = [
		...plan.built.map(({ file }) => file),
		...[...plan.copies, ...evidence.blocks].map(({ dest }) => dest),
	];
	const isInTheWay = [...evidence.survey.files].some(
		(file) => outputs.some((output) => `${file}/`.startsWith(`${output}/`)) && !hasOurSignature(path.join(theme, file)),
	);
	return {
		files: { ...(hasConfig && { [CONFIG_FILE]: configText(config) }), ...gulp.files, ...dependency.files },
		sections: {
			Found: [describeTheme(evidence, wpRig), ...(wpRig ? [] : remarksOf(evidence, plan)), ...gulp.remarks],
			Builds: tableOf(evidence, plan),
			'Not traced': wpRig ? [] : untracedOf(evidence, plan),
			'Packages to install': plan.packages.length > 0 ? [plan.packages.join(', ')] : [],
		},
		next: [
			installStep(root, dependency.spec),
			...preparation(evidence, plan),
			`npx ${gulp.isOurs ? 'gulp' : 'themewright'} bundle --prod${isInTheWay ? ' --adopt' : ''}`,
		],
	};
}
