import { Child } from '../../engine/child.ts';
import { type ImageJob, type ImageResult, processImage } from './image-job.ts';

/** How many jobs one process can do at once: svgo runs on the main thread, and sharp on Node's four pooled ones. */
const ROOM = { svg: 1, raster: 4 };

/** Spreads images over all cores. It starts processes only for work that has lasted long enough to repay them. */
export class ImagePool {
	readonly #busy = { svg: 0, raster: 0 };
	readonly #idle: Child<ImageJob, ImageResult>[] = [];
	readonly #spawnFrom: number;

	constructor(patienceMs = 2000) {
		this.#spawnFrom = performance.now() + patienceMs;
	}

	async process(job: ImageJob): Promise<ImageResult> {
		const kind = /\.svg$/i.test(job.name ?? job.source) ? 'svg' : 'raster';
		if (this.#busy[kind] < ROOM[kind] || performance.now() < this.#spawnFrom) {
			this.#busy[kind]++;
			return processImage(job).finally(() => this.#busy[kind]--);
		}
		const child = this.#idle.pop() ?? new Child('gulp/pipelines/images/images.child.ts');
		const result = await child.ask(job);
		this.#idle.push(child);
		return result;
	}

	close(): void {
		for (const child of this.#idle.splice(0)) child.close();
	}
}
