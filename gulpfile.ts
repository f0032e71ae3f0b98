import { blocks } from './gulp/tasks/blocks.ts';
import { parallel, series } from './gulp/tasks/compose.ts';
import { copy } from './gulp/tasks/copy.ts';
import { asDefault } from './gulp/tasks/default.ts';
import { devTask } from './gulp/tasks/dev.ts';
import { images } from './gulp/tasks/images.ts';
import { pot } from './gulp/tasks/pot.ts';
import { preflight } from './gulp/tasks/preflight.ts';
import { review } from './gulp/tasks/review.ts';
import { scripts } from './gulp/tasks/scripts.ts';
import { stage } from './gulp/tasks/stage.ts';
import { styles } from './gulp/tasks/styles.ts';
import { tokens } from './gulp/tasks/tokens.ts';
import { translations } from './gulp/tasks/translations.ts';
import type { ComposedTask } from './gulp/tasks/types.ts';
import { visit, visitIfAsked } from './gulp/tasks/visit.ts';
import { watchTask } from './gulp/tasks/watch.ts';
import { zip } from './gulp/tasks/zip.ts';

const assets = [styles, scripts, blocks, images, copy];
const languages = [pot, translations];

const buildAndReview = [parallel(assets), ...languages, review];

export const build: ComposedTask = series(parallel(assets), ...languages);
build.description = 'Compile the theme in place.';

export const check: ComposedTask = series(...buildAndReview);
check.description = 'Build, then run the release checks on the theme as it would ship. Writes nothing in dist/.';

export const verify: ComposedTask = series(...buildAndReview, visit);
verify.description = 'Check, then install the release in a fresh WordPress and visit it. Writes nothing in dist/.';

export const bundle: ComposedTask = series(preflight, ...buildAndReview, visitIfAsked, stage, zip);
bundle.description = 'Build, rename, check and zip the theme for release.';

export const watch = watchTask({ assets, languages, checks: [tokens] });
export const dev = devTask({ assets, languages, checks: [tokens] });
export const defaultTask = asDefault(dev);

export { styles, scripts, blocks, images, copy, pot, translations };
export { lint } from './gulp/tasks/lint.ts';
export { clean } from './gulp/tasks/clean.ts';
export { pull } from './gulp/tasks/pull.ts';
export { bump } from './gulp/tasks/bump.ts';
export { cert } from './gulp/tasks/cert.ts';
export { block } from './gulp/tasks/block.ts';
export { component } from './gulp/tasks/component.ts';
