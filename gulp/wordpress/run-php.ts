import { randomUUID } from 'node:crypto';
import { rm, writeFile } from 'node:fs/promises';
import path from 'node:path';
import { UserError } from '../project/diagnostic.ts';
import { documentRoot, logFile, phpString } from './site-files.ts';

export interface PhpOptions {
	/** Reaches the code as `$input`. */
	input?: unknown;
	/** Loads WordPress as its installer does, without themes and plugins, which may be broken. */
	installing?: boolean;
}

/**
 * Runs the text of a PHP file inside WordPress and gives back what it returns. It goes through the site's own server,
 * under a name that cannot be guessed, which works alike on both runtimes.
 */
export async function runPhp(
	{ folder, url }: { folder: string; url: string },
	code: string,
	{ input = null, installing = false }: PhpOptions = {},
): Promise<unknown> {
	const id = randomUUID();
	const [entry, script] = [`themewright-${id}.php`, `themewright-${id}-code.php`];
	const files = {
		[script]: code,
		[entry]: `<?php
			${installing ? "define( 'WP_INSTALLING', true );" : ''}
			require __DIR__ . '/wp-load.php';
			ini_set( 'display_errors', '1' );
			$input = json_decode( ${phpString(JSON.stringify(input))}, true );
			$result = require __DIR__ . '/${script}';
			echo '${id}', json_encode( $result, JSON_INVALID_UTF8_SUBSTITUTE ), '${id}';`,
	};
	try {
		for (const [name, text] of Object.entries(files)) await writeFile(path.join(documentRoot(folder), name), text);
		const body = await (await fetch(`${url}/${entry}`)).text();
		const result = body.split(id).find((_, index, parts) => index === parts.length - 2 && body.endsWith(id));
		if (result) return JSON.parse(result);
		const said = body.replace(/<(style|script|title)[^]*?<\/\1>|<[^>]*>/g, ' ').replace(/\s+/g, ' ');
		throw new UserError({ message: `WordPress stopped: ${said.trim().slice(0, 800)}`, hint: `See ${logFile(folder)}` });
	} finally {
		for (const name of Object.keys(files)) await rm(path.join(documentRoot(folder), name), { force: true });
	}
}
