import path from 'node:path';
import { createInterface } from 'node:readline/promises';
import { adoptTheme } from '../commands/init/existing-theme.ts';
import { existingFiles, findTheme, newProject, writeNewFiles } from '../commands/init/init.ts';
import { CONFIG_FILE, configText } from '../commands/init/project-files.ts';
import { chooseStarter } from '../commands/init/starter.ts';
import type { Flags } from '../config/flags.ts';
import { UserError } from '../disk/diagnostic.ts';
import { isFile } from '../disk/paths.ts';
import { printable } from '../disk/terminal.ts';
import { readText } from '../disk/text.ts';
import { type GivenNames, slugOf } from '../release/rename/names.ts';

async function ask({ slug, author }: GivenNames): Promise<GivenNames> {
	const terminal = createInterface({ input: process.stdin, output: process.stdout });
	const question = async (label: string, fallback = ''): Promise<string> =>
		(await terminal.question(`${label}${fallback && ` (${fallback})`}: `)).trim() || fallback || question(label);
	try {
		const name = await question('Theme name');
		return {
			name,
			slug: slug ?? (await question('Folder and text domain', await slugOf(name))),
			author: author ?? (await question('Author', `The ${name} Contributors`)),
		};
	} catch {
		throw new UserError({ message: 'Stopped before anything was written.' });
	} finally {
		terminal.close();
	}
}

const list = (title: string, lines: string[]): string[] =>
	lines.length > 0 ? [[`${title}:`, ...lines.map((line) => `  ${printable(line)}`)].join('\n')] : [];

/** Works out what `themewright init [DIR]` is to do, asking where it has to, and returns the step that does it. */
export async function planInit(flags: Flags): Promise<() => void> {
	const { words, name, slug, author } = flags;
	const [, folder = '.', ...extra] = words;
	const example = 'Run: themewright init my-theme --name "Blue Heron"';
	const root = path.resolve(folder);
	if (extra.length > 0)
		throw new UserError({ message: `init takes one folder, but also got "${extra.join(' ')}".`, hint: example });
	if (isFile(root)) throw new UserError({ file: root, message: 'This is a file, not a folder.' });
	const theme = findTheme(root, flags);
	const starter = chooseStarter(flags, theme);
	if (!theme && !name && !process.stdin.isTTY)
		throw new UserError({ message: 'A new theme needs a name.', hint: example });

	const given = { name, slug, author };
	const { files, sections, next } = theme
		? await adoptTheme(root, theme, given)
		: await newProject(root, name ? given : await ask(given), starter);
	return () => {
		const kept = existingFiles(root, files);
		const config = String(files[CONFIG_FILE] ?? '');
		const isOther =
			kept.includes(CONFIG_FILE) &&
			isFile(path.join(root, CONFIG_FILE)) &&
			readText(path.join(root, CONFIG_FILE)) !== config;
		const showsConfig = flags['dry-run'] || (theme && isOther && config !== configText({}));
		if (!flags['dry-run']) writeNewFiles(root, files);
		const written = Object.keys(files).filter((file) => !kept.includes(file));
		const enter = folder === '.' ? [] : [`cd ${/^[\w./-]+$/.test(folder) ? folder : `"${folder}"`}`];
		const parts = [
			...Object.entries(sections).flatMap(([title, lines]) => list(title, lines)),
			...list(
				isOther ? `To take over into your ${CONFIG_FILE}` : CONFIG_FILE,
				showsConfig && config ? config.trimEnd().replaceAll('\t', '  ').split('\n') : [],
			),
			...list(
				flags['dry-run'] ? 'Would write' : 'Wrote',
				[...new Set(written.map((file) => file.replace(/^theme\/.*/, 'theme/')))].sort(),
			),
			...list('Left as they were', kept),
			...list('Next', [...enter, ...next]),
		];
		console.log(parts.join('\n\n'));
	};
}
