import fs from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { generatedFiles } from '../../scripts/reference.ts';
import { projectAt, REPOSITORY } from '../support/project.ts';

const repository = projectAt(REPOSITORY);

test.each(Object.entries(generatedFiles()))('%s is what `npm run generate` writes', (file, contents) => {
	expect(repository.read(file)).toBe(contents);
});

test('the README lists every page of the manual, and every link between pages leads somewhere', () => {
	const pages = repository.list('docs').flatMap((page) => (page.endsWith('.md') ? `docs/${page}` : []));
	expect(pages.filter((page) => !repository.read('README.md').includes(`(${page})`))).toEqual([]);
	const broken = ['README.md', ...pages].flatMap((page) =>
		[...repository.read(page).matchAll(/\]\((?!https?:)([^)#]+)[^)]*\)/g)]
			.filter(([, link]) => !fs.existsSync(path.join(REPOSITORY, path.dirname(page), link)))
			.map(([, link]) => `${page}: ${link}`),
	);
	expect(broken).toEqual([]);
});
