import { type FSWatcher, lstatSync, readdirSync, readlinkSync, realpathSync, watch } from 'node:fs';
import path from 'node:path';
import { codeOf } from '../../disk/diagnostic.ts';
import { statOf } from '../../disk/paths.ts';

export interface WatcherEvents {
	/** Something at this path was made, changed or removed. Each file of a folder that appears is reported too. */
	onChange: (file: string) => void;
	/** The system refused to watch a folder, usually because it allows no more watchers. */
	onRefusal: (folder: string, error: unknown) => void;
	/** A file that was already there when its folder came to be watched. */
	onFound: (file: string) => void;
	/** Whether to leave out a file, or a folder with all that is in it. */
	ignores: (file: string) => boolean;
}

/** In one look, since a folder may go at any moment. */
const isFolder = (file: string): boolean => statOf(file)?.isDirectory() ?? false;

/** The paths that a link leads through, to its target, which need not exist. What is no link has none. */
function targetsOf(link: string): string[] {
	const targets = new Set<string>();
	try {
		for (let file = link; lstatSync(file, { throwIfNoEntry: false })?.isSymbolicLink();) {
			file = path.resolve(realpathSync(path.dirname(file)), readlinkSync(file));
			if (targets.has(file)) break;
			targets.add(file);
		}
	} catch {
		// It has gone again, which another event reports.
	}
	return [...targets];
}

/**
 * Watches with one system watcher a folder. chokidar, which is also behind gulp.watch, drops a second save within 50 ms
 * of the first, and goes deaf in a folder that is removed and made again, as in a branch switch.
 */
export class FolderWatcher {
	readonly #events: WatcherEvents;
	readonly #trees = new Map<string, FSWatcher>();
	/** Folders watched for the sake of single files, with the paths in them that matter. */
	readonly #others = new Map<string, { watcher: FSWatcher; wanted: Set<string> }>();
	/** Each link's targets. The system tells of a change to a target only in the target's own folder. */
	readonly #links = new Map<string, string[]>();
	#hasNewLinks = false;
	#roots: string[] = [];
	/** The paths that were asked for, and those together with the links' targets. */
	#asked: string[] = [];
	#files: string[] = [];

	constructor(events: WatcherEvents) {
		this.#events = events;
	}

