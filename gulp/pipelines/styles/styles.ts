import { type Trail, withTrail } from '../../run/trail.ts';
import type { Result } from '../../run/unit.ts';
import { pluginsOnSources } from '../entries/source.ts';
import { variantsOf } from '../entries/variants.ts';
import { withScopedNames } from './css-modules.ts';
import { arrangeTop, finish } from './finish.ts';
import { pluginsOnOutput } from './output-plugins.ts';
import { mirror } from './rtl.ts';
import { toCss } from './sass.ts';
import { LANGUAGE, type Sheet, type SheetJob } from './sheet.ts';
import { asUserError, transform } from './transform.ts';

/** The styles pipeline, for one entry. */
async function steps(run: Sheet['run'], trail: Trail, job: SheetJob): Promise<undefined> {
	for (const { stem, sources } of await pluginsOnSources(run.project, trail, job.entry, LANGUAGE)) {
		const sheet: Sheet = { ...trail, ...job, run, source: sources[0].file, output: `${stem}.css` };
		const css = await Promise.all(sources.map(async (source) => withScopedNames(sheet, await toCss(sheet, source))));
		const compiled = await transform(sheet, css);
		for (const { root, stem: renamed } of await pluginsOnOutput(sheet, compiled)) {
			arrangeTop(root);
			const twin = job.hasTwin && !renamed.endsWith('-rtl') && (await mirror(sheet, root));
			for (const variant of variantsOf(job.entry, stem, renamed)) {
				await finish(sheet, root, variant);
				if (twin) await finish(sheet, twin, { ...variant, stem: `${variant.stem}-rtl` });
			}
		}
	}
}

export const buildSheet = (run: Sheet['run'], job: SheetJob): Promise<Result<undefined>> =>
	withTrail((trail) => steps(run, trail, job).catch((error: unknown) => Promise.reject(asUserError(error))));
