// Reads a WordPress export (WXR) one element at a time, so that its size does not matter.
import { createReadStream, statSync } from 'node:fs';
import { firstLineOf, UserError } from '../../disk/diagnostic.ts';
import { LIMITS } from '../../disk/limits.ts';
import { printable } from '../../disk/terminal.ts';
import type { Progress } from '../../engine/progress.ts';
import { OTHER_KIND } from './snapshot-file.ts';

export interface Element {
	name: string;
	attributes: Record<string, string>;
	text: string;
	children: Element[];
	line: number;
}

export const childrenOf = ({ children }: Element, name: string): Element[] =>
	children.filter((child) => child.name === name);

/** The text of the first child that has one of these names. */
export const textIn = ({ children }: Element, ...names: string[]): string =>
	children.find((child) => names.includes(child.name))?.text ?? '';

const MEGABYTE = 1e6;

function decoderFor(file: string, start: Buffer): TextDecoder {
	const [, encoding = 'utf-8'] = /<\?xml[^>]*encoding=["']([\w-]+)/.exec(start.toString('latin1', 0, 300)) ?? [];
	try {
		return new TextDecoder(encoding);
	} catch {
		throw new UserError({ file, message: `This export is in an unknown encoding, "${encoding}".` });
	}
}

/** Calls `visit` with each child of `<channel>`. It throws if the file is not a whole export. */
export async function readExport(file: string, progress: Progress, visit: (element: Element) => void): Promise<void> {
	const { size } = statSync(file);
	const tooLarge = (what: string, line?: number): UserError =>
		new UserError({
			file,
			line,
			frame: '',
			message: `This export is too large: ${what}.`,
			hint: 'Export less at a time.',
		});
	if (size > LIMITS.fileBytes) throw tooLarge('the limit is 2 GB');

	const parser = (await import('sax')).default.parser(true);
	const open: Element[] = [];
	let [isExport, start] = [false, 0];
	parser.onopentag = ({ name, attributes }) => {
		if (open.length === 0 && name !== 'rss') throw new UserError({ file, ...OTHER_KIND });
		const element = {
			name,
			attributes: attributes as Element['attributes'],
			text: '',
			children: [],
			line: parser.line + 1,
		};
		if (open.length > 2) open.at(-1)?.children.push(element);
		open.push(element);
	};
	parser.ontext = parser.oncdata = (text) => {
		if (open.length > 2) (open.at(-1) as Element).text += text;
	};
	parser.onclosetag = () => {
		const element = open.pop() as Element;
		if (open.length !== 2) return;
		isExport ||= element.name === 'wp:wxr_version';
		start = parser.position;
		visit(element);
	};
	parser.onerror = (error) => {
		const reason = printable(firstLineOf(error))
			.replace(/^Unclosed root tag$/, 'It ends too soon')
			.replace(/\.$/, '');
		throw new UserError({
			file,
			line: parser.line + 1,
			// The file may be far too large to be read for the lines around.
			frame: '',
			message: `This export is damaged. ${reason}.`,
			hint: 'Export it again. A warning from a plugin, or a time limit, can spoil an export.',
		});
	};

	const job = progress.start('megabytes read', Math.ceil(size / MEGABYTE));
	let decoder: TextDecoder | undefined;
	try {
		for await (const chunk of createReadStream(file, { highWaterMark: MEGABYTE }) as AsyncIterable<Buffer>) {
			parser.write((decoder ??= decoderFor(file, chunk)).decode(chunk, { stream: true }));
			if (parser.position - start > LIMITS.textBytes) throw tooLarge('one item has over 32 MB', open[2]?.line);
			job.step();
		}
		parser.close();
	} finally {
		job.end();
	}
	if (!isExport) throw new UserError({ file, ...OTHER_KIND });
}
