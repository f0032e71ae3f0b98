import type { Root } from 'postcss';
import { type BuildContext, withBuildContext, type WorkResult } from '../../engine/job.ts';
import { memoryGauge } from '../../engine/memory.ts';
import { pluginsOnSources } from '../entries/source.ts';
import { type Variant, variantsOf } from '../entries/variants.ts';
import { withScopedNames } from './css-modules.ts';
import { type Definitions, loadDefinitions } from './definitions.ts';
import { arrangeTop, finish } from './finish.ts';
import { pluginsOnOutput } from './output-plugins.ts';
import { coreTwinOf, onTop, undoSides } from './rtl/core-twins.ts';
import { mirror } from './rtl/mirror.ts';
import { toCss } from './sass.ts';
import { LANGUAGE, type Sheet, type SheetJob } from './sheet.ts';
import { asUserError, transform } from './transform.ts';

/** Adds a sheet and its twin to the outputs, under each of their names. It uses `root` up. */
async function finishAll(sheet: Sheet, root: Root, variants: Variant[], shared: Root[]): Promise<void> {
	for (const variant of variants) await finish(sheet, root, variant);
	const isTwin = variants.some(({ stem }) => stem.endsWith('-rtl'));
	if (!isTwin && !sheet.hasTwin) return;

	const forCore = variants.flatMap((variant) => coreTwinOf(sheet, variant) ?? []);
	const undo = !isTwin && forCore.some(({ isAdded }) => isAdded) && undoSides(root);
	if (!isTwin) {
		await mirror(sheet, root, shared);
		for (const variant of variants) await finish(sheet, root, { ...variant, stem: `${variant.stem}-rtl` });
	}
	for (const { variant, isAdded } of forCore) await finish(sheet, isAdded && undo ? onTop(root, undo) : root, variant);
}

/** The styles pipeline, for one entry. */
async function steps(run: Sheet['run'], context: BuildContext, job: SheetJob): Promise<undefined> {
	for (const { stem, sources } of await pluginsOnSources(run.project, context, job.entry, LANGUAGE)) {
		const [{ file: source }] = sources;
		const beforeParsing = memoryGauge(run.project, source, 'css');
		const sheet: Sheet = { ...context, ...job, run, source, output: `${stem}.css`, beforeParsing };
		const css = await Promise.all(sources.map(async (source) => withScopedNames(sheet, await toCss(sheet, source))));
		const definitions: Definitions = await loadDefinitions(sheet);
		// Lending them to the sheet uses them up.
		const shared = [...definitions.values()].map((root) => root.clone());
		const compiled = await transform(sheet, css, definitions);
		for (const { root, stem: renamed } of await pluginsOnOutput(sheet, compiled)) {
			arrangeTop(root);
			await finishAll(sheet, root, variantsOf(job.entry, stem, renamed), shared);
		}
	}
}

export const buildSheet = (run: Sheet['run'], job: SheetJob): Promise<WorkResult<undefined>> =>
	withBuildContext((context) => steps(run, context, job).catch((error: unknown) => Promise.reject(asUserError(error))));
