// Which checks run on which files: those of the release, or those of the built theme.
import { statSync } from 'node:fs';
import path from 'node:path';
import type { Check, Extension, ReleaseInfo } from '../config/extension-types.ts';
import { headerField, isHeaderOf, projectField, projectName, sourceTextDomain } from '../config/header.ts';
import type { Project } from '../config/project.ts';
import type { Diagnostic } from '../disk/diagnostic.ts';
import { didYouMean } from '../disk/suggest.ts';
import { readText } from '../disk/text.ts';
import { severityOf } from '../engine/findings.ts';
import { runJob } from '../engine/run-jobs.ts';
import type { Run } from '../engine/run.ts';
import { loadsOf } from '../parsers/php/loads/loads.ts';
import type { Outline } from '../parsers/php/loads/outline.ts';
import { outlineOf } from '../parsers/php/loads/statements.ts';
import type { Release, ReleaseFile } from '../release/release-file.ts';
import { selectFiles } from '../release/select/select.ts';
import { isOwnPhp } from './checked-file.ts';
import type { CoreFacts } from './core-check.ts';
import { CORE_CHECKS, ruleGroups } from './registry.ts';
import { developmentFolders } from './rules/text.ts';
import { type FileSet, finishChecks, inspectFiles, type NamedCheck } from './run-checks.ts';

/** It reports nothing. Several rules need to know what the PHP loads, and this reads that from the shared tree. */
const OUTLINES: NamedCheck = {
	name: 'the outline',
	check: {
		filter: isOwnPhp,
		eachFile({ file }) {
			const syntax = file.php();
			return syntax && outlineOf(syntax.tree, syntax.text);
		},
	},
};

const named = (checks: Extension['checks'] = {}): NamedCheck[] =>
	Object.entries(checks).map(([name, check]) => ({ name, check }));

const usersChecks = ({ extensions }: Project): NamedCheck[] =>
	extensions.flatMap((extension) => named(extension.checks).map((one) => ({ ...one, extension })));

/** The checks of a stage that are on: ours, then the user's. */
const checksOf = (project: Project, builtIn: readonly Extension[], stage: Check['stage']): NamedCheck[] =>
	[...named(CORE_CHECKS), ...builtIn.flatMap(({ checks }) => named(checks)), ...usersChecks(project)].filter(
		({ name, check }) => (check.stage ?? 'release') === stage && severityOf(project, name, check),
	);

async function unknownRules(project: Project, builtIn: readonly Extension[]): Promise<Diagnostic[]> {
	const known = [
		...ruleGroups(builtIn).flatMap(({ rules }) => Object.keys(rules)),
		...project.extensions.flatMap(({ checks, probes }) => Object.keys({ ...checks, ...probes })),
	];
	const warning = async (name: string): Promise<Diagnostic> => ({
		severity: 'warning',
		setting: `check.rules.${name}`,
		message: `Unknown rule "${name}" in check.rules has no effect.`,
		hint: (await didYouMean(name, known)) ?? 'The name of a rule is shown in brackets after its message.',
	});
	const unknown = Object.keys(project.config.check.rules).filter((name) => !known.includes(name));
	return Promise.all(unknown.map(warning));
}

const hasBlockTemplates = (paths: readonly string[]): boolean =>
	paths.some((name) => /^(block-)?templates\/index\.html$/.test(name));

function releaseFiles(project: Project, { name, slug, textDomain, files }: Release): FileSet {
	const header = files.find((file) => isHeaderOf(project, file));
	const parent = header && project.kind === 'theme' ? headerField(readText(header.stored), 'Template') : undefined;
	const isBlockTheme = hasBlockTemplates(files.map((file) => file.path));
	const release = Object.freeze({ name, slug, textDomain, parent, isBlockTheme });
	return { name: 'checks', files, release, settings: developmentFolders(project) };
}

/** Adds to the run's diagnostics what the checks find in the release. `builtIn` are the extensions that we bring. */
export async function checkRelease(run: Run, prepared: Release, builtIn: readonly Extension[]): Promise<void> {
	const { project } = run;
	run.diagnostics.push(...(await unknownRules(project, builtIn)));
	const set = releaseFiles(project, prepared);
	const inspections = await inspectFiles(run, set, [OUTLINES, ...checksOf(project, builtIn, 'release')]);
	const outlines = inspections.get(OUTLINES)?.results as Map<string, Outline>;
	const main = project.kind === 'plugin' ? prepared.files.find((file) => isHeaderOf(project, file)) : undefined;
	const loads = await runJob(run, 'loads', {
		source: project.header.file,
		settings: prepared.files.filter((file) => outlines.has(file.path)).map((file) => [file.path, file.hash]),
		work: () => ({ data: loadsOf(outlines, main?.path) }),
	});
	await finishChecks(run, set, inspections, { run, prepared, outlines, loads } satisfies CoreFacts);
}

/** Runs checks on files of the theme as they lie on disk, under the names that the sources have. */
export async function checkInPlace(
	run: Run,
	{ name, paths, isBlockTheme }: { name: string; paths: readonly string[]; isBlockTheme: boolean },
	checks: NamedCheck[],
): Promise<void> {
	const { project } = run;
	const files = paths.map((relative): ReleaseFile => {
		const source = path.join(project.paths.theme, relative);
		return {
			path: relative,
			source,
			stored: source,
			// A job depends on its source anyway, and most of these files are never looked at.
			hash: '',
			get size() {
				return statSync(source, { throwIfNoEntry: false })?.size ?? 0;
			},
		};
	});
	const slug = sourceTextDomain(project);
	const release: ReleaseInfo = Object.freeze({
		name: projectName(project) ?? slug,
		slug,
		textDomain: slug,
		parent: projectField(project, 'Template'),
		isBlockTheme,
	});
	const set = { name, files, release };
	await finishChecks(run, set, await inspectFiles(run, set, checks));
}

/** Runs the checks whose `stage` is "build". It makes no release, so `watch` can afford it after each save. */
export async function checkBuild(run: Run, builtIn: readonly Extension[]): Promise<void> {
	const checks = checksOf(run.project, builtIn, 'build');
	if (checks.length === 0) return;
	const { files: paths } = selectFiles({ ...run, diagnostics: [] }, undefined);
	await checkInPlace(run, { name: 'build-checks', paths, isBlockTheme: hasBlockTemplates(paths) }, checks);
}
