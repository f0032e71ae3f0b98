import { readFileSync } from 'node:fs';
import path from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { makeStarter, REPOSITORY } from '../../support/project.ts';
import { linkedSheets, sheetName, startJournal } from './site.ts';

/** One side of a diff: its lines without their marks, less those of the other side. */
const without = (mark, diff) =>
	diff
		.split('\n')
		.filter((line) => !line.startsWith(mark))
		.map((line) => line.slice(1))
		.join('\n');

/** Runs the guide's commands, and writes or patches each file that a code block names. */
async function followGuide(project) {
	const guide = readFileSync(path.join(REPOSITORY, 'docs/components.md'), 'utf8');
	for (const [, language, file, text] of guide.matchAll(/^```(\w+)(?: file=(\S+))?\n([^]*?)^```/gm)) {
		if (language === 'sh') {
			const { code, output } = await project.run(text.trim().replace('npx gulp ', '').split(' '));
			expect(code, output).toBe(0);
		} else if (language === 'diff') {
			expect(project.read(file)).toContain(without('+', text));
			project.write({ [file]: project.read(file).replace(without('+', text), () => without('-', text)) });
		} else if (file) {
			project.write({ [file]: text });
		}
	}
}

test("the guide's example, and components left as they were scaffolded, run in WordPress", async () => {
	const project = makeStarter();
	expect((await project.run(['component', '--name', 'left alone'])).output).toContain(
		'Wrote theme/inc/Left_Alone/Component.php and registered it in theme/inc/Theme.php.',
	);
	expect((await project.run(['component', '--name', 'Tagged', '--tags'])).code).toBe(0);
	await followGuide(project);

	const site = await startJournal(project.path('dist/halyard.zip'));
	onTestFinished(() => site.stop());
	const post = await (await site.fetch('/quiet/')).text();
	expect(post).toContain('<p class="reading-time">1 minute to read</p>');

	const sheet = linkedSheets(post).body.find((address) => sheetName(address) === 'reading-time');
	expect(linkedSheets(post, 'preload').head).toContain(sheet);
	expect(await (await site.fetch(sheet)).text()).toMatch(/@media \([^)]*40em\)\{\.reading-time/);
	expect(await (await site.fetch('/about/')).text()).not.toContain('reading-time');

	expect(await site.php(`return class_exists( 'Halyard\\Halyard\\Left_Alone\\Component', false );`)).toBe(true);
	expect(site.debugLog()).toBe('');
});