	/** Watches folders with everything below them, and single files in place of the last ones. None need exist yet. */
	watch(roots: string[], files: string[]): void {
		this.#roots = roots;
		for (const root of roots) if (isFolder(root)) this.#addTree(root, this.#events.onFound);
		this.#asked = [...roots, ...files];
		for (const file of this.#asked) if (!this.isInTree(file)) this.#noteLink(file);
		this.#setFiles();
	}

	isInTree(file: string): boolean {
		return this.#trees.has(path.dirname(file)) && !this.#events.ignores(file);
	}

	close(): void {
		for (const watcher of this.#trees.values()) watcher.close();
		this.#trees.clear();
		this.#links.clear();
		this.#asked = [];
		this.#setFiles();
	}

	#open(folder: string, listener: (file: string, event: string) => void): FSWatcher | undefined {
		try {
			const watcher = watch(folder, (event, name) => listener(path.join(folder, name ?? ''), event));
			// Windows reports the removal of a watched folder as an error.
			return watcher.on('error', () => listener(folder, 'rename'));
		} catch (error) {
			if (codeOf(error) !== 'ENOENT') this.#events.onRefusal(folder, error);
			return undefined;
		}
	}

	#addTree(folder: string, found: (file: string) => void): void {
		const watcher = this.#trees.has(folder) || this.#open(folder, (file, event) => this.#changedInTree(file, event));
		if (typeof watcher !== 'object') return;
		this.#trees.set(folder, watcher);
		try {
			for (const entry of readdirSync(folder, { withFileTypes: true })) {
				const file = path.join(folder, entry.name);
				if (this.#events.ignores(file)) continue;
				if (entry.isSymbolicLink()) this.#noteLink(file);
				if (entry.isDirectory() || (entry.isSymbolicLink() && this.#isNewFolder(file))) this.#addTree(file, found);
				else found(file);
			}
		} catch {
			// It has gone again, which its parent's watcher reports.
		}
	}

	/** A link to a folder is followed, unless it leads back to a folder on the way to it. */
	#isNewFolder(link: string): boolean {
		if (!isFolder(link)) return false;
		const target = realpathSync(link) + path.sep;
		for (let above = path.dirname(link); this.#trees.has(above); above = path.dirname(above)) {
			if ((realpathSync(above) + path.sep).startsWith(target)) return false;
		}
		return true;
	}

	#noteLink(file: string): void {
		const targets = targetsOf(file);
		if (targets.join() === (this.#links.get(file) ?? []).join()) return;
		if (targets.length > 0) this.#links.set(file, targets);
		else this.#links.delete(file);
		this.#hasNewLinks = true;
	}

	/** Reports a path, and each link that leads to it. */
	#report(file: string): void {
		const links = [...this.#links].flatMap(([link, targets]) => (targets.includes(file) ? link : []));
		for (const link of links) if (this.isInTree(link) || this.#roots.includes(link)) this.#renewTree(link);
		const changed = new Set([file, ...links]);
		for (const one of changed) this.#noteLink(one);
		if (this.#hasNewLinks) this.#setFiles();
		for (const one of changed) this.#events.onChange(one);
	}

	#changedInTree(file: string, event: string): void {
		if (this.#events.ignores(file) || (this.#trees.has(file) && event !== 'rename')) return;
		this.#renewTree(file);
		this.#report(file);
	}

	/** Watches the folder that is now at a path, if one is, in place of the one that was. */
	#renewTree(file: string): void {
		for (const [folder, watcher] of this.#trees.has(file) ? this.#trees : []) {
			if (folder !== file && !folder.startsWith(file + path.sep)) continue;
			watcher.close();
			this.#trees.delete(folder);
		}
		try {
			if (this.#isNewFolder(file)) this.#addTree(file, this.#events.onChange);
		} catch {
			// It has gone again, which another event reports.
		}
	}

	#setFiles(): void {
		this.#hasNewLinks = false;
		this.#files = [...this.#asked, ...[...this.#links.values()].flat()];
		for (const { wanted } of this.#others.values()) wanted.clear();
		for (let file of this.#files) {
			if (this.isInTree(file)) continue;
			while (!isFolder(path.dirname(file)) && path.dirname(file) !== file) file = path.dirname(file);
			this.#addFile(file);
			// The folder itself may be replaced, and its watcher would not outlive that.
			this.#addFile(path.dirname(file));
		}
		for (const [folder, { wanted }] of this.#others) if (wanted.size === 0) this.#closeOther(folder);
	}

	#addFile(file: string): void {
		const folder = path.dirname(file);
		if (!this.#others.has(folder)) {
			const watcher = this.#open(folder, (changed, event) => this.#changedOther(changed, event));
			if (watcher) this.#others.set(folder, { watcher, wanted: new Set() });
		}
		this.#others.get(folder)?.wanted.add(file);
	}

	#changedOther(changed: string, event: string): void {
		if (!this.#others.get(path.dirname(changed))?.wanted.has(changed)) return;
		if (this.#roots.includes(changed)) this.#changedInTree(changed, event);
		const below = this.#files.filter((file) => file.startsWith(changed + path.sep));
		if (below.length === 0) return this.#report(changed);
		if (event !== 'rename') return;
		this.#closeOther(changed);
		this.#setFiles();
		if ([...this.#links.values()].flat().includes(changed)) this.#report(changed);
		for (const file of below) {
			if (this.#roots.includes(file)) this.#changedInTree(file, event);
			else this.#report(file);
		}
	}

	#closeOther(folder: string): void {
		this.#others.get(folder)?.watcher.close();
		this.#others.delete(folder);
	}
}
