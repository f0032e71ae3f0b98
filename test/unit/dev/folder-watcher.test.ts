import { mkdirSync, renameSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { FolderWatcher } from '../../../gulp/dev/watch/folder-watcher.ts';
import { scratchFolder } from '../../support/project.ts';

function watching() {
	const root = scratchFolder();
	const at = (name) => path.join(root, name);
	const changes = [];
	const watcher = new FolderWatcher({
		onChange: (file) => changes.push(file),
		onFound: () => {},
		onRefusal: (_, error) => expect.unreachable(String(error)),
		ignores: (file) => path.basename(file) === 'node_modules',
	});
	onTestFinished(() => watcher.close());

	function write(name) {
		mkdirSync(path.dirname(at(name)), { recursive: true });
		writeFileSync(at(name), String(changes.length));
	}

	async function sees(name, change = () => write(name)) {
		changes.length = 0;
		change();
		await vi.waitFor(() => expect(changes).toContain(at(name)), { timeout: 20_000, interval: 5 });
	}
	return { at, watcher, changes, write, sees };
}

test('every save is seen, however soon after the last and whether or not it renames', async () => {
	const { at, watcher, write, sees } = watching();
	write('theme/a.css');
	watcher.watch([at('theme')], []);
	for (let count = 0; count < 3; count++) {
		await sees('theme/a.css');
		write('new');
		await sees('theme/a.css', () => renameSync(at('new'), at('theme/a.css')));
	}
});

test('a folder that is removed and made again at once, or moved, is still watched', async () => {
	const { at, watcher, write, sees } = watching();
	write('theme/a/b/old.css');
	watcher.watch([at('theme')], []);
	await sees('theme/a/b/new.css', () => {
		rmSync(at('theme/a'), { recursive: true });
		write('theme/a/b/new.css');
	});
	await sees('theme/a/b/later.css');
	await sees('theme/c/b/new.css', () => renameSync(at('theme/a'), at('theme/c')));
	await sees('theme/c/b/last.css');
});

test('linked folders are followed, but not in circles, and ignored folders are not entered', async () => {
	const { at, watcher, changes, write, sees } = watching();
	for (const name of ['theme/node_modules/a.js', 'shared/a.css']) write(name);
	symlinkSync(at('shared'), at('theme/shared'), 'junction');
	symlinkSync(at('theme'), at('shared/back'), 'junction');
	watcher.watch([at('theme')], []);
	await sees('theme/shared/a.css', () => ['theme/node_modules/a.js', 'theme/b.css', 'shared/a.css'].forEach(write));
	expect(new Set(changes)).toEqual(new Set([at('theme/b.css'), at('theme/shared/a.css')]));
});

test('a single file is watched before its folder exists and after it is replaced, and its neighbours never', async () => {
	const { at, watcher, changes, write, sees } = watching();
	write('project/other');
	watcher.watch([], [at('project/config/config.json')]);
	await sees('project/config/config.json');
	await sees('project/config/config.json', () => {
		rmSync(at('project/config'), { recursive: true });
		write('project/config/config.json');
	});
	await sees('project/config/config.json', () =>
		['project/config/notes.txt', 'project/config/config.json'].forEach(write),
	);
	expect(changes).not.toContain(at('project/config/notes.txt'));
});

test('a source folder is watched from the moment that it is made', async () => {
	const { at, watcher, sees } = watching();
	watcher.watch([at('sources/css')], []);
	await sees('sources/css/parts/a.css');
	await sees('sources/css/parts/b.css');
});

test('a link is reported when its target changes, wherever that lies and however it is saved', async () => {
	const { at, watcher, write, sees } = watching();
	for (const name of ['theme/own.css', 'library/a.css', 'library/b.css', 'far/c.css']) write(name);
	symlinkSync('../library/a.css', at('theme/a.css'));
	symlinkSync('own.css', at('theme/inside.css'));
	symlinkSync('../far/c.css', at('library/hop.css'));
	symlinkSync('../library/hop.css', at('theme/chain.css'));
	symlinkSync('../not/yet.css', at('theme/dangling.css'));
	symlinkSync('loop.css', at('theme/loop.css'));
	symlinkSync('library/b.css', at('single.json'));
	watcher.watch([at('theme')], [at('single.json')]);
	await sees('theme/a.css', () => write('library/a.css'));
	write('new');
	await sees('theme/a.css', () => renameSync(at('new'), at('library/a.css')));
	await sees('theme/inside.css', () => write('theme/own.css'));
	await sees('theme/chain.css', () => write('far/c.css'));
	await sees('theme/dangling.css', () => write('not/yet.css'));
	await sees('single.json', () => write('library/b.css'));
	await sees('theme/later.css', () => symlinkSync('../library/b.css', at('theme/later.css')));
	await sees('theme/later.css', () => write('library/b.css'));
});

test('a linked folder is still watched after its target is made anew', async () => {
	const { at, watcher, write, sees } = watching();
	for (const name of ['theme/own.css', 'library/parts/a.css']) write(name);
	symlinkSync(at('library/parts'), at('theme/parts'), 'junction');
	watcher.watch([at('theme')], []);
	await sees('theme/parts/b.css', () => {
		rmSync(at('library/parts'), { recursive: true });
		write('library/parts/b.css');
	});
	await sees('theme/parts/c.css', () => write('library/parts/c.css'));
});
