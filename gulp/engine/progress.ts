import { type Environment, isInteractive } from '../disk/terminal.ts';

export interface Progress {
	/** Shows a job of some steps until it ends. */
	start: (label: string, total: number) => { step: () => void; end: () => void };
	/** Prints a line that stays. */
	say: (line: string) => void;
}

const REDRAW_MS = 100;
const LOG_MS = 5000;

/** One line that is redrawn on a terminal, and a plain line every few seconds in a log. Quick work shows nothing. */
export function createProgress(env: Environment): Progress {
	const live = isInteractive(env);
	const jobs = new Set<{ label: string; done: number; total: number }>();
	let timer: NodeJS.Timeout | undefined;
	let drawn = false;

	const erase = (): void => {
		if (drawn) process.stderr.write('\x1b[2K');
		drawn = false;
	};
	const draw = (): void => {
		const line = [...jobs].map(({ label, done, total }) => `${label} ${done}/${total}`).join(', ');
		// The cursor goes back to the start, so that a line from Gulp prints over ours.
		process.stderr.write(live ? `\x1b[2K${line.slice(0, process.stderr.columns - 1)}\r` : `Working: ${line}\n`);
		drawn = live;
	};

	return {
		start(label, total) {
			const job = { label, done: 0, total };
			jobs.add(job);
			timer ??= setInterval(draw, live ? REDRAW_MS : LOG_MS).unref();
			const end = (): void => {
				jobs.delete(job);
				erase();
				if (jobs.size > 0) return;
				clearInterval(timer);
				timer = undefined;
			};
			return { step: () => void job.done++, end };
		},
		say(line) {
			erase();
			process.stderr.write(`${line}\n`);
		},
	};
}
