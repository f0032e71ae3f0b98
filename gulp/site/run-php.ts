// Runs PHP inside a running site, and returns the result.
import { randomUUID } from 'node:crypto';
import { readFile, rm, writeFile } from 'node:fs/promises';
import path from 'node:path';
import { UserError } from '../disk/diagnostic.ts';
import { phpString } from '../parsers/php/literal.ts';
import { documentRoot, logFile, phpFile } from './site-files.ts';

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

/**
 * Runs the text of a PHP file inside WordPress and gives back what it returns. It goes through the site's own server,
 * under a name that cannot be guessed, which works alike on both runtimes.
 */
export async function runPhp(
	{ folder, url }: { folder: string; url: string },
	code: string,
	{ input = null, installing = false, withoutTheme = false, signal }: PhpOptions = {},
): Promise<unknown> {
	const [id, delimiter] = [randomUUID(), randomUUID()];
	const [entry, script] = [`themewright-${id}.php`, `themewright-${id}-code.php`];
	const files = {
		[script]: code,
		[entry]: `<?php
			${installing ? "define( 'WP_INSTALLING', true );" : ''}
			${withoutTheme ? "define( 'THEMEWRIGHT_WITHOUT_THEME', true );" : ''}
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
		const said = body.replace(/<(style|script|title)[^]*?<\/\1>|<[^>]*>/g, ' ').replace(/\s+/g, ' ');
		throw new UserError({ message: `WordPress stopped: ${said.trim().slice(0, 800)}`, hint: `See ${logFile(folder)}` });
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
