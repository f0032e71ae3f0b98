import { spawn } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { afterAll } from 'vitest';
import { starterFiles } from '../../gulp/commands/init/starter.ts';
import { loadProject } from '../../gulp/config/project.ts';
import { statOf } from '../../gulp/disk/paths.ts';
import { formatDiagnostic } from '../../gulp/disk/show-diagnostics.ts';
import { touchedSince } from '../../gulp/engine/fingerprints.ts';
import { attempt, openRun } from '../../gulp/engine/run.ts';

export const REPOSITORY = path.resolve(import.meta.dirname, '../..');
export const COMMAND = path.join(REPOSITORY, 'lib/cli.js');

/** The environment of a user's shell: without what the test runner and a CI service add. */
export const USER_ENV = Object.fromEntries(
	Object.entries(process.env).filter(([name]) => !/^(NODE_ENV|GITHUB_|VITEST|FORCE_COLOR|INIT_CWD|npm_)/.test(name)),
);

/** The least that WordPress takes for a theme. */
export const MINIMAL_THEME = {
	'style.css': '/*\nTheme Name: WP Rig\nText Domain: wp-rig\nVersion: 1.0.0\n*/\n',
	'index.php': '<?php\n',
};

const scratchFolders = [];
afterAll(() => scratchFolders.splice(0).forEach((folder) => fs.rmSync(folder, { recursive: true, force: true })));

/** An empty folder that goes when the test file ends. */
export function scratchFolder() {
	const folder = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'themewright-test-')));
	scratchFolders.push(folder);
	return folder;
}

/** Runs a program to its end. `output` is stdout and stderr together. */
export function execute(program, args, { cwd, env = {} } = {}) {
	return new Promise((resolve, reject) => {
		const child = spawn(program, args, { cwd, env: { ...USER_ENV, ...env }, stdio: ['ignore', 'pipe', 'pipe'] });
		let output = '';
		for (const stream of [child.stdout, child.stderr])
			stream.setEncoding('utf8').on('data', (text) => (output += text));
		child.on('error', reject).on('close', (code) => resolve({ code, output }));
	});
}

/** A job is not cached if a file was saved in the clock tick in which it started. This waits only where one was. */
async function untilSavesAreOld(folder) {
	for (const entry of fs.readdirSync(folder, { withFileTypes: true })) {
		const file = path.join(folder, entry.name);
		if (entry.isDirectory() && /^(\.themewright|\.git|node_modules)$/.test(entry.name)) continue;
		if (entry.isDirectory()) await untilSavesAreOld(file).catch(() => undefined);
		const stats = entry.isDirectory() ? undefined : statOf(file);
		while (stats && touchedSince(stats, Date.now()) && stats.ctimeMs % 1000 !== 0) await nextTurn();
	}
}

/** The means to edit, build and read the project in a folder. Paths are relative to it. */
export function projectAt(root) {
	const at = (file) => path.join(root, file);
	const project = {
		root,
		path: at,
		exists: (file) => fs.existsSync(at(file)),
		read: (file) => fs.readFileSync(at(file), 'utf8'),
		bytes: (file) => fs.readFileSync(at(file)),
		remove: (file) => fs.rmSync(at(file), { recursive: true }),

		/** Writes strings and buffers as they are, and anything else as JSON. */
		write(files) {
			for (const [file, contents] of Object.entries(files)) {
				fs.mkdirSync(path.dirname(at(file)), { recursive: true });
				fs.writeFileSync(
					at(file),
					typeof contents === 'string' || Buffer.isBuffer(contents) ? contents : JSON.stringify(contents, null, '\t'),
				);
			}
			return project;
		},

		/** Every file in a folder, relative to that folder and sorted, apart from .themewright/ and node_modules/. */
		list(folder = '.') {
			if (!project.exists(folder)) return [];
			return fs
				.readdirSync(at(folder), { withFileTypes: true })
				.filter(({ name }) => name !== '.themewright' && name !== 'node_modules')
				.flatMap((entry) =>
					entry.isDirectory()
						? project.list(`${folder}/${entry.name}`).map((file) => `${entry.name}/${file}`)
						: [entry.name],
				)
				.sort();
		},

		/** Runs the compiled command, as in `run(['bundle', '--prod'])`. */
		run: (args, env = {}) => execute(process.execPath, [COMMAND, ...args], { cwd: root, env }),

		/** Does a task's work in this process, which is far quicker. Returns the closed run, its `result`, and its `messages` as text. */
		async work(work, args = [], env = {}) {
			await untilSavesAreOld(root);
			const run = await openRun(await loadProject({ root, args, env: { ...USER_ENV, ...env } }));
			let result;
			try {
				await attempt(run, async () => (result = await work(run)));
			} finally {
				run.close();
			}
			return {
				...run,
				result,
				messages: run.diagnostics.map((diagnostic) => formatDiagnostic(diagnostic, root)).join('\n'),
			};
		},
	};
	return project;
}

/** A scratch project whose root is a minimal theme, with these files added. */
export const makeProject = (files = {}, folder = 'my-theme') =>
	projectAt(path.join(scratchFolder(), folder)).write({ ...MINIMAL_THEME, ...files });

/** A scratch copy of an unbuilt starter, by default Halyard, with this repository's config. */
export function makeStarter(files = {}, starter?) {
	const root = path.join(scratchFolder(), 'starter');
	for (const file of ['config/config.json', '.browserslistrc'])
		fs.cpSync(path.join(REPOSITORY, file), path.join(root, file));
	return projectAt(root).write({ ...starterFiles(starter), ...files });
}
