import { projectTask } from './task.ts';

export const cert = projectTask('cert', 'Make an HTTPS certificate for localhost.', () => undefined);
