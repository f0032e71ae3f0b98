import { compile } from '../build/compile.ts';
import { type EntryFile, findEntries } from '../build/entries.ts';
import { recoverRecord } from '../build/ownership.ts';
import type { Run } from '../build/run.ts';
import { browserTargets } from '../build/targets.ts';
import type { Result } from '../build/unit.ts';
import { arrangeTop, finish } from './finish.ts';
import { twinOf } from './rtl.ts';
import type { Sheet } from './sheet.ts';
import { asUserError, transform } from './transform.ts';

async function compileSheet(
	run: Run,
	entry: EntryFile,
	twin: string | undefined,
	browsers: string[],
): Promise<Result<undefined>> {
	const sheet: Sheet = { ...entry, run, reads: new Set(), folders: [], outputs: [], diagnostics: [] };
	try {
		const root = await transform(sheet, browsers);
		arrangeTop(root);
		if (twin) await finish(sheet, root.clone(), twin, true);
		await finish(sheet, root, entry.output, false);
	} catch (error) {
		sheet.diagnostics.push(
			...asUserError(error).diagnostics.map((diagnostic) => ({ file: entry.source, ...diagnostic })),
		);
	}
	return sheet;
}

export async function buildStyles(run: Run): Promise<void> {
	const { paths, config, flags, env } = run.project;
	recoverRecord(run, 'styles');
	const entries = findEntries(run, paths.styles, /\.(css|pcss|postcss|scss|sass)$/i, '.css');
	const browsers = entries.length > 0 ? await browserTargets(run) : [];
	// Plugins such as Tailwind read NODE_ENV themselves.
	const settings = [flags.prod, browsers, config.paths, config.dev.styles, config.dev.images, env.NODE_ENV];
	const units = entries.map((entry) => {
		const twin = twinOf(run.project, entry, entries);
		const work = (): Promise<Result<undefined>> => compileSheet(run, entry, twin, browsers);
		return { source: entry.source, variant: twin && 'rtl', settings, work };
	});
	await compile(run, { name: 'styles' }, units);
}
