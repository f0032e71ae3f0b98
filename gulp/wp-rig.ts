// WP Rig's task names, so that a WP Rig theme's npm scripts keep working: `export * from 'themewright/wp-rig';`.
import gulp from 'gulp';
import { build, bundle, cert, dev, pot, styles } from '../gulpfile.ts';
import { recoverRecord, removeOutputs } from './run/ownership.ts';
import { task } from './tasks/task.ts';
import type { ComposedTask, Task } from './tasks/types.ts';

const alias = (original: Task | ComposedTask, name: string): ComposedTask =>
	Object.assign(gulp.series(original), { description: `WP Rig's name for ${name}.` });

const cleaner = (name: string, kind: 'styles' | 'scripts'): ComposedTask =>
	task(name, `Remove the built ${kind}.`, (run) => {
		recoverRecord(run, kind);
		return removeOutputs(run, run.record.files(kind));
	});

export * from '../gulpfile.ts';
export const buildDev = alias(build, 'build');
export const bundleTheme = alias(bundle, 'bundle');
export const firstRun = alias(dev, 'dev');
export const editorStyles = alias(styles, 'styles');
export const translate = alias(pot, 'pot');
export const generateCert = alias(cert, 'cert');
export const cleanCSS = cleaner('cleanCSS', 'styles');
export const cleanJS = cleaner('cleanJS', 'scripts');
