import { createHash } from 'node:crypto';
import { po } from 'gettext-parser';
import { buildPot } from '../../gulp/i18n/pot.ts';
import { makeProject } from './project.ts';

export const md5 = (text) => createHash('md5').update(text).digest('hex');

/** The entries of a catalogue that gettext-parser has read, by `context|msgid` or the msgid alone. */
export const entriesOf = ({ translations }) =>
	Object.fromEntries(
		Object.values(translations)
			.flatMap((context) => Object.values(context))
			.filter(({ msgid }) => msgid !== '')
			.map((entry) => [entry.msgctxt ? `${entry.msgctxt}|${entry.msgid}` : entry.msgid, entry]),
	);

export const readEntries = (contents) => entriesOf(po.parse(contents));

/** Writes the POT of a minimal theme with these files. `entries` leaves out the theme's name. */
export async function extractFrom(files, args = []) {
	const project = makeProject(files);
	const run = await project.work(buildPot, args);
	const entries = project.exists('languages/wp-rig.pot') ? readEntries(project.read('languages/wp-rig.pot')) : {};
	delete entries['WP Rig'];
	return { ...run, project, entries, keys: Object.keys(entries).sort() };
}

/** A .po whose entries start on line 6. */
export const poFile = (entries, { charset = 'UTF-8', plurals = 'nplurals=2; plural=(n != 1);' } = {}) =>
	`msgid ""\nmsgstr ""\n"Content-Type: text/plain; charset=${charset}\\n"\n"Plural-Forms: ${plurals}\\n"\n\n${entries}\n`;
