/** WP Rig's name for each of our tasks that has another one there. gulp/wp-rig.ts exports them. */
export const TASK_NAMES = {
	buildDev: 'build',
	bundleTheme: 'bundle',
	firstRun: 'dev',
	editorStyles: 'styles',
	translate: 'pot',
	generateCert: 'cert',
} as const;

/** Whether a task was asked for by name, ours or WP Rig's. */
export const isAskedFor = (task: string, words: readonly string[]): boolean =>
	words.some((word) => word === task || (TASK_NAMES as Record<string, string>)[word] === task);
