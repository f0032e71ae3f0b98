import { styleText } from 'node:util';

export type Environment = Readonly<Record<string, string | undefined>>;

export type Paint = (style: Parameters<typeof styleText>[0], text: string) => string;

export const isInteractive = (env: Environment): boolean =>
	Boolean(process.stderr.isTTY) && !env.CI && env.TERM !== 'dumb';

export const plain: Paint = (_style, text) => text;

export function painter(env: Environment): Paint {
	const wanted = env.FORCE_COLOR
		? env.FORCE_COLOR !== '0'
		: isInteractive(env) && process.stdout.isTTY && !env.NO_COLOR;
	return wanted ? (style, text) => styleText(style, text, { validateStream: false }) : plain;
}

/** A user's text without the control characters that a terminal would obey. */
// eslint-disable-next-line no-control-regex
export const printable = (text: string): string => text.replace(/[\x00-\x08\x0b-\x1f\x7f-\x9f]/g, '\ufffd');

export function formatSize(bytes: number): string {
	if (bytes < 1000) return `${bytes} B`;
	return bytes < 999_950 ? `${(bytes / 1000).toFixed(1)} kB` : `${(bytes / 1e6).toFixed(1)} MB`;
}

export const counted = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? '' : 's'}`;

/** A folder as one word of a command line. */
export const shellWord = (folder: string): string => (/^[\w./-]+$/.test(folder) ? folder : `"${folder}"`);
