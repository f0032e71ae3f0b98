import { renameSync } from 'node:fs';
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { ChangeCollector } from '../../../gulp/dev/watch/changes.ts';
import { makeProject } from '../../support/project.ts';

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

function collecting() {
	const project = makeProject();
	const rebuilds = [];
	const collector = new ChangeCollector(() => rebuilds.push(collector.take()));
	collector.known.add(project.path('index.php'));
	const save = (name) => collector.add(project.write({ [name]: 'text' }).path(name));
	return { project, collector, rebuilds, save };
}

test('a save is passed on within 15 ms', () => {
	const { project, rebuilds, save } = collecting();
	save('index.php');
	vi.advanceTimersByTime(15);
	expect(rebuilds).toEqual([{ edited: [project.path('index.php')], added: [], removed: [] }]);
});

test('a branch switch that writes hundreds of files, with pauses, is one change', () => {
	const { rebuilds, save } = collecting();
	for (let count = 1; count <= 300; count++) {
		save(`${count}.php`);
		vi.advanceTimersByTime(count % 50 === 0 ? 100 : 1);
	}
	vi.runAllTimers();
	expect(rebuilds.map(({ added }) => added.length)).toEqual([300]);
});

test.for([
	['moves the file away', (project) => renameSync(project.path('index.php'), project.path('index.php~'))],
	['empties the file', (project) => project.write({ 'index.php': '' })],
])('an editor that %s and writes it a moment later makes one edit', ([, begin]) => {
	const { project, collector, rebuilds, save } = collecting();
	begin(project);
	collector.add(project.path('index.php'));
	vi.advanceTimersByTime(80);
	save('index.php');
	vi.runAllTimers();
	expect(rebuilds).toEqual([{ edited: [project.path('index.php')], added: [], removed: [] }]);
});

test('a file that is written without a pause does not hold rebuilds back', () => {
	const { project, collector, rebuilds } = collecting();
	for (let elapsed = 0; elapsed < 4000; elapsed += 5) {
		collector.add(project.path('index.php'));
		vi.advanceTimersByTime(5);
	}
	expect(rebuilds).toHaveLength(1);
});
