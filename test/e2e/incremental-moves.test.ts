// The random edits of incremental.test.ts that can lose a file. THEMEWRIGHT_TEST_SEEDS=100 tries more of them.
import fs from 'node:fs';
import path from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { removeOutputs } from '../../gulp/engine/ownership.ts';
import { IGNORE_LIST_REQUEST } from '../../gulp/engine/record.ts';
import { hasFailed } from '../../gulp/engine/report.ts';
import { buildImages, buildStyles, copyFiles } from '../../gulp/pipelines/pipelines.ts';
import { cleanRelease } from '../../gulp/release/clean.ts';
import { commitAll, git } from '../support/git.ts';
import { makeProject, projectAt, scratchFolder } from '../support/project.ts';
import { requires } from '../support/requires.ts';
import { packageTheme, readZip } from '../support/zip.ts';

requires('git');

/** A source, the place of its output, and what it holds. */
const PLACES = [
	['assets/static/fonts/a.woff2', 'assets/fonts/a.woff2', (n) => `font ${n}`],
	['assets/static/fonts/b.woff2', 'assets/fonts/b.woff2', (n) => `font ${n}`],
	['assets/static/private/c.txt', 'assets/private/c.txt', (n) => `text ${n}`],
	[
		'assets/images/src/d.svg',
		'assets/images/d.svg',
		(n) => `<svg xmlns="http://www.w3.org/2000/svg">\n\n<circle r="${n}"/></svg>`,
	],
	['assets/images/src/e.ico', 'assets/images/e.ico', (n) => `icon ${n}`],
	['assets/css/src/f.css', 'assets/css/f.min.css', (n) => `.f { top: ${n}px }`],
	['g.pdf', 'dist/heron/g.pdf', (n) => `paper ${n}`],
] as const;

/** Someone at work in a project. `written` are the byte strings that they wrote and have not deleted. */
function userOf(project) {
	const written = new Set<string>();
	const own = new Set<string>();
	const remove = (file) => {
		if (!project.exists(file)) return;
		if (own.delete(file)) written.delete(project.read(file));
		project.remove(file);
	};
	const write = (file, text) => {
		remove(file);
		project.write({ [file]: text });
		// A built sheet that was moved among the sources is still none of their writing.
		if (!text.includes('/* themewright:')) written.add(text);
		own.add(file);
	};
	const move = (from, to) => {
		if (!project.exists(from) || from === to) return;
		const [text, isOwn] = [project.read(from), own.delete(from)];
		if (own.has(to) && project.exists(to) && project.read(to) !== text) written.delete(project.read(to));
		fs.mkdirSync(path.dirname(project.path(to)), { recursive: true });
		fs.renameSync(project.path(from), project.path(to));
		if (isOwn || written.has(text)) own.add(to);
	};
	const switchBranch = () => {
		commitAll(project);
		const before = [...own].filter(project.exists).map((file) => [file, project.read(file)]);
		git(project, 'checkout', git(project, 'branch', '--show-current').trim() === 'main' ? 'other' : 'main');
		for (const [file, text] of before) if (!project.exists(file) || project.read(file) !== text) written.delete(text);
		for (const [source] of PLACES) if (project.exists(source)) write(source, project.read(source));
	};
	return { written, write, move, remove, switchBranch };
}

const EDITS = {
	write: (user, [source, , text], n) => user.write(source, text(n)),
	remove: (user, [source]) => user.remove(source),
	rename: (user, _, n) => user.move(PLACES[n % 2][0], PLACES[(n + 1) % 2][0]),
	moveOverOutput: (user, [source, output]) => user.move(source, output),
	moveOverOutputAndWrite(user, [source, output, text], n) {
		user.move(source, output);
		user.write(source, text(n));
	},
	moveToSources: (user, [source, output]) => user.move(output, source),
	writeOutput: (user, [, output, text], n) => output.startsWith('dist/') || user.write(output, text(n)),
	removeOutput: (user, [, output]) => user.remove(output),
	switchBranch: (user) => user.switchBranch(),
};

async function bundle(run) {
	for (const work of [buildStyles, buildImages, copyFiles]) await work(run);
	if (!hasFailed(run)) await packageTheme(run);
}

const clean = (run) => cleanRelease(run).then(() => removeOutputs(run, run.record.files()));

function expectNothingLost(project, written, trace) {
	const kept = project.list('.themewright/replaced').map((file) => `.themewright/replaced/${file}`);
	const texts = new Set([...project.list().filter((file) => !file.startsWith('.git/')), ...kept].map(project.read));
	expect(
		[...written].filter((text) => !texts.has(text)),
		trace,
	).toEqual([]);
}

async function expectZipOfClone(project, messages, trace) {
	commitAll(project);
	const clone = projectAt(scratchFolder());
	git(project, 'clone', '.', clone.root);
	expect(hasFailed(await clone.work(bundle, ['--prod'])), trace).toBe(false);
	if (clone.bytes('dist/heron.zip').equals(project.bytes('dist/heron.zip'))) return;
	const [ours, theirs] = await Promise.all([project, clone].map((one) => readZip(one.path('dist/heron.zip'))));
	const differing = [...ours.paths, ...theirs.paths].filter((file) => ours.text(file) !== theirs.text(file));
	expect(differing, trace).not.toEqual([]);
	for (const file of differing) expect(messages, trace).toContain(`${path.basename(file)}  Git ignores this`);
}

const SEEDS = Array.from({ length: Number(process.env.THEMEWRIGHT_TEST_SEEDS ?? 2) }, (_, index) => index + 1);

test.each(SEEDS)(
	"no run loses what the user wrote, and the zip is a clone's or the run says why: seed %i",
	async (seed) => {
		// Every other project commits its outputs.
		const outputs = seed % 2 ? '' : `${IGNORE_LIST_REQUEST}\n/assets/.gitignore\n`;
		const project = makeProject({
			'.gitignore': `/dist/\nprivate/\n${outputs}`,
			'config/config.json': { theme: { slug: 'heron' } },
		});
		const user = userOf(project);
		PLACES.forEach((place, index) => EDITS.write(user, place, index + 1));
		await project.work(bundle, ['--prod']);
		commitAll(project);
		git(project, 'branch', 'other');

		const kinds = fc.constantFrom(...Object.keys(EDITS), 'write', 'switchBranch');
		const step = fc.tuple(kinds, fc.constantFrom(...PLACES), fc.constantFrom('bundle', 'bundle', 'clean', 'nothing'));
		let trace = '';
		for (const [index, [kind, place, then]] of fc.sample(step, { seed, numRuns: 24, unbiased: true }).entries()) {
			trace += `${kind} ${place[0]}, ${then}\n`;
			EDITS[kind](user, place, index + 10);
			if (then === 'nothing') continue;
			const run = await project.work(then === 'clean' ? clean : bundle, ['--prod', '--adopt']);
			expectNothingLost(project, user.written, trace);
			if (hasFailed(run)) {
				// Only a file of the user's in dist/ stops a run that may adopt.
				expect(run.messages, trace).toMatch(/^error +dist\/heron/m);
				user.remove('dist/heron/g.pdf');
			} else if (then === 'bundle') await expectZipOfClone(project, run.messages, trace);
		}
	},
);
