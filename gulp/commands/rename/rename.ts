// `rename`: writes the release's names into the sources, checks the result, and moves the embedded site's data. If any
// step fails, the sources are put back.
import { readFileSync } from 'node:fs';
import path from 'node:path';
import { loadProject, type Project } from '../../config/project.ts';
import { allOrNothing, moveUserFiles, writeUserFiles } from '../../disk/all-or-nothing.ts';
import { diagnosticsOf, isError, UserError } from '../../disk/diagnostic.ts';
import { relativePath } from '../../disk/paths.ts';
import { counted } from '../../disk/terminal.ts';
import type { Run } from '../../engine/run.ts';
import type { ReleaseFile } from '../../release/release-file.ts';
import { prepareRelease } from '../../release/release.ts';
import { type Change, planRename } from './plan.ts';
import { openSiteMove, refuseWhileServing } from './site.ts';

type Check = (run: Run) => Promise<void>;

/** Builds and checks the project as it is now. Only errors are reported, since the rest is not news of the rename. */
async function checkedRelease(run: Run, project: Project, check: Check): Promise<ReleaseFile[]> {
	const part: Run = {
		...run,
		// Under --strict, a warning would stop the check before its end.
		project: { ...project, flags: { ...project.flags, strict: false } },
		...{ memory: new Map(), diagnostics: [], outputs: [], removed: [], summary: [] },
	};
	await check(part);
	if (part.diagnostics.some(isError)) throw new UserError(part.diagnostics.filter(isError));
	return (await prepareRelease(part)).files;
}

/** The config has changed, if it named a file of the theme. */
async function reloaded({ paths, flags, env }: Project): Promise<Project> {
	const args = [...(flags.config ? ['--config', flags.config] : []), `--prod=${flags.prod}`];
	return { ...(await loadProject({ root: paths.root, args, env })), flags };
}

/** Returns the function that takes the changes back. A killed run leaves each file whole, and the next one goes on. */
function applyChanges(changes: Change[], keptAt: (file: string) => string): () => void {
	const edited = changes.flatMap(({ file, contents }) => (contents ? { file, contents, old: readFileSync(file) } : []));
	const moves = changes.flatMap(({ file, to }) => (file === to ? [] : [[file, to] as const]));
	const restore = (): void => writeUserFiles(edited.map(({ file, old }) => [file, old]));
	allOrNothing((undo) => {
		writeUserFiles([
			...edited.map(({ file, old }) => [keptAt(file), old] as const),
			...edited.map(({ file, contents }) => [file, contents] as const),
		]);
		undo.push(restore);
		moveUserFiles(moves);
	});
	return () => {
		moveUserFiles(moves.map(([from, to]) => [to, from]));
		restore();
	};
}

/** The paths in the release whose bytes are not the same. */
function differences(before: ReleaseFile[], after: ReleaseFile[]): string[] {
	const [old, now] = [before, after].map((files) => new Map(files.map((file) => [file.path, file.hash])));
	return [...new Set([...before, ...after].map((file) => file.path))].filter((one) => old?.get(one) !== now?.get(one));
}

function listChanges({ paths }: Project, changes: Change[], names: [string, string][]): string[] {
	const shown = (file: string): string => relativePath(paths.root, file);
	return [
		...changes.map(({ file, to }) =>
			to === file ? `  edit  ${shown(file)}` : `  move  ${shown(file)} -> ${shown(to)}`,
		),
		...names.map(([from, to]) => `  site  ${from} -> ${to}`),
	];
}

const TAKEN_BACK = 'rename has changed nothing, because of the error above.';

export async function renameProject(run: Run, check: Check): Promise<void> {
	const { project, summary } = run;
	const { paths, flags, config } = project;
	if (!flags['dry-run']) await refuseWhileServing(project);
	// Some rules compare the release with its sources, and could not see a fault once it is in both.
	const before = flags['dry-run'] ? [] : await checkedRelease(run, project, check);
	const plan = await planRename(run);
	const { changes } = plan;
	const site = await openSiteMove(run, plan);
	try {
		const names = site?.names ?? [];
		if (changes.length + names.length === 0) {
			const hasName = config.theme.name || config.theme.slug;
			summary.push(
				`Nothing to rename: ${hasName ? "the sources have the release's names" : 'the config sets no theme.name'}.`,
			);
			return;
		}
		const amount = `${counted(changes.length, 'file')}${site ? `, and ${counted(names.length, 'name')} in the embedded site` : ''}`;
		if (flags['dry-run'] || flags.verbose) summary.push(...listChanges(project, changes, names));
		if (flags['dry-run']) return void summary.push(`rename would change ${amount}. Nothing was written.`);

		const kept = path.join(paths.state, 'replaced', `rename-${new Date().toISOString().replace(/[:.]/g, '-')}`);
		const takeBack = applyChanges(changes, (file) =>
			path.join(kept, relativePath(paths.root, file).replaceAll('../', '')),
		);
		let after: ReleaseFile[];
		try {
			after = await checkedRelease(run, await reloaded(project), check);
			await site?.move(path.join(kept, 'site-database'));
		} catch (error) {
			takeBack();
			await checkedRelease(run, project, check).catch(diagnosticsOf);
			summary.push(TAKEN_BACK);
			throw error;
		}
		const differing = differences(before, after);
		summary.push(
			`Renamed ${amount}. What they held before is in ${relativePath(paths.root, kept)}/.`,
			differing.length === 0
				? 'The release is the same as before, byte for byte.'
				: `These files of the release are built from the new names, and so have other bytes: ${differing.join(', ')}.`,
		);
		if (config.dev.browserSync.proxyURL)
			summary.push(
				'The site at dev.browserSync.proxyURL is not changed. What it stores under the old names stays there.',
			);
	} finally {
		await site?.stop();
	}
}
