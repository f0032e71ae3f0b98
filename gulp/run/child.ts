// Work in a second process: for the other cores, since PostCSS and svgo each keep one thread busy.
import { type ChildProcess, spawn } from 'node:child_process';
import { UserError } from '../project/diagnostic.ts';
import { childArguments } from '../project/installation.ts';
import { tuneEngine } from './engine.ts';

/** A `*.child.ts` process that answers jobs with `answerJobs`. Jobs and replies are plain data, sets and buffers. */
export class Child<Job, Reply> {
	readonly #process: ChildProcess;
	readonly #waiting = new Map<number, (reply?: Reply) => void>();
	#asked = 0;

	constructor(source: string) {
		this.#process = spawn(process.execPath, childArguments(source), {
			stdio: ['ignore', 'inherit', 'inherit', 'ipc'],
			serialization: 'advanced',
		});
		const giveUp = (): void => this.#waiting.forEach((settle) => settle());
		this.#process.on('error', giveUp).on('exit', giveUp);
		this.#process.on('message', ([id, reply]: [number, Reply]) => this.#waiting.get(id)?.(reply));
	}

	async ask(job: Job): Promise<Reply> {
		const id = this.#asked++;
		const reply = await new Promise<Reply | undefined>((settle) => {
			this.#waiting.set(id, settle);
			this.#process.send([id, job], (error) => error && settle(undefined));
		});
		this.#waiting.delete(id);
		if (reply === undefined) throw new UserError({ message: 'The process that was building this file has died.' });
		return reply;
	}

	close(): void {
		if (this.#process.connected) this.#process.disconnect();
	}
}

/** The other end: answers one job after another, for as long as the parent lives. */
export function answerJobs<Job, Reply>(answer: (job: Job) => Promise<Reply>): void {
	tuneEngine();
	let queue: Promise<unknown> = Promise.resolve();
	process.on('message', ([id, job]: [number, Job]) => {
		queue = queue.then(async () => process.send?.([id, await answer(job)]));
	});
	process.on('disconnect', () => process.exit());
}
