// What `init` writes and reports in a folder that has a theme already. migrate/ works out the config, and proves it.
import { readdirSync } from 'node:fs';
import path from 'node:path';
import { installCommand } from '../../config/user-code.ts';
import { isWpRigDefaults } from '../../config/wp-rig.ts';
import { parseJson } from '../../disk/json.ts';
import { isFile, relativePath } from '../../disk/paths.ts';
import { shellWord } from '../../disk/terminal.ts';
import { readText } from '../../disk/text.ts';
import { hasOurSignature } from '../../engine/ownership.ts';
import { hasOld } from '../../migrate/candidates.ts';
import { type DetectedTheme, detectTheme } from '../../migrate/detect.ts';
import { objectOf, readObject } from '../../migrate/file-index.ts';
import { declaredPackages } from '../../migrate/plan/compilers.ts';
import { type Plan, planConfig } from '../../migrate/plan/plan.ts';
import { prove } from '../../migrate/prove.ts';
import { mentions } from '../../parsers/php/loads/named-files.ts';
import { deriveNames, type GivenNames, withoutBlanks } from '../../release/rename/names.ts';
import { describeTheme, notesOf, stepsOf, tableOf, untracedOf, verdictsOf } from './findings.ts';
import { installStep, ownDependency } from './own-dependency.ts';
import { CONFIG_FILE, configText, GULP_SETTINGS, GULPFILE, gulpfileText, type Setup } from './project-files.ts';

async function isWpRig(root: string): Promise<boolean> {
	const file = path.join(root, 'config/config.default.json');
	return isFile(file) && isWpRigDefaults(await parseJson(readText(file), file));
}

/** Our gulpfile, unless the theme has one. `isOurs` tells whether `gulp` will run our tasks. */
function gulpFiles(root: string, wpRig: boolean): { files: Setup['files']; notes: string[]; isOurs: boolean } {
	const names = readdirSync(root);
	const gulpfile = names.find((name) => /^gulpfile\./i.test(name));
	if (!gulpfile) {
		const settings = names.some((name) => name.startsWith('.gulp.')) ? {} : GULP_SETTINGS;
		return { files: { [GULPFILE]: gulpfileText(wpRig), ...settings }, notes: [], isOurs: true };
	}
	const isOurs = isFile(path.join(root, gulpfile)) && readText(path.join(root, gulpfile)).includes('themewright');
	const note = `Its own ${gulpfile}. To run Themewright through Gulp, replace that with a ${GULPFILE} that holds: ${gulpfileText(wpRig).trim().replace('\n', ' ')}`;
	return { files: {}, notes: isOurs ? [] : [note], isOurs };
}

/** The commands to run before the theme can be bundled, apart from installing Themewright. */
function preparation(detected: DetectedTheme, { steps }: Plan, packages: string[]): string[] {
	const { root, fileIndex } = detected;
	const kept = steps.some(({ lacks, pipeline }) => !lacks && detected.kept?.manifest.startsWith(pipeline.dest))
		? undefined
		: detected.kept;
	const home = relativePath(root, path.resolve(fileIndex.theme, fileIndex.home));
	const undeclared = packages.filter((name) => !declaredPackages(detected).includes(name));
	const option = (name: string, folder: string): string => folder && ` ${name} ${shellWord(folder)}`;
	const prefix = option('--prefix', home);
	const required = Object.keys(objectOf(readObject(fileIndex, 'composer.json').require)).filter((name) =>
		/^(?!composer\/).*\//.test(name),
	);
	const lacksComposer =
		required.length > 0 &&
		!fileIndex.read('vendor/autoload.php') &&
		detected.code.some((code) => mentions(code, 'vendor/autoload.php'));
	return [
		prefix && (kept ?? undeclared.length < packages.length) && `npm install${prefix}`,
		undeclared.length > 0 && installCommand(...undeclared),
		lacksComposer && `composer install --no-dev${option('--working-dir', relativePath(root, fileIndex.theme))}`,
		kept && kept.command + prefix,
	].filter((line): line is string => Boolean(line));
}

export async function adoptTheme(root: string, theme: string, given: GivenNames): Promise<Setup> {
	if (given.name ?? given.slug) await deriveNames(given);
	const wpRig = await isWpRig(root);
	const found = detectTheme(root, theme);
	// WP Rig's config files are read as they are.
	const proof = wpRig ? undefined : await prove(found, given);
	const { detected = found, plan = planConfig(found, given), verdicts } = proof ?? {};
	const waitedFor = [...(verdicts?.values() ?? [])].flatMap(({ waitsFor = [] }) => waitsFor);
	const canProveLater = [...(verdicts ?? [])].some(([file, { waitsFor }]) => waitsFor && hasOld(found.fileIndex, file));
	const packages = [...new Set([...plan.packages, ...waitedFor])].sort();
	const config = wpRig ? { theme: withoutBlanks(given) } : plan.config;
	const hasConfig = !wpRig || Object.keys(config.theme ?? {}).length > 0;
	const gulp = gulpFiles(root, wpRig);
	const dependency = await ownDependency(root);
	const outputs = [
		...plan.built.map(({ file, sources }) => (sources.includes(file) ? file.replace(/\.css$/, '-rtl.css') : file)),
		...(verdicts?.keys() ?? []),
		...[...plan.copies, ...detected.blocks].map(({ dest }) => dest),
	];
	const isInTheWay = [...detected.fileIndex.files].some(
		(file) => outputs.some((output) => `${file}/`.startsWith(`${output}/`)) && !hasOurSignature(path.join(theme, file)),
	);
	return {
		files: { ...(hasConfig && { [CONFIG_FILE]: configText(config) }), ...gulp.files, ...dependency.files },
		sections: {
			Found: [describeTheme(detected, wpRig), ...(wpRig ? [] : notesOf(detected, plan)), ...gulp.notes],
			Builds: tableOf(detected, plan),
			'Compared with the old build': proof ? verdictsOf(proof) : [],
			'Steps of other tools': stepsOf(plan),
			'Not traced': proof ? untracedOf(proof) : [],
			'Packages to install': packages.length > 0 ? [packages.join(', ')] : [],
			...dependency.sections,
		},
		next: [
			installStep(root, dependency.spec),
			...preparation(detected, plan, packages),
			...(canProveLater ? ['npx themewright init'] : []),
			`npx ${gulp.isOurs ? 'gulp' : 'themewright'} bundle --prod${isInTheWay ? ' --adopt' : ''}`,
		],
	};
}
