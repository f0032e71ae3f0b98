import { readFileSync } from 'node:fs';
import path from 'node:path';
import { LIMITS } from '../disk/limits.ts';
import { isWithin } from '../disk/paths.ts';
import { decodeText } from '../disk/text.ts';
import { runJob, runJobs } from '../engine/run-jobs.ts';
import type { Run } from '../engine/run.ts';
import { type Loads, loadsOf } from '../parsers/php/loads/loads.ts';
import { ownersOf } from '../pipelines/entries/sources.ts';
import type { Release, ReleaseFile } from '../release/release-file.ts';
import type { FileFacts, ThemeFacts, ThemeInfo } from './facts.ts';
import { inspectJson } from './json.ts';
import { COMPOSER_LOADER, phpFileOf, THIRD_PARTY } from './php/file.ts';
import { inspectPhp } from './php/inspect.ts';
import { checkScriptDomains } from './script-domains.ts';
import { checkText, stylesheetReferences, withoutBlockComments } from './text.ts';
import { inspectTwig } from './twig.ts';

const TEXT = /\.(php|twig|css|m?js|json|txt|md|html|xml|svg|po|pot)$/i;

const isStyleSource = ({ project, record }: Run, { source }: ReleaseFile): boolean =>
	ownersOf(project, source).some(({ type }) => type === 'styles') && !record.has(source);

async function inspect(run: Run, file: ReleaseFile, traits: ThemeInfo): Promise<FileFacts> {
	const decoded = decodeText(readFileSync(file.stored));
	const { text } = decoded;
	const type = path.posix.extname(file.path).slice(1).toLowerCase();
	if (type === 'php' && /^utf-(16|32)/.test(decoded.encoding)) {
		const message = `This file is saved as ${decoded.encoding.toUpperCase()}, which PHP prints instead of running.`;
		return { findings: [{ rule: 'php-syntax', message, hint: 'Save it as UTF-8.', line: 1 }] };
	}
	const php = type === 'php' && phpFileOf(file, decoded, traits);
	if (php) return inspectPhp(run, php);
	if (type === 'twig') return inspectTwig(run, file, text, traits);

	const isScript = type === 'js' || type === 'mjs';
	const code = type === 'css' || isScript ? withoutBlockComments(text) : text;
	const findings = checkText(file.path, { text, code, prose: code }, traits);
	// An address in a source that ships is for the build to resolve, and may lead into an npm package.
	if (type === 'css' && isStyleSource(run, file)) return { findings };
	if (type === 'css') return { findings, references: stylesheetReferences(file.path, code) };
	if (isScript) return { findings: [...findings, ...checkScriptDomains(file.path, text, traits)] };
	const json = type === 'json' ? await inspectJson(file.path, decoded, traits) : undefined;
	return { ...json, findings: [...findings, ...(json?.findings ?? [])] };
}

/** The theme's own text, and such PHP of others as no package manager vouches for. */
function filesToInspect({ project, record }: Run, { files }: Release): ReleaseFile[] {
	const installed = files
		.filter((file) => file.path.endsWith('/composer/autoload_real.php'))
		.map((file) => file.path.slice(0, -'composer/autoload_real.php'.length));
	return files.filter(({ path: name, source, size }) => {
		if (!TEXT.test(name) || size > LIMITS.textBytes) return false;
		if (installed.some((folder) => name.startsWith(folder))) return COMPOSER_LOADER.test(name);
		// A built catalogue only repeats the strings of other files.
		const isCatalogue = isWithin(project.paths.languages, source) && /\.(pot|json)$/.test(name) && record.has(source);
		return name.endsWith('.php') || !(THIRD_PARTY.test(name) || isCatalogue);
	});
}

/** Reads each shipped file once, and again only after it has changed. */
export async function inspectFiles(run: Run, release: Release, traits: ThemeInfo): Promise<ThemeFacts> {
	const files = filesToInspect(run, release);
	const { acceptPhp } = run.project.config.check;
	const outcomes = await runJobs<FileFacts>(
		run,
		{ name: 'review' },
		files.map((file) => ({
			source: file.source,
			variant: file.path,
			settings: [file.hash, traits, acceptPhp, file.path.endsWith('.css') && isStyleSource(run, file)],
			work: async () => ({ data: await inspect(run, file, traits) }),
		})),
	);
	return new Map(files.map((file, index) => [file.path, outcomes[index]?.data ?? { findings: [] }]));
}

/** What the release's PHP loads. It is worked out again only after some PHP has changed. */
export function loadsIn(run: Run, { files }: Release, facts: ThemeFacts): Promise<Loads> {
	const outlines = new Map([...facts].flatMap(([name, { outline }]) => (outline ? [[name, outline]] : [])));
	return runJob(run, 'loads', {
		source: path.join(run.project.paths.theme, 'style.css'),
		settings: files.filter((file) => outlines.has(file.path)).map((file) => [file.path, file.hash]),
		work: () => ({ data: loadsOf(outlines) }),
	});
}
