import path from 'node:path';
import { expect, test } from 'vitest';
import { FLAGS, parseFlags } from '../../gulp/config/flags.ts';
import { FOR_EVERY_TASK, USAGE } from '../../gulp/tasks/usage.ts';
import * as tasks from '../../gulpfile.ts';
import { generatedFiles } from '../../scripts/reference.ts';
import { projectAt, REPOSITORY } from '../support/project.ts';

const repository = projectAt(REPOSITORY);

test.each(Object.entries(generatedFiles()))('%s is what `npm run generate` writes', (file, contents) => {
	expect(repository.read(file)).toBe(contents);
});

test('the help has every task and every flag, and each example is a valid command', async () => {
	expect(Object.keys(USAGE).sort()).toEqual(
		[...Object.keys(tasks).filter((name) => name !== 'defaultTask'), 'init'].sort(),
	);
	const described = [FOR_EVERY_TASK, ...Object.values(USAGE).map(([, flags]) => flags)].flatMap(Object.keys);
	expect(new Set(described)).toEqual(new Set(Object.keys(FLAGS)));
	for (const [name, [example]] of Object.entries(USAGE))
		expect((await parseFlags(example.match(/"[^"]*"|\S+/g), {})).words[0]).toBe(name);
});

const PAGES = repository.list('docs').flatMap((page) => (page.endsWith('.md') ? `docs/${page}` : []));

/** As GitHub makes them of headings. */
const anchorsOf = (page) =>
	[
		...repository
			.read(page)
			.replace(/^```[^]*?^```/gm, '')
			.matchAll(/^#+ (.*)/gm),
	].map(([, heading]) =>
		heading
			.toLowerCase()
			.replace(/[^\w -]/g, '')
			.replaceAll(' ', '-'),
	);

const linksOn = (page) =>
	[...repository.read(page).matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)/g)].map(([, link, anchor]) => ({
		target: link ? path.posix.join(path.posix.dirname(page), link) : page,
		anchor,
	}));

test('every page is reached from the README, and every link leads to a page and a heading', () => {
	const listed = ['README.md', 'docs/reference/README.md'].flatMap(linksOn).map(({ target }) => target);
	expect(PAGES.filter((page) => !listed.includes(page))).toEqual([]);
	const broken = ['README.md', ...PAGES].flatMap((page) =>
		linksOn(page)
			.filter(({ target, anchor }) => !repository.exists(target) || (anchor && !anchorsOf(target).includes(anchor)))
			.map(({ target, anchor }) => `${page}: ${target}#${anchor}`),
	);
	expect(broken).toEqual([]);
});

test('each message that the troubleshooting page quotes is one that the code has', () => {
	const code = repository
		.list('gulp')
		.filter((file) => /\.(ts|php)$/.test(file))
		.map((file) => repository.read(`gulp/${file}`))
		.join('');
	const quoted = [...repository.read('docs/troubleshooting.md').matchAll(/^### "(.*)"$/gm)].flatMap(([, message]) =>
		message.split('…'),
	);
	expect(quoted.length).toBeGreaterThan(20);
	expect(quoted.map((words) => words.trim()).filter((words) => !code.includes(words))).toEqual([]);
});
