import path from 'node:path';
import { createInterface } from 'node:readline/promises';
import { applySetup, planSetup } from '../commands/init/init.ts';
import type { Flags } from '../config/flags.ts';
import { UserError } from '../disk/diagnostic.ts';
import { slugOf } from '../disk/slug.ts';
import { printable, shellWord } from '../disk/terminal.ts';
import type { GivenNames } from '../release/rename/names.ts';

const EXAMPLE = 'Run: themewright init my-theme --name "Blue Heron"';

async function ask(label: string, fallback = ''): Promise<string> {
	const terminal = createInterface({ input: process.stdin, output: process.stdout });
	const answer = await terminal
		.question(`${label}${fallback && ` (${fallback})`}: `)
		.catch(() => Promise.reject(new UserError({ message: 'Stopped before anything was written.' })))
		.finally(() => terminal.close());
	return answer.trim() || fallback || ask(label);
}

async function askNames({ slug, author }: GivenNames): Promise<GivenNames> {
	if (!process.stdin.isTTY) throw new UserError({ message: 'A new theme needs a name.', hint: EXAMPLE });
	const name = await ask('Theme name');
	return {
		name,
		slug: slug ?? (await ask('Folder and text domain', await slugOf(name))),
		author: author ?? (await ask('Author', `The ${name} Contributors`)),
	};
}

async function askToRename(): Promise<boolean> {
	if (!process.stdin.isTTY || !process.stdout.isTTY) return false;
	const answer = await ask('Write these names in the sources, in place of placeholders? yes or no', 'yes');
	return /^(y|yes|n|no)$/i.test(answer) ? /^y/i.test(answer) : askToRename();
}

const list = (title: string, lines: string[]): string[] =>
	lines.length > 0 ? [[`${title}:`, ...lines.map((line) => `  ${printable(line)}`)].join('\n')] : [];

/** Works out what `themewright init [DIR]` is to do, asking where it has to, and returns the step that does it. */
export async function planInit(flags: Flags): Promise<() => void> {
	const [, folder = '.', ...extra] = flags.words;
	if (extra.length > 0)
		throw new UserError({ message: `init takes one folder, but also got "${extra.join(' ')}".`, hint: EXAMPLE });
	const plan = await planSetup(path.resolve(folder), flags, askNames, askToRename);
	return () => {
		const enter = folder === '.' ? [] : [`cd ${shellWord(folder)}`];
		const report = { ...plan.sections, ...applySetup(plan, flags['dry-run']), Next: [...enter, ...plan.next] };
		console.log(
			Object.entries(report)
				.flatMap(([title, lines]) => list(title, lines))
				.join('\n\n'),
		);
	};
}
