// Shares the PHP of a large theme between this process and the second one. Each takes a file whenever it is free.
import { compileErrors } from '../../php/compile-errors.ts';
import { parse } from '../../php/parse.ts';
import type { Run } from '../../run/run.ts';
import { endIdleProcesses, hasSecondCore, type SecondProcess, secondProcess } from '../../run/second-process.ts';
import type { FileFacts } from '../facts.ts';
import { factsOf, inspectPhp, type PhpFile } from './inspect.ts';

/** From this many files on, the other process repays its loading of the parser. */
const FILES_TO_SHARE = 300;
/** This process hears replies only between stretches of its own work, so the other needs that much in hand. */
const AHEAD = { files: 100, characters: 150_000 };

interface Reply {
	facts?: FileFacts;
}

/** Sets the second process up for PHP. It leaves a file with an error to the first, which has the project's settings. */
export const phpWork =
	() =>
	(file: PhpFile): Reply => {
		const tree = parse(file.text);
		return tree instanceof Error || compileErrors(tree).length > 0 ? {} : { facts: factsOf(file, tree) };
	};

export interface PhpInspector {
	/** Told how many files are coming, it says how many to work on at once where it shares them. */
	prepare: (count: number) => number | undefined;
	inspect: (file: PhpFile) => Promise<FileFacts>;
	close: () => void;
}

export function phpInspector(run: Run): PhpInspector {
	let other: SecondProcess<PhpFile, Reply> | undefined;
	const given = { files: 0, characters: 0 };
	return {
		prepare(count) {
			if (count >= FILES_TO_SHARE && hasSecondCore()) other = secondProcess(run, 'php');
			endIdleProcesses(run);
			return other && AHEAD.files + 1;
		},
		async inspect(file) {
			const { length } = file.text;
			if (!other || given.files >= AHEAD.files || given.characters + length > AHEAD.characters)
				return inspectPhp(run, file);
			given.files++;
			given.characters += length;
			const { facts } = await other.ask(file).finally(() => {
				given.files--;
				given.characters -= length;
			});
			return facts ?? inspectPhp(run, file);
		},
		close() {
			other?.release();
			endIdleProcesses(run);
		},
	};
}
