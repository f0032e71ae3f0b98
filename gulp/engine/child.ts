// Work in a second process, for the other cores, since PostCSS and svgo each keep one thread busy.
import { type ChildProcess, spawn, type SpawnOptions } from 'node:child_process';
import type { Socket } from 'node:net';
import { type Diagnostic, UserError } from '../disk/diagnostic.ts';
import { childArguments } from '../disk/installation.ts';
import { moreMemoryHint } from './memory.ts';

/** How V8 begins its last words, which go on with a native stack trace. */
const HEAP_IS_FULL = /<--- Last few GCs --->|FATAL ERROR: .*out of memory/;

interface Asked<Job, Reply> {
	job: Job;
	resolve: (reply: Reply) => void;
	reject: (error: UserError) => void;
}

/** What a project's code threw there after its job was answered. */
interface Stray {
	stray: Diagnostic[];
}

/** A `*.child.ts` process that answers jobs with `answerJobs`. Jobs and replies are plain data, sets and buffers. */
export class Child<Job extends object, Reply extends object> {
	readonly #source: string;
	readonly #options: SpawnOptions;
	/** In the order in which they will be answered. */
	readonly #waiting: Asked<Job, Reply>[] = [];
	#process: ChildProcess | undefined;

	constructor(source: string, options: Pick<SpawnOptions, 'cwd' | 'env'> = {}) {
		this.#source = source;
		this.#options = options;
		this.#start();
	}

	#start(): ChildProcess {
		const child = spawn(process.execPath, childArguments(this.#source), {
			...this.#options,
			stdio: ['ignore', 'inherit', 'pipe', 'ipc'],
			serialization: 'advanced',
		});
		let isFull = false;
		child.stderr?.on(
			'data',
			(text: Buffer) => (isFull ||= HEAP_IS_FULL.test(String(text))) || process.stderr.write(text),
		);
		// The job in hand takes the blame, and the others go to a new process.
		const hasDied = (): void => {
			if (this.#process !== child) return;
			this.#process = undefined;
			const message = 'The process that was working on this file has died.';
			const hint = child.signalCode === 'SIGKILL' ? 'The system does that when it is out of memory.' : undefined;
			const full = { message: 'Node ran out of memory while working on this file.', hint: moreMemoryHint() };
			this.#waiting.shift()?.reject(new UserError(isFull ? full : { message, hint }));
			for (const { job } of this.#waiting) this.#send(job);
		};
		child.on('error', hasDied).on('close', hasDied);
		child.on('message', (message: Reply | Stray) => {
			if (!('stray' in message)) this.#waiting.shift()?.resolve(message);
			// The tasks hear of it as they do when that code runs in this process.
			else if (this.#process === child) throw new UserError(message.stray);
		});
		return (this.#process = child);
	}

	#send(job: Job): void {
		// It fails only where the process has gone, which "close" tells.
		(this.#process ?? this.#start()).send(job, () => undefined);
	}

	ask(job: Job): Promise<Reply> {
		return new Promise((resolve, reject) => {
			this.#send(job);
			this.#waiting.push({ job, resolve, reject });
		});
	}

	/** A job that is still waiting is never answered. */
	close(): void {
		const child = this.#process;
		this.#process = undefined;
		// A program that a plugin has left running would hold the pipe, and with it this process.
		(child?.stderr as Socket | undefined)?.unref();
		if (this.#waiting.splice(0).length > 0) child?.kill();
		else if (child?.connected) child.disconnect();
	}
}

/** The other end: answers one job after another, for as long as the parent lives. */
export function answerJobs<Job, Reply extends object>(answer: (job: Job) => Promise<Reply>): void {
	let queue: Promise<unknown> = Promise.resolve();
	process.on('message', (job: Job) => {
		queue = queue.then(async () => {
			// Or the channel would keep this process waiting for ever on a plugin that never answers.
			process.channel?.unref();
			const reply = await answer(job);
			process.channel?.ref();
			// The next job waits until this reply is out, or its death would be blamed on this one.
			await new Promise((sent) => process.send?.(reply, sent));
		});
	});
	process.on('uncaughtException', (error) => {
		if (!(error instanceof UserError)) throw error;
		process.send?.({ stray: error.diagnostics } satisfies Stray, () => undefined);
	});
	process.on('disconnect', () => process.exit());
}
