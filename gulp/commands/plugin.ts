// `plugin`: writes a new plugin project in plugins/, and lists it under `projects`.
import { readFileSync } from 'node:fs';
import path from 'node:path';
import { projectField } from '../config/header.ts';
import type { Project } from '../config/project.ts';
import { writeUserFiles } from '../disk/all-or-nothing.ts';
import { UserError } from '../disk/diagnostic.ts';
import { packageFile } from '../disk/installation.ts';
import { parseJson, valueAt } from '../disk/json.ts';
import { entryAt, isFile, relativePath } from '../disk/paths.ts';
import { readText } from '../disk/text.ts';
import { walk } from '../disk/walk.ts';
import { NEWEST_EDITION } from '../engine/findings.ts';
import type { Run } from '../engine/run.ts';
import { deriveNames, type Names } from '../release/rename/names.ts';
import { pairNames, releaseSlug, sourceNames } from '../release/rename/release-names.ts';
import { createRenamer } from '../release/rename/renamer.ts';
import { type Edits, withJsonValue } from './edits.ts';
import { CONFIG_FILE, NEW_PROJECT } from './init/project-files.ts';
import { renameText } from './rename/text.ts';

const EXAMPLE = 'For example: gulp plugin --name "Heron Core"';

const GITIGNORE = `/assets/css/*
!/assets/css/src/
/assets/js/*
!/assets/js/src/
/assets/images/*
!/assets/images/src/
/languages/*
!/languages/*.po
/config/config.local.json
`;

/** starters/plugin/, and the files that a plugin shares with Halyard. */
function starterFiles(): Record<string, string> {
	const read = (file: string): string => readFileSync(packageFile(file), 'utf8');
	const files: Record<string, string> = { LICENSE: read('theme/LICENSE') };
	for (const name of ['inc/autoload.php', 'inc/Component_Interface.php'])
		files[name] = read(`theme/${name}`).replaceAll('the theme', 'the plugin');
	files['phpcs.xml.dist'] = read('starters/phpcs.xml.dist')
		.replace('"Theme"', '"Plugin"')
		.replace('<file>theme<', '<file>.<')
		.replace('/theme/vendor/', '/vendor/');
	walk(packageFile('starters/plugin'), ({ file, relative, kind }) => {
		if (kind === 'file') files[relative] = readFileSync(file, 'utf8');
		return true;
	});
	return files;
}

function pluginFiles({ paths }: Project, folder: string, names: Names): Edits {
	const { name, slug, author } = names;
	const renamer = createRenamer({ placeholders: pairNames(sourceNames({}, undefined), names) });
	const renaming = { renamer, given: {}, header: '' };
	const config = {
		$schema: relativePath(
			path.join(folder, 'config'),
			path.join(paths.root, 'node_modules/themewright/config/config.schema.json'),
		),
		theme: { name, slug, author },
		paths: { dist: relativePath(folder, paths.dist) },
		dev: NEW_PROJECT,
		check: { edition: NEWEST_EDITION, profile: 'client' },
	};
	const files: [string, Buffer][] = [
		...Object.entries(starterFiles()).map(([file, text]): [string, Buffer] => [
			renamer.path(file),
			Buffer.from(renameText(file, Buffer.from(text), renaming)),
		]),
		['.gitignore', Buffer.from(GITIGNORE)],
		[CONFIG_FILE, Buffer.from(`${JSON.stringify(config, null, '\t')}\n`)],
	];
	return new Map(files.map(([file, contents]) => [path.join(folder, file), contents]));
}

async function withProjectListed(file: string, entry: string): Promise<Buffer> {
	const text = (isFile(file) && readText(file).trim() && readText(file)) || '{}\n';
	const listed = valueAt(await parseJson(text, file), ['projects']);
	const [keys, value] = Array.isArray(listed) ? [['projects', -1], entry] : [['projects'], [entry]];
	return Buffer.from(await withJsonValue(text, keys, value));
}

/** Writes the plugin that `--name` asks for, under its real names, and adds it to the config: both, or neither. */
export async function addPlugin(run: Run): Promise<{ slug: string; folder: string }> {
	const { project } = run;
	const { flags, paths, config, group } = project;
	const name = flags.name?.trim();
	if (!name) throw new UserError({ message: 'The plugin needs a name.', hint: EXAMPLE });
	const author = flags.author ?? config.theme.author ?? projectField(project, 'Author') ?? `The ${name} Contributors`;
	const names = await deriveNames({ name, slug: flags.slug, author }).catch((error: unknown) => {
		if (!(error instanceof UserError)) throw error;
		// The names come from the command line, and not from the config.
		throw new UserError({
			message: error.message,
			hint: 'Choose another --name, or give a --slug such as "heron-core".',
		});
	});
	const { slug } = names;
	const folder = path.join(paths.root, 'plugins', slug);
	const slugs = [await releaseSlug(run), ...(group?.members ?? []).map((member) => member.slug)];
	if (entryAt(folder) || slugs.some((other) => other.toLowerCase() === slug.toLowerCase()))
		throw new UserError({
			file: entryAt(folder) && folder,
			message: `The slug "${slug}" is taken, so nothing was written.`,
			hint: 'Choose another --name or --slug.',
		});
	const file = path.join(paths.root, CONFIG_FILE);
	writeUserFiles(pluginFiles(project, folder, names).set(file, await withProjectListed(file, `plugins/${slug}`)));
	return { slug, folder };
}
