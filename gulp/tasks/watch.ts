import { projectTask } from './task.ts';

export const watch = projectTask('watch', 'Rebuild on every change.', () => undefined);
