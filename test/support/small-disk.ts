import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { onTestFinished } from 'vitest';

/** Mounts a real file system of 2 MB on a folder, or skips the test where only root may. */
export function smallDisk(context, folder) {
	fs.mkdirSync(folder, { recursive: true });
	if (spawnSync('mount', ['-t', 'tmpfs', '-o', 'size=2m', 'tmpfs', folder]).status !== 0)
		context.skip('tmpfs cannot be mounted');
	onTestFinished(() => void spawnSync('umount', [folder]));
	const filler = path.join(folder, '.filler');
	return {
		/** Fills the disk, but for so many blocks of 4 kB. */
		leave(blocks) {
			fs.rmSync(filler, { force: true });
			const { bavail, bsize } = fs.statfsSync(folder);
			fs.writeFileSync(filler, Buffer.alloc(bavail * bsize - blocks * 4096));
		},
		free: () => fs.rmSync(filler, { force: true }),
	};
}
