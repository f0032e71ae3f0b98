import { assemble } from './gulp/tasks/assemble.ts';
import { blocks } from './gulp/tasks/blocks.ts';
import { commands } from './gulp/tasks/commands.ts';
import { copy } from './gulp/tasks/copy.ts';
import { asDefault, serving } from './gulp/tasks/dev.ts';
import { choose, eachProject, parallel, series } from './gulp/tasks/graph.ts';
import { images } from './gulp/tasks/images.ts';
import { pot } from './gulp/tasks/pot.ts';
import { renaming } from './gulp/tasks/rename.ts';
import { runChecks } from './gulp/tasks/run-checks.ts';
import { scripts } from './gulp/tasks/scripts.ts';
import { styles } from './gulp/tasks/styles.ts';
import { task } from './gulp/tasks/task.ts';
import { translations } from './gulp/tasks/translations.ts';
import { visit } from './gulp/tasks/visit.ts';
import { watching } from './gulp/tasks/watch.ts';
import { zip } from './gulp/tasks/zip.ts';

const assets = parallel(styles, scripts, blocks, images, copy);

export const build = task('build', 'Compile the theme in place.', eachProject(commands, assets, pot, translations));

export const check = task(
	'check',
	'Build, and check the theme as it would ship.',
	eachProject(build, assemble, runChecks),
);

export const verify = task('verify', 'Check, and try the zip in a fresh WordPress.', series(check, visit));

const checkOrVerify = choose((flags) => (flags.verify ? verify : check));

export const bundle = task('bundle', 'Build, rename, check and zip the theme for release.', series(checkOrVerify, zip));

export const rename = renaming(check);
export const watch = watching(build);
export const dev = serving(build);
export const defaultTask = asDefault(dev);

export { styles, scripts, blocks, images, copy, pot, translations };
export { compare } from './gulp/tasks/compare.ts';
export { deploy } from './gulp/tasks/deploy.ts';
export { lint } from './gulp/tasks/lint.ts';
export { clean } from './gulp/tasks/clean.ts';
export { pull } from './gulp/tasks/pull.ts';
export { wp } from './gulp/tasks/wp.ts';
export { snapshot, restore } from './gulp/tasks/snapshot.ts';
export { bump } from './gulp/tasks/bump.ts';
export { cert } from './gulp/tasks/cert.ts';
export { block } from './gulp/tasks/block.ts';
export { component } from './gulp/tasks/component.ts';
export { plugin } from './gulp/tasks/plugin.ts';
