import { type ChildProcess, spawn } from 'node:child_process';
import { UserError } from '../project/diagnostic.ts';
import { childArguments } from '../project/installation.ts';
import { type ImageJob, type ImageResult, processImage } from './image-job.ts';

/** How many jobs one process can do at once: svgo runs on the main thread, and sharp on Node's four pooled ones. */
const ROOM = { svg: 1, raster: 4 };

function ask(child: ChildProcess, job: ImageJob): Promise<ImageResult> {
	return new Promise((resolve, reject) => {
		const fail = (): void => reject(new UserError({ message: 'The process that was optimising this image has died.' }));
		child.once('exit', fail).once('message', (result: ImageResult) => {
			child.off('exit', fail);
			resolve(result);
		});
		child.send(job, (error) => error && fail());
	});
}

/** Spreads images over all cores. It starts processes only for work that has lasted long enough to repay them. */
export class ImagePool {
	readonly #busy = { svg: 0, raster: 0 };
	readonly #idle: ChildProcess[] = [];
	readonly #spawnFrom: number;

	constructor(patienceMs = 2000) {
		this.#spawnFrom = performance.now() + patienceMs;
	}

	async process(job: ImageJob): Promise<ImageResult> {
		const kind = /\.svg$/i.test(job.source) ? 'svg' : 'raster';
		if (this.#busy[kind] < ROOM[kind] || performance.now() < this.#spawnFrom) {
			this.#busy[kind]++;
			return processImage(job).finally(() => this.#busy[kind]--);
		}
		const child = this.#idle.pop() ?? this.#spawn();
		const result = await ask(child, job);
		this.#idle.push(child);
		return result;
	}

	#spawn(): ChildProcess {
		const child = spawn(process.execPath, childArguments('gulp/images/images.child.ts'), {
			stdio: ['ignore', 'ignore', 'inherit', 'ipc'],
			serialization: 'advanced',
		});
		// The job that it was started for fails in `ask`.
		return child.on('error', () => child.emit('exit'));
	}

	close(): void {
		for (const child of this.#idle.splice(0)) child.kill();
	}
}
