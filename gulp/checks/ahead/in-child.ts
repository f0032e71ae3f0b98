import { readFileSync } from 'node:fs';
import path from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { decodeText } from '../../disk/text.ts';
import { compileErrors } from '../../parsers/php/compile-errors.ts';
import { parse } from '../../parsers/php/parse.ts';
import { type Settings, shipText } from '../../release/contents.ts';
import { createRenamer } from '../../release/rename/renamer.ts';
import type { ThemeInfo } from '../facts.ts';
import { phpFileOf } from '../php/file.ts';
import { factsOf } from '../php/inspect.ts';
import { logWriter } from './log.ts';

export interface PhpJob {
	theme: string;
	/** Relative to the theme. */
	files: string[];
	settings: Settings;
	traits: ThemeInfo;
	log: string;
}

/** Renames and inspects each file. One with an error is left to the first process, which has the project's settings. */
async function inspectAll({ theme, files, settings, traits, log }: PhpJob): Promise<void> {
	const [renamer, add] = [createRenamer(settings.rules), logWriter(log)];
	for (const relative of files) {
		// So that this process hears when it is to end.
		await nextTurn();
		const source = path.join(theme, relative);
		const [output] = shipText({ path: relative, source }, renamer, settings).outputs ?? [];
		const bytes = output && 'contents' in output ? Buffer.from(output.contents) : readFileSync(source);
		const file = phpFileOf({ path: renamer.path(relative), source }, decodeText(bytes), traits);
		const tree = parse(file.text);
		if (!(tree instanceof Error) && compileErrors(tree).length === 0) add(file, factsOf(file, tree));
	}
}

/** Answers at once, and goes on for as long as the process lives. The first process meets any trouble too, and reports it. */
export function startInspecting(job: PhpJob): object {
	inspectAll(job).catch(() => undefined);
	return {};
}
