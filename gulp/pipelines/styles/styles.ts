// The styles pipeline, for one entry: Gulp plugins on sources -> Sass -> PostCSS -> Gulp plugins on output -> minify or
// source map -> the same for its RTL stylesheet.
import path from 'node:path';
import type { CssSyntaxError, Root } from 'postcss';
import { hasMaps } from '../../config/project.ts';
import { UserError } from '../../disk/diagnostic.ts';
import { type BuildContext, type Publish, withBuildContext, type WorkResult } from '../../engine/job.ts';
import { memoryGauge } from '../../engine/memory.ts';
import { sign } from '../../engine/signature.ts';
import { withoutExtension } from '../entries/entries.ts';
import { isOwnOutput } from '../entries/sources.ts';
import { outputStage, pluginsOnSources, type Variant, variantsOf } from '../entries/steps.ts';
import { applyPlugins } from '../plugins/apply.ts';
import { withScopedNames } from './css-modules.ts';
import { type Definitions, loadDefinitions } from './definitions.ts';
import { isThemeHeader, minify } from './minify.ts';
import { asUserError, transform } from './postcss.ts';
import { coreRtlVariant, mirror, onTop, undoSides } from './rtl/mirror.ts';
import { toCss } from './sass.ts';
import { LANGUAGE, mapOptions, printWithMap, type Sheet, type SheetJob } from './sheet.ts';
import { moveUrls } from './urls.ts';

/** The sheets that the Gulp plugins make of a compiled one. Any other file that they make is an output as it is. */
async function pluginsOnOutput(sheet: Sheet, compiled: Root): Promise<{ stem: string; root: Root }[]> {
	const { run, entry, output } = sheet;
	const stage = outputStage(run.project, sheet, entry);
	if (stage.plugins.length === 0) return [{ stem: withoutExtension(output), root: compiled }];

	const { default: postcss } = await import('postcss');
	const { text, map } = hasMaps(run.project) ? printWithMap(compiled, output) : { text: compiled.toString() };
	const given = { path: output, contents: Buffer.from(text), map };

	const sheets = [];
	for (const { path: file, contents, map: after } of await applyPlugins(stage, [given])) {
		if (!/\.css$/i.test(file)) {
			sheet.outputs.push({ path: file, contents });
			continue;
		}
		let root: Root;
		try {
			root = postcss.parse(contents.toString(), { from: file, map: mapOptions(file, after) });
		} catch (error) {
			const names = stage.plugins.map(({ use }) => `"${use}"`).join(', ');
			const message = `After the Gulp plugins (${names}), ${path.basename(file)} is not valid CSS: ${(error as CssSyntaxError).reason}.`;
			throw new UserError({ setting: entry.pipeline.settings.plugins, message });
		}
		await moveUrls(root, path.dirname(output), path.dirname(file));
		sheets.push({ stem: withoutExtension(file), root });
	}
	return sheets;
}

/** Puts first what must be first: the theme's header, or else the charset of a sheet that needs one. */
function arrangeTop(root: Root): void {
	// Whatever the sources declared, the output is UTF-8.
	root.walkAtRules(/^charset$/i, (rule) => void rule.remove());
	const header = root.nodes.find((node) => node.type === 'comment' && isThemeHeader(node.text));
	const needsCharset = root.some((node) => node.type !== 'comment' && /[\u0080-\uffff]/.test(node.toString()));
	if (header) root.prepend(header.remove());
	else if (needsCharset) root.prepend({ name: 'charset', params: '"UTF-8"', source: root.source });
	if (root.first) root.first.raws.before = '';
}

/** Adds a built sheet to the outputs: minified under `--prod`, and otherwise with a source map. */
async function finish(sheet: Sheet, root: Root, { stem, suffix, mayMinify }: Variant): Promise<void> {
	const file = `${stem}${suffix}.css`;
	if (sheet.needsRtl && isOwnOutput(sheet.entry.pipeline, file)) return;
	const add = (name: string, text: string): void => void sheet.outputs.push({ path: name, contents: sign(name, text) });
	const { prod } = sheet.run.project.flags;
	const finished = prod && mayMinify ? await minify(root) : root;
	if (!hasMaps(sheet.run.project)) return add(file, finished.toResult({ to: file, map: false }).css.trimEnd());

	const { css, map } = finished.toResult({ to: file, map: { inline: false, annotation: false, sourcesContent: true } });
	const comment = `\n/*# sourceMappingURL=${encodeURIComponent(path.basename(file))}.map */\n`;
	add(file, css.trimEnd() + (prod ? '' : comment));
	add(`${file}.map`, map.toString());
}

/** A sheet of this size takes long enough to mirror that an open page should not wait for it. */
const RULES_WORTH_A_WAIT = 300;

/** Adds a sheet and its RTL stylesheet to the outputs, under each of their names. It uses `root` up. */
async function finishAll(
	sheet: Sheet,
	root: Root,
	variants: Variant[],
	shared: Root[],
	publish?: Publish,
): Promise<void> {
	for (const variant of variants) await finish(sheet, root, variant);
	const isRtl = variants.some(({ stem }) => stem.endsWith('-rtl'));
	if (!isRtl && !sheet.needsRtl) return;
	if (root.nodes.length > RULES_WORTH_A_WAIT) await publish?.(sheet);

	const hasRtl = sheet.run.project.config.dev.styles.rtl;
	const forCore = hasRtl ? variants.flatMap((variant) => coreRtlVariant(sheet, variant) ?? []) : [];
	const undo = !isRtl && forCore.some(({ isAdded }) => isAdded) && undoSides(root);
	if (!isRtl) {
		await mirror(sheet, root, shared);
		for (const variant of variants) await finish(sheet, root, { ...variant, stem: `${variant.stem}-rtl` });
	}
	for (const { variant, isAdded } of forCore) await finish(sheet, isAdded && undo ? onTop(root, undo) : root, variant);
}

async function steps(run: Sheet['run'], context: BuildContext, job: SheetJob, publish?: Publish): Promise<undefined> {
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
			await finishAll(sheet, root, variantsOf(job.entry, stem, renamed), shared, publish);
		}
	}
}

export const compileSheet = (run: Sheet['run'], job: SheetJob, publish?: Publish): Promise<WorkResult<undefined>> =>
	withBuildContext((context) =>
		steps(run, context, job, publish).catch((error: unknown) => Promise.reject(asUserError(error))),
	);
