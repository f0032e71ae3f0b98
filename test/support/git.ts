import { execFileSync } from 'node:child_process';
import os from 'node:os';

/** Runs git in a project, with none of the machine's settings. */
export const git = (project, ...args: string[]) =>
	execFileSync('git', ['-c', 'user.name=A', '-c', 'user.email=a@example.com', ...args], {
		cwd: project.root,
		env: { PATH: process.env.PATH, GIT_CONFIG_GLOBAL: os.devNull, GIT_CONFIG_NOSYSTEM: '1' },
		encoding: 'utf8',
		stdio: 'pipe',
	});

export function commitAll(project) {
	if (!project.exists('.git')) git(project, 'init', '-b', 'main');
	git(project, 'add', '-A');
	git(project, 'commit', '--allow-empty', '-m', 'All');
}
