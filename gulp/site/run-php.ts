// Runs PHP inside a running site, and returns the result.
import { randomUUID } from 'node:crypto';
import { readFile, rm, writeFile } from 'node:fs/promises';
import path from 'node:path';
import { UserError } from '../disk/diagnostic.ts';
import { phpString } from '../parsers/php/literal.ts';
import { documentRoot, logFile, phpFile } from './site-files.ts';
import { type Frame, onThisMachine, plainMessage, raisedIn } from './trace.ts';

interface PhpOptions {
	/** Reaches the code as `$input`. */
	input?: unknown;
	/** Loads WordPress as its installer does, without themes and plugins, which may be broken. */
	installing?: boolean;
	/** Loads the plugins, but not the theme, which may need one that is not active yet. */
	withoutTheme?: boolean;
	/** Gives up on code that hangs. */
	signal?: AbortSignal;
}

/** PHP did not get to the end of the code. */
export class PhpStopped extends UserError {
	/** What PHP or WordPress said, and the way there, innermost first. */
	readonly reason: string;
	readonly frames: Frame[];

	constructor(folder: string, reason: string, frames: Frame[] = []) {
		super({ message: `WordPress stopped: ${reason}${raisedIn({ frames })}`, hint: `See ${logFile(folder)}` });
		this.reason = reason;
		this.frames = frames;
	}
}

const MOST_LETTERS = 300;

const shortened = (text: string): string => {
	const line = text.replace(/\s+/g, ' ').trim();
	return line.length > MOST_LETTERS ? `${line.slice(0, MOST_LETTERS)}…` : line;
};

/** From PHP's record of a fatal error, or else from the page that `wp_die()` or `exit` left. */
async function whyStopped(folder: string, body: string, fatal: string | undefined): Promise<PhpStopped> {
	if (fatal) {
		const { message, file, line } = JSON.parse(fatal) as { message: string; file: string; line: number };
		const calls = [...message.matchAll(/^#\d+ (.+?)\((\d+)\): /gm)].map(([, at = '', number]) => [at, number] as const);
		const frames = [[file, line] as const, ...calls].map(([at, number]) => ({
			file: onThisMachine(at, folder, {}),
			line: Number(number),
		}));
		return new PhpStopped(folder, shortened(plainMessage(message)), frames);
	}
	const { DomUtils, parseDocument } = await import('htmlparser2');
	const text = DomUtils.textContent(parseDocument(body.replace(/<(style|script|title)[^]*?<\/\1>|<[^>]*>/g, ' ')));
	return new PhpStopped(folder, shortened(text) || 'The code ended the request, and said nothing.');
}

/**
 * Runs the text of a PHP file inside WordPress and gives back what it returns. It goes through the site's own server,
 * under a name that cannot be guessed, which works alike on both runtimes.
 */
export async function runPhp(
	{ folder, url }: { folder: string; url: string },
	code: string,
	{ input = null, installing = false, withoutTheme = false, signal }: PhpOptions = {},
): Promise<unknown> {
	const [id, delimiter, fatalDelimiter] = [randomUUID(), randomUUID(), randomUUID()];
	const [entry, script] = [`themewright-${id}.php`, `themewright-${id}-code.php`];
	const files = {
		[script]: code,
		[entry]: `<?php
			${installing ? "define( 'WP_INSTALLING', true );" : ''}
			${withoutTheme ? "define( 'THEMEWRIGHT_WITHOUT_THEME', true );" : ''}
			register_shutdown_function( static function () {
				$error = error_get_last();
				if ( $error && $error['type'] & ( E_ERROR | E_PARSE | E_COMPILE_ERROR | E_USER_ERROR ) ) {
					echo '${fatalDelimiter}', json_encode( $error, JSON_INVALID_UTF8_SUBSTITUTE ), '${fatalDelimiter}';
				}
			} );
			require __DIR__ . '/wp-load.php';
			ini_set( 'display_errors', '1' );
			$input = json_decode( ${phpString(JSON.stringify(input))}, true );
			$result = require __DIR__ . '/${script}';
			echo '${delimiter}', json_encode( $result, JSON_INVALID_UTF8_SUBSTITUTE ), '${delimiter}';`,
	};
	try {
		for (const [name, text] of Object.entries(files)) await writeFile(path.join(documentRoot(folder), name), text);
		const body = await (await fetch(`${url}/${entry}`, { signal, redirect: 'manual' })).text();
		// A theme or plugin may print before the result, and at shutdown after it.
		const result = body.split(delimiter)[1];
		if (result) return JSON.parse(result);
		throw await whyStopped(folder, body, body.split(fatalDelimiter)[1]);
	} finally {
		for (const name of Object.keys(files)) await rm(path.join(documentRoot(folder), name), { force: true });
	}
}

/** Runs one of the files in php/. */
export const runPhpFile = async (
	site: Parameters<typeof runPhp>[0],
	name: string,
	options?: PhpOptions,
): Promise<unknown> => runPhp(site, await readFile(phpFile(name), 'utf8'), options);
