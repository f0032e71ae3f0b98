// WP Rig's task names, so that a WP Rig theme's npm scripts keep working: `export * from 'themewright/wp-rig';`.
import * as tasks from '../gulpfile.ts';
import { TASK_NAMES } from './config/wp-rig.ts';
import { isWithin } from './disk/paths.ts';
import { cleanOutputs } from './pipelines/pipelines.ts';
import { gulpTask, task } from './tasks/task.ts';
import type { Task } from './tasks/types.ts';

const alias = (name: keyof typeof TASK_NAMES): Task =>
	gulpTask(name, `WP Rig's name for ${TASK_NAMES[name]}.`, () => tasks[TASK_NAMES[name]](), true);

const cleaner = (name: string, kind: 'styles' | 'scripts'): Task =>
	task(name, `Remove the built ${kind}.`, (run) =>
		cleanOutputs(run, (file, maker) => {
			if (maker !== 'blocks') return maker === kind;
			const isOwn = run.project.pipelines.some(({ convention, dest }) => convention && isWithin(dest, file));
			return isOwn && /\.css(\.map)?$/.test(file) === (kind === 'styles');
		}),
	);

export * from './index.ts';
export const buildDev = alias('buildDev');
export const bundleTheme = alias('bundleTheme');
export const firstRun = alias('firstRun');
export const editorStyles = alias('editorStyles');
export const translate = alias('translate');
export const generateCert = alias('generateCert');
export const cleanCSS = cleaner('cleanCSS', 'styles');
export const cleanJS = cleaner('cleanJS', 'scripts');
