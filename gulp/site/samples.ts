// The sample content of a new site: php/samples.php, and the pictures that it is given.
import { readFileSync } from 'node:fs';
import { packageFile } from '../disk/installation.ts';
import { runPhpFile } from './run-php.ts';
import { phpFile } from './site-files.ts';

/** Each is an export of the SVG beside it, since WordPress takes no SVG and sharp does not load on every machine. */
const pictures = (): Record<string, string> =>
	Object.fromEntries(
		['low-tide', 'lighthouse', 'harbour'].map((name) => [
			name,
			readFileSync(packageFile(`gulp/site/pictures/${name}.png`), 'base64'),
		]),
	);

/** What the samples are made from, for the name of a cached site that has them. */
export const sampleSources = (): string[] => [
	readFileSync(phpFile('samples.php'), 'utf8'),
	...Object.values(pictures()),
];

export const addSamples = (
	site: { folder: string; url: string },
	options: { installing?: boolean; signal?: AbortSignal },
): Promise<unknown> => runPhpFile(site, 'samples.php', { ...options, input: pictures() });
