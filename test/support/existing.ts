// Runs `init` and the release below the command, on a theme that has a build of its own.
import fs from 'node:fs';
import path from 'node:path';
import { expect } from 'vitest';
import { checkRelease } from '../../gulp/checks/checks.ts';
import { adoptTheme } from '../../gulp/commands/init/existing-theme.ts';
import { findTheme } from '../../gulp/commands/init/init.ts';
import { NEWEST_EDITION } from '../../gulp/engine/findings.ts';
import { BUILT_IN } from '../../gulp/extensions/built-in.ts';
import { prepareRelease } from '../../gulp/release/release.ts';
import { BASE } from '../fixtures/old-builds.ts';
import { buildAssets, CONFIG } from './pipelines.ts';
import { projectAt, scratchFolder } from './project.ts';

export const folderOf = (files) =>
	projectAt(path.join(scratchFolder(), 'mill')).write(
		Object.fromEntries(Object.entries(files).filter(([, contents]) => contents !== null)),
	);

export const themeOf = (files) => folderOf({ ...BASE, ...files });

export async function init(project, given = {}) {
	const { files, sections, next } = await adoptTheme(project.root, findTheme(project.root), given);
	project.write({ [CONFIG]: files[CONFIG] });
	const { verify, ...written } = JSON.parse(files[CONFIG]);
	expect(verify).toEqual({ browser: 'auto' });
	const { edition, ...check } = written.check;
	expect(edition).toBe(NEWEST_EDITION);
	const config = { ...written, $schema: undefined, check: Object.keys(check).length > 0 ? check : undefined };
	return { config, sections, next };
}

/** Builds and checks. `shipped` has the text of each file of the release. */
export async function release(project) {
	const run = await project.work(
		async (run) => {
			await buildAssets(run);
			const made = await prepareRelease(run);
			await checkRelease(run, made, BUILT_IN);
			return Object.fromEntries(made.files.map((file) => [file.path, fs.readFileSync(file.stored, 'utf8')]));
		},
		['--prod', '--adopt'],
	);
	expect(run.result, run.messages).toBeDefined();
	const found = run.diagnostics.filter(({ rule }) =>
		/^(unbuilt-sources|missing-file|unread-source|stale-output|empty-folder)$/.test(rule),
	);
	const messages = (wanted) => found.filter(({ severity }) => severity === wanted).map(({ message }) => message);
	return { shipped: run.result, warnings: messages('warning'), notes: messages('note'), found };
}
